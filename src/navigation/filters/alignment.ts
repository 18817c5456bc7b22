import { mean } from 'd3-array';
import { moved, offsetNedM, STANDARD_GRAVITY_MPS2 } from '../../earth/wgs84.js';
import { bestRotation } from '../../fit/wahba.js';
import { MOVING_MPS } from '../../flight/thresholds.js';
import {
  compose,
  fromEuler,
  fromRotationVector,
  NO_ROTATION,
  rotate,
  type Quaternion,
} from '../../math/rotation.js';
import { apply, minus, norm, plus, scaled, triple, unit, ZERO3, type Vec3 } from '../../math/vector.js';
import { bodyFromReading, TRIADS } from '../../model/imu-axes.js';
import type { Imu } from '../../model/platform.js';
import type { Epoch } from '../input/epochs.js';
import type { GnssSample } from '../sensors/gnss.js';
import type { Start } from '../common/solution.js';
import { STILL_RADPS } from '../common/thresholds.js';

/** Long enough for several fixes, short enough that unknown gyro biases turn the attitude by only a few degrees. */
export const ALIGNMENT_S = 6;
/** The error of a mean specific force, from the attitude's drift, and the crab angle to be expected. */
const FORCE_SIGMA_MPS2 = 0.5;
export const CRAB_SIGMA_RAD = 0.35;

interface Alignment {
  /** The epoch that `start` describes. */
  readonly index: number;
  readonly start: Start;
  /** False at rest, where a low-cost IMU cannot find north. */
  readonly headingKnown: boolean;
  /** What the gyros read, if the aircraft was still throughout. */
  readonly restingGyroRadps?: Vec3;
}

interface Fix {
  readonly index: number;
  readonly timeS: number;
  readonly sample: GnssSample;
  readonly velocityNedMps: Vec3;
}

/** Fixes about a second apart. Those without a velocity take it from their neighbours. */
function spacedFixes(epochs: readonly Epoch[]): Fix[] {
  const spaced: Omit<Fix, 'velocityNedMps'>[] = [];
  epochs.forEach(({ aids }, index) => {
    for (const aid of aids) {
      if (aid.kind !== 'position' || aid.displaced) continue;
      if (aid.timeS - (spaced.at(-1)?.timeS ?? -Infinity) < 0.9) continue;
      spaced.push({ index, timeS: aid.timeS, sample: aid.fix });
    }
  });
  return spaced.flatMap((fix, i) => {
    const [before, after] = [spaced[i - 1], spaced[i + 1]];
    if (fix.sample.velocityNedMps) return [{ ...fix, velocityNedMps: fix.sample.velocityNedMps }];
    if (!before || !after) return [];
    return [
      {
        ...fix,
        velocityNedMps: scaled(offsetNedM(before.sample, after.sample), 1 / (after.timeS - before.timeS)),
      },
    ];
  });
}

const forceBetween = (from: Fix, to: Fix): Vec3 =>
  minus(scaled(minus(to.velocityNedMps, from.velocityNedMps), 1 / (to.timeS - from.timeS)), [
    0,
    0,
    STANDARD_GRAVITY_MPS2,
  ]);

function startAt(fix: Fix, epoch: Epoch, nedFromBody: Quaternion, attitudeSigmaNedRad: Vec3): Start {
  const velocitySigmaMps = fix.sample.velocityNedMps ? 1 : 4;
  return {
    timeS: epoch.timeS,
    position: moved(fix.sample, scaled(fix.velocityNedMps, epoch.timeS - fix.timeS)),
    velocityNedMps: fix.velocityNedMps,
    nedFromBody,
    positionSigmaNedM: [20, 20, 20],
    velocitySigmaNedMps: [velocitySigmaMps, velocitySigmaMps, velocitySigmaMps],
    attitudeSigmaNedRad,
  };
}

function restingGyro(epochs: readonly Epoch[]): Vec3 | undefined {
  const average = triple((axis) => mean(epochs, ({ imu }) => imu[3 + axis]) as number);
  const spread = mean(epochs, ({ imu }) => norm(triple((axis) => imu[3 + axis] - average[axis]))) as number;
  return spread < STILL_RADPS ? average : undefined;
}

/**
 * Finds the attitude on the ground or in mid-turn, by matching the specific force that the IMU integrates with the
 * changes of GNSS velocity. The course settles only what they leave open. Undefined without enough fixes.
 */
export function align(epochs: readonly Epoch[], imu: Imu, gyroBiasRadps = ZERO3): Alignment | undefined {
  const fixes = spacedFixes(epochs).filter(({ index }) => !epochs[index].imuLost);
  if (fixes.length < 2) return undefined;
  const [bodyFromAccelerometer, bodyFromGyro] = TRIADS.map((triad) => bodyFromReading(imu, triad));

  // All in the body's axes as they were at the first fix.
  const pairs: [Vec3, Vec3][] = [];
  const courseWeight = FORCE_SIGMA_MPS2 / CRAB_SIGMA_RAD;
  let firstFromBody = NO_ROTATION;
  let manoeuvre = 0;
  const moving = fixes.every(
    ({ velocityNedMps }) => Math.hypot(velocityNedMps[0], velocityNedMps[1]) > MOVING_MPS,
  );
  for (let i = 1; i < fixes.length; i++) {
    let gained = ZERO3;
    for (const { imu: reading, stepS } of epochs.slice(fixes[i - 1].index + 1, fixes[i].index + 1)) {
      const rate = apply(bodyFromGyro, minus([reading[3], reading[4], reading[5]], gyroBiasRadps));
      firstFromBody = compose(firstFromBody, fromRotationVector(scaled(rate, stepS)));
      const force = apply(bodyFromAccelerometer, [reading[0], reading[1], reading[2]]);
      gained = plus(gained, scaled(rotate(firstFromBody, force), stepS));
    }
    const forceNed = forceBetween(fixes[i - 1], fixes[i]);
    pairs.push([scaled(gained, 1 / (fixes[i].timeS - fixes[i - 1].timeS)), forceNed]);
    const course: Vec3 = moving ? unit(fixes[i].velocityNedMps) : [1e-3, 0, 0];
    pairs.push([rotate(firstFromBody, [courseWeight, 0, 0]), scaled(course, courseWeight)]);
    manoeuvre += (forceNed[0] ** 2 + forceNed[1] ** 2) / (fixes.length - 1);
  }

  const [first] = fixes;
  const headingSigmaRad = moving
    ? Math.max(0.1, FORCE_SIGMA_MPS2 / Math.sqrt(manoeuvre + courseWeight ** 2))
    : 1;
  const tiltSigmaRad = first.sample.velocityNedMps ? 0.08 : 0.2;
  const still = fixes.every(
    ({ velocityNedMps: [north, east, down], sample }) =>
      norm([north, east, sample.sigmaClimbMps ? 0 : down]) < 0.5,
  );
  return {
    index: first.index,
    start: startAt(first, epochs[first.index], bestRotation(pairs), [
      tiltSigmaRad,
      tiltSigmaRad,
      Math.max(tiltSigmaRad, headingSigmaRad),
    ]),
    headingKnown: moving,
    restingGyroRadps: still ? restingGyro(epochs) : undefined,
  };
}

/** Without an IMU: the attitude of coordinated flight along the GNSS track, and its rate of turn. */
export function alignWithoutImu(
  epochs: readonly Epoch[],
): (Alignment & { readonly turnNedRadps: Vec3 }) | undefined {
  const fixes = spacedFixes(epochs).filter(({ index }) => epochs[index].actuation);
  if (fixes.length < 3) return undefined;
  const [before, fix, after] = fixes;
  const [north, east, down] = fix.velocityNedMps;
  const speedMps = Math.hypot(north, east);
  if (speedMps < MOVING_MPS) return undefined;
  const force = forceBetween(before, after);
  const rightwardMps2 = (force[1] * north - force[0] * east) / speedMps;
  const euler: Vec3 = [
    Math.atan2(rightwardMps2, -force[2]),
    Math.atan2(-down, speedMps),
    Math.atan2(east, north),
  ];
  return {
    index: fix.index,
    start: startAt(fix, epochs[fix.index], fromEuler(euler), [0.15, 0.15, CRAB_SIGMA_RAD]),
    headingKnown: true,
    turnNedRadps: [0, 0, rightwardMps2 / speedMps],
  };
}
