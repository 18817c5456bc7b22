import { least, mean, range } from 'd3-array';
import { Matrix } from 'ml-matrix';
import { inverse, rotate, type Quaternion } from '../math/rotation.js';
import { inverseOfPositive, times } from '../math/symmetric.js';
import {
  cross,
  dot,
  IDENTITY3,
  minus,
  norm,
  plus,
  scaled,
  triple,
  ZERO3,
  type Mat3,
  type Vec3,
} from '../math/vector.js';
import type { GroundMotion } from './ground-motion.js';
import type { ImuSignals } from './imu-readings.js';
import { aligned, stretchesOf, type Stretch } from './stretches.js';
import { LEAST_STRETCHES } from './thresholds.js';

/** A way to read the six columns as one right-handed IMU. */
export interface Reading {
  readonly gyroSign: number;
  /** Row j: the direction of accelerometer j, among the gyro's axes. */
  readonly accelerometerAxes: Mat3;
  readonly stretches: readonly Stretch[];
}

interface AxesFit extends Reading {
  /** False where the columns fit the flight path clearly better in another order or with other signs. */
  readonly asLogged: boolean;
  /** What this reading leaves of the GNSS accelerations, and what their lengths alone would leave. */
  readonly misfitMps2: number;
  readonly noiseMps2: number;
}

const ORDERS = ['012', '021', '102', '120', '201', '210'];

/** All 48 ways to reorder and mirror three axes; the first changes nothing. */
export const SIGNED_PERMUTATIONS: readonly Mat3[] = ORDERS.flatMap((order) =>
  range(8).map((signs) => triple((j) => scaled(IDENTITY3[Number(order[j])], (signs >> j) & 1 ? -1 : 1))),
);

/** The 24 of them that are rotations. */
export const SQUARE_TURNS = SIGNED_PERMUTATIONS.filter(([x, y, z]) => dot(cross(x, y), z) > 0);

/** Readings that differ only across the lift direction fit almost equally, and there are eight of them. */
const SHORTLIST = 8;

export const feltForces = (stretch: Stretch, accelerometerAxes: Mat3): Vec3[] =>
  stretch.map(({ forceParts }) => {
    const force: [number, number, number] = [0, 0, 0];
    for (let j = 0; j < 3; j++)
      for (let i = 0; i < 3; i++)
        if (accelerometerAxes[j][i] !== 0)
          for (let k = 0; k < 3; k++) force[k] += accelerometerAxes[j][i] * forceParts[j][i][k];
    return force;
  });

function misses(stretch: Stretch, felt: readonly Vec3[]): Vec3[] {
  const startFromNed: Quaternion = inverse(aligned(stretch, felt).nedFromStart);
  return stretch.map(({ neededForceNedMps2 }, k) => minus(rotate(startFromNed, neededForceNedMps2), felt[k]));
}

/** A geometric mean, so that a few spoilt stretches decide nothing. */
const typical = (meanSquares: readonly number[]): number =>
  Math.exp((mean(meanSquares, (square) => Math.log(square + 1e-4)) ?? 0) / 2);

function roughMisfit({ accelerometerAxes, stretches }: Reading): number {
  const stride = Math.ceil(stretches.length / 15);
  const some = stretches.filter((_, i) => i % stride === 0);
  return (
    mean(some, (stretch) => mean(misses(stretch, feltForces(stretch, accelerometerAxes)), norm)) ?? Infinity
  );
}

// Gyro bias, accelerometer bias and the antenna's lever-arm, by their prior σ.
const SHARED_SIGMAS = [0.03, 0.03, 0.03, 0.4, 0.4, 0.4, 0.5, 0.5, 0.5];
const SHARED = SHARED_SIGMAS.length;
const COLUMNS = 3 + SHARED + 1;

/** The normal equations of one stretch in the shared errors and, last, the miss; its own attitude is eliminated. */
function normalEquations(stretch: Stretch, felt: readonly Vec3[]): number[][] {
  const missed = misses(stretch, felt);
  const sums = range(COLUMNS).map(() => new Array<number>(COLUMNS).fill(0));
  let drift: Mat3 = [ZERO3, ZERO3, ZERO3];
  stretch.forEach(({ meanAxes, swings, durationS }, k) => {
    const middle = triple((i) => plus(drift[i], scaled(meanAxes[i], durationS / 2)));
    drift = triple((i) => plus(drift[i], scaled(meanAxes[i], durationS)));
    const columns = [
      ...[...IDENTITY3, ...middle].map((axis) => cross(axis, felt[k])),
      ...meanAxes,
      ...swings,
      missed[k],
    ];
    for (let a = 0; a < COLUMNS; a++)
      for (let b = 0; b < COLUMNS; b++) sums[a][b] += dot(columns[a], columns[b]);
  });
  for (let pivot = 0; pivot < 3; pivot++)
    for (let a = pivot + 1; a < COLUMNS; a++) {
      const factor = sums[a][pivot] / (sums[pivot][pivot] + 1e-3);
      for (let b = pivot; b < COLUMNS; b++) sums[a][b] -= factor * sums[pivot][b];
    }
  return sums.slice(3).map((row) => row.slice(3));
}

/** After biases and the lever-arm have explained what they can: small forces are otherwise lost under them. */
function fineMisfit({ accelerometerAxes, stretches }: Reading): number {
  const equations = stretches.map((stretch) =>
    normalEquations(stretch, feltForces(stretch, accelerometerAxes)),
  );
  const total = Matrix.diag([...SHARED_SIGMAS.map((sigma) => (0.3 / sigma) ** 2), 0]);
  for (const sums of equations)
    sums.forEach((row, a) => row.forEach((sum, b) => total.set(a, b, total.get(a, b) + sum)));
  const shared = range(SHARED);
  const errors = times(
    inverseOfPositive(total.selection(shared, shared)),
    total.getColumn(SHARED).slice(0, SHARED),
  );
  const weights = [...errors, -1];
  const weighted = (values: readonly number[]): number =>
    values.reduce((sum, value, i) => sum + value * weights[i], 0);
  return typical(equations.map((sums, i) => Math.max(0, weighted(sums.map(weighted))) / stretches[i].length));
}

/** Finds how the six columns belong together, whatever the mounting. Undefined where there is too little to go on. */
export function fitImuAxes(imu: ImuSignals, ground: GroundMotion): AxesFit | undefined {
  const readings = [1, -1].flatMap((gyroSign) => {
    const stretches = stretchesOf(imu, gyroSign, ground);
    return SIGNED_PERMUTATIONS.map((accelerometerAxes): Reading => ({
      gyroSign,
      accelerometerAxes,
      stretches,
    }));
  });
  const [logged] = readings;
  if (logged.stretches.length < LEAST_STRETCHES) return undefined;
  const fitted = (reading: Reading): Reading & { misfitMps2: number } => ({
    ...reading,
    misfitMps2: fineMisfit(reading),
  });
  const rivals = readings
    .slice(1)
    .map((reading) => ({ reading, misfit: roughMisfit(reading) }))
    .sort((a, b) => a.misfit - b.misfit)
    .slice(0, SHORTLIST)
    .map(({ reading }) => fitted(reading));
  const given = fitted(logged);
  const rival = least(rivals, ({ misfitMps2 }) => misfitMps2) ?? given;
  const asLogged = given.misfitMps2 < rival.misfitMps2 * (1.12 + 2 / logged.stretches.length);
  const best = asLogged ? given : rival;
  const noiseMps2 = typical(
    best.stretches.map((stretch) => {
      const felt = feltForces(stretch, best.accelerometerAxes);
      return (
        mean(stretch, ({ neededForceNedMps2 }, k) => (norm(neededForceNedMps2) - norm(felt[k])) ** 2) ?? 0
      );
    }),
  );
  return { ...best, asLogged, noiseMps2 };
}
