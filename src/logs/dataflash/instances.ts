import { bisectRight } from 'd3-array';
import { interleaved, type SensorMessages } from '../autopilot/interleaved.js';
import type { Messages } from '../autopilot/messages.js';
import type { Parameters } from '../autopilot/parameters.js';
import { times } from '../autopilot/streams.js';
import type { Dataflash } from './container.js';

/** In the oldest GPS messages, TimeMS is the time of week and T the boot time. */
export const stampsS = (messages: Messages): Float64Array | undefined =>
  times(messages.column('TimeUS'), 1e-6) ??
  times(messages.column('Lat') ? messages.column('T') : undefined, 1e-3) ??
  times(messages.column('TimeMS'), 1e-3);

/** Since 4.1 one message holds all sensors of a kind; before, each had its own, such as IMU2. */
export const instancesOf = (messages: Messages): Float64Array | undefined =>
  messages.column('I', 'Instance', 'Inst', 'IMU');

export function firstInstance(messages: Messages): (row: number) => boolean {
  const instances = instancesOf(messages);
  const first = instances?.reduce((least, instance) => (instance < least ? instance : least), Infinity);
  return (row) => instances?.[row] === first;
}

/** All sensors of a kind in one table. `names` are its messages before 4.1, in the order of their instances. */
export const sensorMessages = (log: Dataflash, ...names: string[]): SensorMessages | undefined =>
  interleaved(
    names.map((name) => log.messages(name)),
    stampsS,
    instancesOf,
  );

/** A choice of instance at each boot time; undefined where the log does not tell. */
export type Choice = (atS: number) => number | undefined;

function choiceIn(
  messages: Messages | undefined,
  field: string,
  keep?: (row: number, atS: number) => boolean,
): Choice {
  const [timeS, values] = [messages && stampsS(messages), messages?.column(field)];
  const changes = { timeS: [] as number[], values: [] as number[] };
  if (timeS && values)
    values.forEach((value, row) => {
      if (
        value === changes.values.at(-1) ||
        timeS[row] < (changes.timeS.at(-1) ?? 0) ||
        keep?.(row, timeS[row]) === false
      )
        return;
      changes.timeS.push(timeS[row]);
      changes.values.push(value);
    });
  return (atS) => changes.values[Math.max(0, bisectRight(changes.timeS, atS) - 1)];
}

/** The sensors of the autopilot's primary EKF lane. Lane n runs on the nth IMU of its mask. */
export function laneChoices(log: Dataflash, parameters: Parameters): Record<'imu' | 'baro' | 'mag', Choice> {
  const status = log.messages('XKF4') ?? log.messages('NKF4');
  const lane = choiceIn(status, 'PI');
  const mask = parameters.get(log.messages('XKF4') ? 'EK3_IMU_MASK' : 'EK2_IMU_MASK') ?? 255;
  const imus = [0, 1, 2, 3, 4, 5].filter((instance) => mask & (1 << instance));
  const sensors = log.messages('XKFS');
  const lanes = sensors?.column('C');
  const isPrimary = (row: number, atS: number): boolean => (lanes?.[row] ?? 0) === (lane(atS) ?? 0);
  return {
    imu: (atS) => imus[lane(atS) ?? NaN],
    baro: choiceIn(sensors, 'BI', isPrimary),
    mag: choiceIn(sensors, 'MI', isPrimary),
  };
}

/** The first of these switches that is not off, such as INS_USE, INS_USE2 and INS_USE3. */
export const firstEnabled = (parameters: Parameters, stem: string): number =>
  Math.max(
    0,
    ['', '2', '3'].findIndex((suffix) => parameters.get(stem + suffix) !== 0),
  );
