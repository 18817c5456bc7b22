import { greatest, least, sum } from 'd3-array';
import { NormalEquations } from '../fit/least-squares.js';
import { rowOf } from '../flight/series.js';
import {
  compose,
  fromEuler,
  fromMatrix,
  fromRotationVector,
  inverse,
  NO_ROTATION,
  rotate,
  toMatrix,
  toRotationVector,
  type Quaternion,
} from '../math/rotation.js';
import { inner } from '../math/symmetric.js';
import {
  apply,
  cross,
  DEGREE,
  dot,
  IDENTITY3,
  norm,
  plus,
  product,
  scaled,
  transposed,
  triple,
  unit,
  type Mat3,
  type Vec3,
} from '../math/vector.js';
import { feltForces, SQUARE_TURNS, type Reading } from './imu-axes.js';
import type { ImuSignals } from './imu-readings.js';
import { smoothed } from './signals.js';
import { aligned, turnBetween } from './stretches.js';
import { MOSTLY_UPRIGHT, PITCH_TOLERANCE_RAD, SIDE_TOLERANCE_RAD } from './thresholds.js';

interface Mounting {
  readonly bodyFromImu: Quaternion;
  /** Of the forward direction. */
  readonly sigmaRad: number;
}

// The flight shows the direction of the airflow, not of the nose. Their angle is unknown, so pitch is known least.
const USUAL_ALPHA_RAD = 5 * DEGREE;
const WIND_SIGMA_MPS = 10;

/** Least squares on: ground velocity = attitude × one air velocity in the IMU's axes + one horizontal wind. */
function airflowDirection({ stretches, accelerometerAxes }: Reading): { direction: Vec3; sigmaRad: number } {
  const rows = stretches.flatMap((stretch) => {
    const { nedFromStart, headingStrength } = aligned(stretch, feltForces(stretch, accelerometerAxes));
    const weight = headingStrength > 1 ? headingStrength / (headingStrength + 4) : 0;
    return stretch.slice(1, -2).flatMap(({ startFromEnd, endVelocityNedMps }) =>
      toMatrix(compose(nedFromStart, startFromEnd)).map((row, axis) => ({
        factors: [...row, ...IDENTITY3[axis].slice(0, 2)].map((factor) => factor * weight),
        value: endVelocityNedMps[axis] * weight,
        weight,
      })),
    );
  });
  const equations = new NormalEquations(5);
  for (const { factors, value } of rows) equations.add(factors, value);
  [1000, 1000, 1000, WIND_SIGMA_MPS, WIND_SIGMA_MPS].forEach((sigma, i) => equations.addPrior(i, 0, sigma));
  const [solution, spread] = [equations.solve(), equations.covariance()];
  const airMps = triple((axis) => solution[axis]);
  const squares = sum(rows, ({ factors, value }) => (inner(factors, solution) - value) ** 2);
  const variance = squares / Math.max(1, sum(rows, ({ weight }) => weight) - 5);
  // The three epochs of a stretch share its heading error.
  const sigmaMps = Math.sqrt(3 * Math.max(variance, 0.25) * Math.max(...spread.diag().slice(0, 3)));
  return { direction: unit(airMps), sigmaRad: sigmaMps / norm(airMps) };
}

/**
 * In flight the air comes from ahead, and the force across it is mostly lift. Which way is up shows only if the flight
 * is mostly upright; else both answers are given, the likelier first.
 */
export function possibleMountings(imu: ImuSignals, reading: Reading): Mounting[] {
  const { direction, sigmaRad } = airflowDirection(reading);
  const side = rotate(turnBetween([1, 0, 0], direction), [0, 1, 0]);
  const across = [side, cross(direction, side)];
  const gyroFromAccelerometer = transposed(reading.accelerometerAxes);
  const signals = triple((axis) => smoothed(imu.forceMps2[axis], 1));
  const forces = Array.from(imu.cellsS, (_, cell) =>
    across.map((axis) => dot(axis, apply(gyroFromAccelerometer, rowOf(signals, cell)))),
  );
  // Doubling the angle makes inverted flight count with upright flight.
  const rollRad =
    Math.atan2(
      sum(forces, ([y, z]) => 2 * y * z),
      sum(forces, ([y, z]) => y * y - z * z),
    ) / 2;
  const lifts = forces.map(([y, z]) => y * Math.cos(rollRad) + z * Math.sin(rollRad));
  const upright = sum(lifts) / sum(lifts, Math.abs);
  const liftAxis = plus(scaled(across[0], Math.cos(rollRad)), scaled(across[1], Math.sin(rollRad)));
  const likelier = upright < 0 ? -1 : 1;
  return (Math.abs(upright) > MOSTLY_UPRIGHT ? [likelier] : [likelier, -likelier]).map((sign) => {
    const right = cross(direction, scaled(liftAxis, sign));
    const airflowFromImu = fromMatrix([direction, right, cross(direction, right)]);
    return { bodyFromImu: compose(fromEuler([0, -USUAL_ALPHA_RAD, 0]), airflowFromImu), sigmaRad };
  });
}

const SQUARE_MOUNTINGS = SQUARE_TURNS.map(fromMatrix);
const USUAL_MOUNTINGS = [
  NO_ROTATION,
  ...IDENTITY3.map((axis) => fromRotationVector(scaled(axis, 45 * DEGREE))),
].flatMap((turn) => SQUARE_MOUNTINGS.map((square) => compose(turn, square)));

const differenceRad = (found: Mounting, bodyFromImu: Quaternion): Vec3 =>
  toRotationVector(compose(found.bodyFromImu, inverse(bodyFromImu)));

/** Whether the flight could have been flown with this mounting. `sideFactor` widens the room in roll and yaw. */
export function agrees(found: Mounting, bodyFromImu: Quaternion, sideFactor = 1): boolean {
  const [roll, pitch, yaw] = differenceRad(found, bodyFromImu);
  return (
    Math.hypot(roll, yaw) <= sideFactor * (SIDE_TOLERANCE_RAD + 2 * found.sigmaRad) &&
    Math.abs(pitch) <= PITCH_TOLERANCE_RAD + found.sigmaRad
  );
}

interface Correction {
  readonly bodyFromImu: Quaternion;
  /** `usual`: a multiple of 45°. `measured`: as found, but for a square pitch. `rough`: pitch too is as found. */
  readonly kind: 'usual' | 'measured' | 'rough';
}

export function correctionFor(found: Mounting): Correction {
  const nearest = (mountings: readonly Quaternion[]): Quaternion =>
    least(mountings, (mounting) => norm(differenceRad(found, mounting))) ?? NO_ROTATION;
  const usual = nearest(USUAL_MOUNTINGS);
  if (agrees(found, usual)) return { bodyFromImu: usual, kind: 'usual' };
  const square = nearest(SQUARE_MOUNTINGS);
  const measured = compose(square, turnBetween(toMatrix(found.bodyFromImu)[1], toMatrix(square)[1]));
  return agrees(found, measured)
    ? { bodyFromImu: measured, kind: 'measured' }
    : { bodyFromImu: found.bodyFromImu, kind: 'rough' };
}

/** What is wrong with each triad's columns, if the IMU is mounted as declared. */
export function describeColumns(reading: Reading, found: Mounting, declared: Quaternion): string[] {
  const declaredFromGyro = toMatrix(compose(inverse(declared), found.bodyFromImu));
  const triads: Record<string, Mat3> = {
    accelerometer: product(declaredFromGyro, transposed(reading.accelerometerAxes)),
    gyro: triple((row) => scaled(declaredFromGyro[row], reading.gyroSign)),
  };
  return Object.entries(triads).flatMap(([triad, declaredFromColumns]) =>
    transposed(declaredFromColumns).flatMap((direction, column) => {
      const axis = greatest([0, 1, 2], (i: number) => Math.abs(direction[i])) ?? column;
      if (axis === column && direction[axis] > 0) return [];
      return [`${triad} ${'xyz'[column]} holds ${direction[axis] < 0 ? '-' : ''}${'xyz'[axis]}`];
    }),
  );
}
