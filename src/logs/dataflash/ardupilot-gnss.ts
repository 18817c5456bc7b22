import { WEEK_S } from '../../earth/gps-time.js';
import { clamp, DEGREE } from '../../math/vector.js';
import type { SensorMessages } from '../autopilot/interleaved.js';
import type { Flown, Parameters } from '../autopilot/parameters.js';
import type { Sampler } from '../autopilot/samples.js';
import { MOST_INSTANCES, selected, type Selection } from '../autopilot/selection.js';
import {
  fixesOf,
  offsetIn,
  sampleTimesS,
  separationsM,
  times,
  type Fixes,
  type Receiver,
} from '../autopilot/streams.js';
import type { Dataflash } from './container.js';
import { sensorMessages } from './instances.js';

/** What ArduPilot assumes of a u-blox receiver from the seventh generation on. */
const USUAL_LATENCY_MS = 120;
const ELLIPSOID_HEIGHT_OPTION = 1 << 4;
/** By `Status`. The last two are a base station's static fix and precise point positioning. */
const QUALITIES = {
  3: 'single',
  4: 'differential',
  5: 'float',
  6: 'fixed',
  7: 'single',
  8: 'float',
} as const;
/** With GPS_AUTO_SWITCH at 2, this instance is a blend of the two receivers, and has no antenna of its own. */
const BLENDED = 2;
/** The largest figure that an accuracy field holds, which stands for none. */
const UNKNOWN_ACCURACY_M = 655.35;

export const gpsMessages = (log: Dataflash): SensorMessages | undefined => sensorMessages(log, 'GPS', 'GPS2');

export function receiverOf(parameters: Parameters, instance: number): Receiver {
  const latencyMs =
    parameters.get(`GPS${instance + 1}_DELAY_MS`) ||
    parameters.get(`GPS_DELAY_MS${instance ? instance + 1 : ''}`) ||
    USUAL_LATENCY_MS;
  return {
    latencyS: clamp(latencyMs / 1000, 0, 0.5),
    antennaBodyM: offsetIn(parameters, `GPS${instance + 1}_POS_`, `GPS_POS${instance + 1}_`),
  };
}

/** Gives a field of the accuracy message, GPA, for each row of GPS: the same receiver's, with the same stamp. */
function accuracyBeside(log: Dataflash, gps: SensorMessages): (name: string) => Float64Array | undefined {
  const accuracy = sensorMessages(log, 'GPA', 'GPA2');
  if (!accuracy) return () => undefined;
  const keyOf = (atS: number, instance: number, slots = 0): number =>
    (Math.round(atS * 50) + slots) * MOST_INSTANCES + instance;
  const rowsByKey = new Map(
    Array.from(accuracy.timeS, (atS, row) => [keyOf(atS, accuracy.instances[row]), row]),
  );
  const rows = gps.timeS.map((atS, row) => {
    const [same, later] = [0, 1].map((slots) => rowsByKey.get(keyOf(atS, gps.instances[row], slots)));
    return same ?? later ?? NaN;
  });
  return (name) => {
    const values = accuracy.column(name);
    return values && rows.map((row) => values[row] ?? NaN);
  };
}

/** `U` marks the primary receiver's rows. */
function receiverInUse(gps: SensorMessages, parameters: Parameters, flown: Flown): Selection {
  const { timeS, instances } = gps;
  const [status, isPrimary] = [gps.column('Status'), gps.column('U')];
  const hasOwn = instances.some((instance) => instance < BLENDED);
  const isOwn = (row: number): boolean => !hasOwn || instances[row] !== BLENDED;
  let primary =
    instances.find((_, row) => isPrimary?.[row] === 1 && isOwn(row)) ?? parameters.get('GPS_PRIMARY') ?? 0;
  const chosen = (row: number): number =>
    isPrimary?.[row] === 1 && isOwn(row) ? (primary = instances[row]) : primary;
  return selected(
    { timeS, instances, chosen, isHealthy: (row) => isOwn(row) && (status?.[row] ?? 0) in QUALITIES },
    flown,
  );
}

export function ardupilotGnss(
  sampler: Sampler,
  log: Dataflash,
  gps: ReturnType<typeof gpsMessages>,
  parameters: Parameters,
  flown: Flown,
): { fixes?: Fixes; selection?: Selection } {
  if (!gps) return {};
  const selection = receiverInUse(gps, parameters, flown);
  const accuracy = accuracyBeside(log, gps);
  const [altitudeM, week, speedMps, courseDeg] = [
    gps.column('Alt'),
    gps.column('GWk', 'Week'),
    gps.column('Spd'),
    gps.column('GCrs'),
  ];
  // `Und` has the opposite of the usual sign. From 4.6, `AEl` is the ellipsoidal height, or the least integer.
  const loggedM =
    times(accuracy('Und'), -1) ??
    accuracy('AEl')?.map((ellipsoidM, row) =>
      ellipsoidM === 0 ? NaN : ellipsoidM - (altitudeM?.[row] ?? NaN),
    );
  const separationM = separationsM(loggedM);
  // The option needs an undulation, except in firmware so old that it logs none.
  const isOption = ((parameters.get('GPS_DRV_OPTIONS') ?? 0) & ELLIPSOID_HEIGHT_OPTION) !== 0;
  const isEllipsoidal = isOption && (!loggedM || separationM !== undefined);
  const along = (part: (angleRad: number) => number): Float64Array | undefined =>
    courseDeg && speedMps?.map((speed, row) => speed * part(courseDeg[row] * DEGREE));
  const known = (name: string): Float64Array | undefined =>
    accuracy(name)?.map((value) => (value < UNKNOWN_ACCURACY_M - 0.005 ? value : NaN));
  const receivers = [0, 1].map((instance) => receiverOf(parameters, instance));
  const fixes = fixesOf(
    sampler,
    {
      arrivalS: sampleTimesS(gps.timeS, times(accuracy('SMS'), 1e-3)),
      gpsS:
        week &&
        gps
          .column('GMS', 'TimeMS')
          ?.map((ms, row) =>
            week[row] > 0 && week[row] < 1e4 && ms < 1e9 ? week[row] * WEEK_S + ms / 1000 : NaN,
          ),
      fixType: gps.column('Status'),
      qualities: QUALITIES,
      latitudeDeg: gps.column('Lat'),
      longitudeDeg: gps.column('Lng'),
      heightM:
        separationM && !isEllipsoidal ? altitudeM?.map((value, row) => value + separationM[row]) : altitudeM,
      aboveGeoid: !separationM && !isEllipsoidal,
      velocityNedMps: [along(Math.cos), along(Math.sin), gps.column('VZ')],
      velocityIsValid: accuracy('VV'),
      horizontalAccuracyM: known('HAcc'),
      verticalAccuracyM: known('VAcc'),
      receivers: { main: receiverOf(parameters, selection.main), of: (row) => receivers[gps.instances[row]] },
    },
    selection.isUsed,
  );
  return { fixes, selection };
}
