import type { Span } from '../../flight/flight.js';
import type { Messages } from '../autopilot/messages.js';
import { flownOf, type Flown, type Parameters } from '../autopilot/parameters.js';
import { selected, type Selection } from '../autopilot/selection.js';
import { sampleTimesS, times } from '../autopilot/streams.js';
import type { Ulog } from './container.js';

/** A ULog, with the parameters that were in force in flight. */
export interface Px4Log extends Ulog {
  readonly parameters: Parameters;
  readonly flown: Flown;
}

export type Px4Settings = Pick<Px4Log, 'parameters'>;

const TAILSITTER_AIRFRAME = 4;
/** With two and with four motors, and in general. */
const TAILSITTER_MAV_TYPES = [19, 20, 23];

export const stampsS = (topic: Messages): Float64Array | undefined => times(topic.column('timestamp'), 1e-6);

export const sampledS = (topic: Messages): Float64Array | undefined =>
  sampleTimesS(stampsS(topic), times(topic.column('timestamp_sample'), 1e-6));

/** The selected receiver is logged at its full rate, and the raw one only once a second. */
export const gnssTopics = (ulog: Ulog): Messages[] =>
  ['vehicle_gps_position', 'vehicle_gnss', 'sensor_gps', 'sensor_gnss'].flatMap((name): Messages[] => {
    const topic = ulog.topic(name);
    // The newest logs nest the receiver's message.
    return topic
      ? [
          {
            count: topic.count,
            column: (...names) => topic.column(...names.map((each) => `receiver.${each}`), ...names),
          },
        ]
      : [];
  });

export function px4LogOf(ulog: Ulog): Px4Log {
  const gnss = gnssTopics(ulog).at(0);
  const [northMps, eastMps] = [gnss?.column('vel_n_m_s', 'vel_north'), gnss?.column('vel_e_m_s', 'vel_east')];
  const flown = flownOf(
    gnss && stampsS(gnss),
    eastMps && northMps?.map((north, row) => Math.hypot(north, eastMps[row])),
  );
  return { ...ulog, flown, parameters: ulog.history.at(flown.middleS) };
}

/** Its IMU, lever-arms and torques are in the axes of hover, in which the nose points up. */
export const isTailsitter = ({ parameters }: Px4Settings): boolean =>
  parameters.has('CA_AIRFRAME')
    ? parameters.get('CA_AIRFRAME') === TAILSITTER_AIRFRAME
    : TAILSITTER_MAV_TYPES.includes(parameters.get('MAV_TYPE') ?? 0);

/** For a topic that PX4 fills from the sensor of its choice: the device of most rows in flight, and the times of others. */
export function devicesIn(
  { flown }: Px4Log,
  topic: Messages | undefined,
  ...fields: string[]
): { mainId?: number; standIns: Selection['standIns'] } {
  const [timeS, ids] = [topic && stampsS(topic), topic?.column(...fields)];
  if (!timeS || !ids) return { standIns: [] };
  const known = [...new Set(ids)].filter(Boolean);
  const instances = ids.map((id) => known.indexOf(id));
  const { main, standIns } = selected(
    { timeS, instances, isHealthy: () => true, chosen: (row) => instances[row] },
    flown,
  );
  return { mainId: known[main], standIns };
}

/** The same for a topic that is published only when the choice changes. */
export function changesIn(
  { flown }: Px4Log,
  topic: Messages | undefined,
  field: string,
): Selection['standIns'] {
  const [timeS, ids] = [topic && stampsS(topic), topic?.column(field)];
  if (!timeS || !ids) return [];
  const mainId = ids.findLast((_, row) => timeS[row] <= flown.middleS) ?? ids[0];
  return [...ids].flatMap((id, row) => {
    const spanS: Span = [timeS[row], timeS[row + 1] ?? flown.spanS[1]];
    return id && id !== mainId && flown.middleS < Infinity ? [{ instance: id, spanS }] : [];
  });
}

/** A relative time with this value marks a reading as absent. */
export const NO_READING = 0x7fffffff;

/** The oldest logs repeat a slow sensor's last reading beside every IMU sample. */
export function besideImu(
  combined: Messages | undefined,
  sensor: string,
): { timeS?: Float64Array; isNew: (row: number) => boolean } {
  const relativeUs = combined?.column(`${sensor}_timestamp_relative`);
  const timeS = relativeUs && combined?.column('timestamp')?.map((us, row) => (us + relativeUs[row]) / 1e6);
  return { timeS, isNew: (row) => relativeUs![row] !== NO_READING && timeS![row] !== timeS![row - 1] };
}
