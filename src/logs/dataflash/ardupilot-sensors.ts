import type { Finding } from '../../errors/finding.js';
import type { AirspeedStream, BaroStream, ImuStream, Series } from '../../flight/flight.js';
import { triple } from '../../math/vector.js';
import type { SensorMessages } from '../autopilot/interleaved.js';
import type { Flown, ParameterHistory, Parameters } from '../autopilot/parameters.js';
import type { Sampler } from '../autopilot/samples.js';
import { levelled, selected, type Selection } from '../autopilot/selection.js';
import { airspeedOf, baroOf, imuOf, temperatureOf } from '../autopilot/streams.js';
import type { Dataflash } from './container.js';
import { firstEnabled, sensorMessages, type Choice } from './instances.js';

/** What reading each of a log's sensors needs. */
export interface Source {
  readonly sampler: Sampler;
  readonly log: Dataflash;
  /** Those in force in flight, and all that the log has had. */
  readonly parameters: Parameters;
  readonly history: ParameterHistory;
  readonly flown: Flown;
  readonly lane: Record<'imu' | 'baro' | 'mag', Choice>;
}

/** A row is healthy unless one of these fields is zero. */
export function inUse(
  messages: SensorMessages,
  healthFields: readonly string[],
  chosen: (row: number) => number,
  flown: Flown,
): Selection {
  const health = healthFields.flatMap((field) =>
    [messages.column(field)].filter((column) => column !== undefined),
  );
  const { timeS, instances } = messages;
  return selected(
    { timeS, instances, chosen, isHealthy: (row) => health.every((column) => column[row] !== 0) },
    flown,
  );
}

export function ardupilotImu({ sampler, log, parameters, flown, lane }: Source): {
  imu?: ImuStream;
  selection?: Selection;
} {
  const imu = sensorMessages(log, 'IMU', 'IMU2', 'IMU3');
  if (!imu) return {};
  const usual = firstEnabled(parameters, 'INS_USE');
  const selection = inUse(
    imu,
    ['GH', 'AH', 'GyHlt', 'AcHlt'],
    (row) => lane.imu(imu.timeS[row]) ?? usual,
    flown,
  );
  const vector = (stem: string): (Float64Array | undefined)[] =>
    triple((axis) => levelled(selection, imu.column(stem + 'XYZ'[axis]), 'offset'));
  return { imu: imuOf(sampler, imu.timeS, vector('Acc'), vector('Gyr'), selection.isUsed), selection };
}

export function ardupilotBaro({ sampler, log, parameters, flown, lane }: Source): {
  baro?: BaroStream;
  selection?: Selection;
} {
  const baro = sensorMessages(log, 'BARO', 'BAR2', 'BAR3');
  if (!baro) return {};
  const usual = parameters.get('BARO_PRIMARY') ?? parameters.get('GND_PRIMARY') ?? 0;
  const selection = inUse(baro, ['H', 'Health'], (row) => lane.baro(baro.timeS[row]) ?? usual, flown);
  const [pressurePa, altitudeM] = ['Press', 'Alt'].map((field) =>
    levelled(selection, baro.column(field), 'offset'),
  );
  return { baro: baroOf(sampler, baro.timeS, pressurePa, altitudeM, selection.isUsed), selection };
}

export const pitotParameter = (instance: number, name: string): string =>
  `ARSPD${instance ? instance + 1 : ''}_${name}`;

interface Pitot {
  readonly airspeed?: AirspeedStream;
  /** The barometer's thermometer is warmed by the board. */
  readonly airTemperatureK?: Series;
  readonly ratio?: number;
  readonly selection?: Selection;
  readonly findings: readonly Finding[];
}

/**
 * ARSP is the sensor's own message; the airspeed in others may be synthetic. Its `U` is off wherever the autopilot is
 * told not to fly by it, so that is a fault only where it is on for a part of the flying.
 */
export function ardupilotPitot({ sampler, log, parameters, history, flown }: Source, file: string): Pitot {
  const pitot = sensorMessages(log, 'ARSP', 'ASP2');
  if (!pitot) return { findings: [] };
  const { timeS, instances } = pitot;
  const [primary, isFlownBy] = [pitot.column('Pri', 'Primary'), pitot.column('U')];
  const everUsed = new Set(
    instances.filter(
      (_, row) => isFlownBy?.[row] === 1 && timeS[row] > flown.spanS[0] && timeS[row] < flown.spanS[1],
    ),
  );
  const health = pitot.column('H', 'Health');
  // With ARSPD_USE at 2, it is off whenever the motor runs.
  const isTakenOut = (row: number): boolean =>
    isFlownBy?.[row] === 0 &&
    everUsed.has(instances[row]) &&
    parameters.get(pitotParameter(instances[row], 'USE')) !== 2;
  const selection = selected(
    {
      timeS,
      instances,
      isHealthy: (row) => health?.[row] !== 0 && !isTakenOut(row),
      chosen: (row) => primary?.[row] ?? history.valueAt('ARSPD_PRIMARY', timeS[row]) ?? 0,
    },
    flown,
  );
  const isFree = (instance: number): boolean =>
    !!(parameters.get(pitotParameter(instance, 'AUTOCAL')) ?? parameters.get('ARSPD_AUTOCAL'));
  const pressurePa = pitot.column('DiffPress');
  const onOneRatioMps = pitot.column('Airspeed')?.map((speedMps, row) => {
    const name = pitotParameter(instances[row], 'RATIO');
    // A ratio that is free to change follows GNSS, and the log does not tell what was in force.
    if (isFree(instances[row]))
      return Math.sqrt(Math.max(0, pressurePa?.[row] ?? NaN) * (parameters.get(name) ?? NaN));
    if (!history.changes(name)) return speedMps;
    return (
      speedMps * Math.sqrt((parameters.get(name) as number) / (history.valueAt(name, timeS[row]) as number))
    );
  });
  const message = `${file}: ARSPD_AUTOCAL had fitted the airspeed to GNSS in flight, so it was worked out again from the pressure, with one ratio.`;
  return {
    airspeed: airspeedOf(
      sampler,
      timeS,
      levelled(selection, onOneRatioMps, 'scale'),
      'indicated',
      selection.isUsed,
    ),
    airTemperatureK: temperatureOf(timeS, pitot.column('Temp'), selection.isUsed),
    ratio: parameters.get(pitotParameter(selection.main, 'RATIO')) || undefined,
    findings: isFree(selection.main) ? [{ severity: 'note', code: 'airspeed-from-pressure', message }] : [],
    selection,
  };
}
