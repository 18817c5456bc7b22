import { WEEK_S } from '../../earth/gps-time.js';
import type { Finding } from '../../errors/finding.js';
import { DEGREE } from '../../math/vector.js';
import { statedLagS } from '../autopilot/delays.js';
import { estimatedFixFindings, onlyFedFixes } from '../autopilot/estimates.js';
import type { SensorMessages } from '../autopilot/interleaved.js';
import type { Flown, Parameters } from '../autopilot/parameters.js';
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
import type { Source } from './ardupilot-sensors.js';
import type { Dataflash } from './container.js';
import { sensorMessages } from './instances.js';

/** What ArduPilot assumes of a u-blox receiver from the seventh generation on. */
const USUAL_LATENCY_MS = 120;
export const ELLIPSOID_HEIGHT_OPTION = 1 << 4;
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
/** Of `GPS_TYPE`: MAVLink, and an external AHRS. Either may hand over a navigation filter's solution as fixes. */
const FED_TYPES = [14, 21];
/** The largest figure that an accuracy field holds, which stands for none. */
const UNKNOWN_ACCURACY_M = 655.35;

export const gpsMessages = (log: Dataflash): SensorMessages | undefined => sensorMessages(log, 'GPS', 'GPS2');

export function receiverOf(parameters: Parameters, instance: number): Receiver {
  const latencyMs =
    parameters.get(`GPS${instance + 1}_DELAY_MS`) ||
    parameters.get(`GPS_DELAY_MS${instance ? instance + 1 : ''}`) ||
    USUAL_LATENCY_MS;
  return {
    latencyS: statedLagS(latencyMs),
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

export const receiverType = (parameters: Parameters, instance: number): number | undefined =>
  parameters.get(`GPS${instance + 1}_TYPE`) ?? parameters.get(`GPS_TYPE${instance ? instance + 1 : ''}`);

export const isFed = (parameters: Parameters, instance: number): boolean =>
  FED_TYPES.includes(receiverType(parameters, instance) ?? 0);

/** The instances that count as receivers. A blend or a feed does only where the log has nothing better. */
function receiversIn({ instances }: SensorMessages, parameters: Parameters): number[] {
  const logged = [...new Set(instances)];
  const single = logged.filter((instance) => instance < BLENDED);
  const real = single.filter((instance) => !isFed(parameters, instance));
  return [real, single].find(({ length }) => length > 0) ?? logged;
}

/** `U` marks the primary receiver's rows. */
function receiverInUse(
  gps: SensorMessages,
  own: readonly number[],
  parameters: Parameters,
  flown: Flown,
): Selection {
  const { timeS, instances } = gps;
  const [status, isPrimary] = [gps.column('Status'), gps.column('U')];
  const isOwn = (row: number): boolean => own.includes(instances[row]);
  let primary =
    instances.find((_, row) => isPrimary?.[row] === 1 && isOwn(row)) ??
    own.find((instance) => instance === parameters.get('GPS_PRIMARY')) ??
    Math.min(...own);
  const chosen = (row: number): number =>
    isPrimary?.[row] === 1 && isOwn(row) ? (primary = instances[row]) : primary;
  return selected(
    { timeS, instances, chosen, isHealthy: (row) => isOwn(row) && (status?.[row] ?? 0) in QUALITIES },
    flown,
  );
}

function originFindings(
  file: string,
  gps: SensorMessages,
  own: readonly number[],
  parameters: Parameters,
): Finding[] {
  if (own.every((instance) => isFed(parameters, instance))) return [onlyFedFixes(file)];
  const status = gps.column('Status');
  const others = gps.instances.filter(
    (instance, row) => instance <= BLENDED && !own.includes(instance) && (status?.[row] ?? 0) in QUALITIES,
  );
  return estimatedFixFindings(file, others.length, 'ArduPilot had blended or was fed');
}

export function ardupilotGnss(
  { sampler, log, parameters, flown }: Source,
  gps: ReturnType<typeof gpsMessages>,
  file: string,
): { fixes?: Fixes; selection?: Selection; findings: Finding[] } {
  if (!gps) return { findings: [] };
  const own = receiversIn(gps, parameters);
  const selection = receiverInUse(gps, own, parameters, flown);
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
  return { fixes, selection, findings: originFindings(file, gps, own, parameters) };
}
