import { range, sum } from 'd3-array';
import { STANDARD_GRAVITY_MPS2 } from '../earth/wgs84.js';
import { bestRotation } from '../fit/wahba.js';
import { interpolated3, rowOf } from '../flight/series.js';
import {
  compose,
  fromRotationVector,
  inverse,
  NO_ROTATION,
  rotate,
  toMatrix,
  type Quaternion,
} from '../math/rotation.js';
import {
  cross,
  dot,
  IDENTITY3,
  minus,
  norm,
  plus,
  scaled,
  triple,
  unit,
  type Mat3,
  type Vec3,
} from '../math/vector.js';
import type { GroundMotion } from './ground-motion.js';
import type { ImuSignals } from './imu-readings.js';

// A flight cut into stretches so short that the gyro alone carries the attitude through each.
// "Start" axes are the gyro's at the start of a stretch.

/** From one GNSS velocity to the next. */
export interface Interval {
  readonly durationS: number;
  readonly neededForceNedMps2: Vec3;
  readonly endVelocityNedMps: Vec3;
  readonly startFromEnd: Quaternion;
  /** [j][i]: the mean specific force in start axes, if accelerometer j lies along gyro axis i. */
  readonly forceParts: readonly Mat3[];
  /** [i]: the mean of gyro axis i, in start axes. */
  readonly meanAxes: Mat3;
  /** [i]: the acceleration, in start axes, of a point one metre along gyro axis i. */
  readonly swings: Mat3;
}

export type Stretch = readonly Interval[];

const INTERVALS = 6;
const MOST_STRETCHES = 60;
const SUBSTEP_S = 0.1;

function integrate(
  imu: ImuSignals,
  gyroSign: number,
  ground: GroundMotion,
  first: number,
): Stretch | undefined {
  const rateAt = (atS: number): Vec3 => scaled(interpolated3(imu.cellsS, imu.rateRadps, atS), gyroSign);
  let startFromNow = NO_ROTATION;
  const swingVelocities = (atS: number): Mat3 => {
    const rateRadps = rateAt(atS);
    return triple((i) => rotate(startFromNow, cross(rateRadps, IDENTITY3[i])));
  };
  const intervals: Interval[] = [];
  for (let row = first; row < first + INTERVALS; row++) {
    const [fromS, toS] = [ground.timeS[row], ground.timeS[row + 1]];
    const durationS = toS - fromS;
    if (!(durationS < 3 && fromS >= imu.cellsS[0] && toS <= imu.cellsS[imu.cellsS.length - 1]))
      return undefined;
    const steps = Math.round(durationS / SUBSTEP_S);
    const before = swingVelocities(fromS);
    // Nine means of the rotation times each accelerometer, then nine of the rotation alone.
    const sums = new Float64Array(36);
    for (let step = 0; step < steps; step++) {
      const atS = fromS + ((step + 0.5) * durationS) / steps;
      const halfTurn = fromRotationVector(scaled(rateAt(atS), durationS / steps / 2));
      const middle = compose(startFromNow, halfTurn);
      const [axes, force] = [toMatrix(inverse(middle)), interpolated3(imu.cellsS, imu.forceMps2, atS)];
      for (let j = 0; j < 4; j++)
        for (let i = 0; i < 3; i++)
          for (let k = 0; k < 3; k++)
            sums[9 * j + 3 * i + k] += (axes[i][k] * (j < 3 ? force[j] : 1)) / steps;
      startFromNow = compose(middle, halfTurn);
    }
    const [x, y, z, meanAxes] = range(4).map((j): Mat3 =>
      triple((i) => triple((k) => sums[9 * j + 3 * i + k])),
    );
    const after = swingVelocities(toS);
    const endVelocityNedMps = rowOf(ground.velocityNedMps, row + 1);
    const accelerationNedMps2 = scaled(
      minus(endVelocityNedMps, rowOf(ground.velocityNedMps, row)),
      1 / durationS,
    );
    const swings = triple((i) => scaled(minus(after[i], before[i]), 1 / durationS));
    if (
      !(norm(accelerationNedMps2) < 4 * STANDARD_GRAVITY_MPS2) ||
      [...sums, ...swings.flat()].some(Number.isNaN)
    )
      return undefined;
    intervals.push({
      durationS,
      neededForceNedMps2: minus(accelerationNedMps2, [0, 0, STANDARD_GRAVITY_MPS2]),
      endVelocityNedMps,
      startFromEnd: startFromNow,
      forceParts: [x, y, z],
      meanAxes,
      swings,
    });
  }
  return intervals;
}

/** A `gyroSign` of -1 reads the gyro as a left-handed triad. Stretches with gaps are left out. */
export function stretchesOf(imu: ImuSignals, gyroSign: number, ground: GroundMotion): Stretch[] {
  const stride = Math.max(INTERVALS, Math.ceil(ground.timeS.length / MOST_STRETCHES));
  return range(0, ground.timeS.length - INTERVALS, stride)
    .map((first) => integrate(imu, gyroSign, ground, first))
    .filter((stretch) => stretch !== undefined);
}

/** The shortest turn that takes one direction to another. */
export function turnBetween(from: Vec3, to: Vec3): Quaternion {
  const axis = cross(from, to);
  const anyPerpendicular = cross(from, Math.abs(from[0]) < Math.abs(from[1]) ? [1, 0, 0] : [0, 1, 0]);
  const direction = unit(norm(axis) > 1e-9 ? axis : anyPerpendicular);
  return fromRotationVector(scaled(direction, Math.atan2(norm(axis), dot(from, to))));
}

interface Alignment {
  readonly nedFromStart: Quaternion;
  /** The agreeing variation across the mean force, in (m/s²)²: without any, heading is unknown. */
  readonly headingStrength: number;
}

/** The mean forces, which are known best, are matched all but exactly. The rest then gives the turn about them. */
export function aligned(stretch: Stretch, feltStartMps2: readonly Vec3[]): Alignment {
  const needed = stretch.map(({ neededForceNedMps2 }) => neededForceNedMps2);
  const [feltTotal, neededTotal] = [feltStartMps2, needed].map((forces) => scaled(forces.reduce(plus), 100));
  const pairs = needed.map((force, k) => [feltStartMps2[k], force] as const);
  const nedFromStart = bestRotation([[feltTotal, neededTotal], ...pairs]);
  const across = (force: Vec3): Vec3 => cross(unit(neededTotal), force);
  const agreement = sum(pairs, ([felt, force]) => dot(across(rotate(nedFromStart, felt)), across(force)));
  return { nedFromStart, headingStrength: agreement / stretch.length };
}
