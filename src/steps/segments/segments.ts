import { mean, range } from 'd3-array';
import { airDensityKgpm3 } from '../../earth/atmosphere.js';
import { SUPPLY_CHANNEL, type FlightInput, type Log, type Span } from '../../flight/flight.js';
import { screened } from '../../flight/screened-log.js';
import { interpolated, interpolated3, rowOf } from '../../flight/series.js';
import { soundFixes, withoutFixes } from '../../flight/sound-fixes.js';
import { durationS, isWithin, spansWithout } from '../../flight/spans.js';
import { nedFromBodyAt } from '../../flight/track.js';
import type { Quaternion } from '../../math/rotation.js';
import { apply, minus, norm, type Vec3 } from '../../math/vector.js';
import { bodyFromReading, TRIADS } from '../../model/imu-axes.js';
import type { Platform } from '../../model/platform.js';
import { inputsOf } from '../../navigation/input/actuation.js';
import { withReceiver } from '../../navigation/filters/effective.js';
import { epochsOf, type Aid, type Epoch } from '../../navigation/input/epochs.js';
import { stepPeriodS } from '../../navigation/common/regime.js';
import { withChannels } from '../../navigation/input/samples.js';
import { PITOT } from '../../navigation/sensors/pitot.js';
import type { FlightReference, LeftOut } from '../results.js';
import {
  WIND_ROW_SPACING_S,
  windAt,
  windFromTurns,
  type WindKnots,
  type WindRow,
} from './wind-from-turns.js';
import type { Loading } from '../../flight/loading.js';

/** Longer flights are cut, which bounds the memory that derivatives take. */
const LONGEST_SEGMENT_S = 480;
/** Faster fixes would cost time and say no more of the aerodynamics. */
export const LEAST_FIX_SPACING_S = 0.19;

/** A stretch of a calibration flight, with wind and sensor biases of its own. */
export interface Segment {
  readonly reference: FlightReference;
  readonly loading?: Loading;
  readonly periodS: number;
  /** Their IMU readings are less the biases that step 2 found. */
  readonly epochs: readonly Epoch[];
  /** Of the whole flight. The fit may find a use for the battery's voltage. */
  readonly commanded: Log;
  readonly hasAirspeed: boolean;
  /** Fixes without a velocity tell it only through position states. */
  readonly needsPosition: boolean;
  /** A first guess, which needs no model. */
  readonly wind: WindKnots;
  /** What is left out whatever the model. */
  readonly unfit: readonly LeftOut[];
}

function trueAirspeedMps(reading: readonly number[], { track, air }: FlightReference): number {
  const [speedMps] = PITOT.measured(reading, track.heightM[0]);
  return PITOT.isIndicated?.(reading) ? speedMps / Math.sqrt(air.densityRatio.value) : speedMps;
}

function windRows(platform: Platform, segment: Pick<Segment, 'reference' | 'epochs' | 'periodS'>): WindRow[] {
  const { epochs, periodS, reference } = segment;
  const kinematics = kinematicsOf(platform, segment);
  const stride = Math.round(WIND_ROW_SPACING_S / periodS);
  const rows: WindRow[] = [];
  let pitot: { timeS: number; speedMps: number } | undefined;
  epochs.forEach((epoch, index) => {
    for (const aid of epoch.aids) {
      if (aid.kind !== 'airspeed') continue;
      pitot = { timeS: aid.timeS, speedMps: trueAirspeedMps(aid.reading, reference) };
    }
    if (index % stride !== 0 || epoch.imuLost || isWithin(reference.gnss.gapsS, epoch.timeS)) return;
    const motion = kinematics(epoch);
    const pitotMps = pitot && epoch.timeS - pitot.timeS < 2 ? pitot.speedMps : undefined;
    rows.push({ ...motion, sideForceMps2: motion.specificForceBodyMps2[1], pitotMps });
  });
  return rows;
}

/** With only those fixes and pitot readings that step 2 believed. */
export function segmentsOf(
  platform: Platform,
  input: FlightInput,
  reference: FlightReference,
  periodS = stepPeriodS(
    platform,
    mean(reference.track.timeS, (_, row) => norm(rowOf(reference.track.velocityNedMps, row))),
  ),
): Omit<Segment, 'unfit'>[] {
  const flight = screened(input.flight);
  const { track, receiver, windowS } = reference;
  const logged = reference.gnss.source === 'ppk' && flight.ppk ? flight.ppk : flight.gnss;
  const gnss = withoutFixes(soundFixes(logged, windowS).fixes, reference.gnss.rejectedS);
  const airspeed = platform.sensors.airspeed.use ? flight.airspeed : undefined;
  const log = { source: flight.source, imu: flight.imu, gnss, airspeed, commands: new Map(), findings: [] };
  const needsPosition = !gnss.velocityNedMps;
  let lastFixS = -Infinity;
  const isUsed = (aid: Aid): boolean => {
    if (aid.kind === 'airspeed') return !isWithin(reference.pitotFaultsS, aid.timeS);
    if (aid.kind !== (needsPosition ? 'position' : 'velocity') || aid.timeS - lastFixS < LEAST_FIX_SPACING_S)
      return false;
    lastFixS = aid.timeS;
    return true;
  };
  const spanS: Span = [track.timeS[0], windowS[1]];
  const epochs = epochsOf({ ...withReceiver(platform, receiver), actuators: {} }, log, spanS, periodS).map(
    (epoch) => {
      const biases = [reference.accelerometerBiasMps2, reference.gyroBiasRadps].flatMap((bias) =>
        interpolated3(track.timeS, bias, epoch.timeS),
      );
      return {
        ...epoch,
        imu: epoch.imu.map((reading, i) => reading - biases[i]),
        aids: epoch.aids.filter(isUsed),
      };
    },
  );
  const { source, commands, supplyV } = flight;
  const commanded = withChannels({ source, commands, supplyV, findings: [] }, [
    ...inputsOf(platform.actuators),
    SUPPLY_CHANNEL,
  ]);
  const count = Math.ceil((spanS[1] - spanS[0]) / LONGEST_SEGMENT_S);
  return range(count).map((i) => {
    const part = epochs.slice(
      Math.round((i * epochs.length) / count),
      Math.round(((i + 1) * epochs.length) / count),
    );
    const segment = {
      reference,
      loading: input.loading,
      periodS,
      epochs: part,
      commanded,
      hasAirspeed: airspeed !== undefined,
      needsPosition,
    };
    return { ...segment, wind: windFromTurns(windRows(platform, segment)) };
  });
}

/** Whatever makes a pitot late may smooth its noise too. Only readings that are two lags apart are then independent. */
export function withIndependentPitot(segment: Segment, lagS: number): Segment {
  let lastS = -Infinity;
  const isKept = ({ kind, timeS }: Aid): boolean => {
    if (kind !== 'airspeed') return true;
    if (timeS - lastS < 2 * lagS) return false;
    lastS = timeS;
    return true;
  };
  return {
    ...segment,
    epochs: segment.epochs.map((epoch) => ({ ...epoch, aids: epoch.aids.filter(isKept) })),
  };
}

/** By step 2's track and the first guess of the wind. */
export const airspeedAt = ({ reference: { track }, wind }: Segment, timeS: number): number =>
  norm(minus(interpolated3(track.timeS, track.velocityNedMps, timeS), windAt(wind, timeS)));

export const usableS = ({ epochs, unfit }: Segment): number =>
  durationS(
    spansWithout(
      [[epochs[0].timeS, epochs[epochs.length - 1].timeS]],
      unfit.map(({ spanS }) => spanS),
    ),
  );

/** What step 2 and the IMU say of one epoch. */
interface Kinematics {
  readonly timeS: number;
  readonly nedFromBody: Quaternion;
  readonly velocityNedMps: Vec3;
  readonly specificForceBodyMps2: Vec3;
  readonly rateBodyRadps: Vec3;
  readonly heightM: number;
  readonly airDensityKgpm3: number;
}

export function kinematicsOf(
  { sensors }: Platform,
  { reference: { track, air } }: Pick<Segment, 'reference'>,
): (epoch: Epoch) => Kinematics {
  const [fromAccelerometer, fromGyro] = TRIADS.map((triad) => bodyFromReading(sensors.imu, triad));
  return ({ timeS, imu }) => {
    const heightM = interpolated(track.timeS, track.heightM, timeS);
    return {
      timeS,
      nedFromBody: nedFromBodyAt(track, timeS),
      velocityNedMps: interpolated3(track.timeS, track.velocityNedMps, timeS),
      specificForceBodyMps2: apply(fromAccelerometer, [imu[0], imu[1], imu[2]]),
      rateBodyRadps: apply(fromGyro, [imu[3], imu[4], imu[5]]),
      heightM,
      airDensityKgpm3: air.densityRatio.value * airDensityKgpm3(heightM),
    };
  };
}
