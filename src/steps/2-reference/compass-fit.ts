import { max, mean, range, sum } from 'd3-array';
import { levenbergMarquardt } from 'ml-levenberg-marquardt';
import { NormalEquations } from '../../fit/least-squares.js';
import { inverse, rotate, type Quaternion } from '../../math/rotation.js';
import {
  apply,
  cross,
  dot,
  minus,
  norm,
  plus,
  scaled,
  triple,
  type Mat3,
  type Vec3,
} from '../../math/vector.js';
import type { Magnetometer } from '../../model/platform.js';
import { motorLoad } from '../../navigation/sensors/magnetometer.js';
import { COMPASS_PRIORS } from './thresholds.js';

/** One reading, beside what the smoothed solution says of its instant. */
export interface CompassRow {
  readonly flight: number;
  readonly timeS: number;
  readonly readingUt: Vec3;
  readonly nedFromImu: Quaternion;
  readonly rateImuRadps: Vec3;
  readonly motorValue?: number;
}

export interface CompassFit {
  readonly mag: Magnetometer;
  /** For each flight. */
  readonly fieldsNedUt: readonly Vec3[];
  /** Read less modelled, in the IMU's axes. */
  readonly residualsUt: readonly Vec3[];
}

const FIELDS_AT = 17;

const parametersOf = ({ mag, fieldsNedUt }: Omit<CompassFit, 'residualsUt'>): number[] => [
  ...mag.softIron.flat(),
  ...mag.offsetUt,
  ...mag.motorFieldUt,
  mag.motorExponent,
  mag.delayS,
  ...fieldsNedUt.flat(),
];

function modelOf(base: Magnetometer, values: readonly number[]): Omit<CompassFit, 'residualsUt'> {
  const vector = (first: number): Vec3 => triple((axis) => values[first + axis]);
  return {
    mag: {
      ...base,
      softIron: triple((row) => vector(3 * row)),
      offsetUt: vector(9),
      motorFieldUt: vector(12),
      motorExponent: values[15],
      delayS: values[16],
    },
    fieldsNedUt: range(FIELDS_AT, values.length, 3).map(vector),
  };
}

/** The rows have been taken at `assumedDelayS`, so that only a small turn is left to make up. */
function predicted(
  { mag, fieldsNedUt }: Omit<CompassFit, 'residualsUt'>,
  row: CompassRow,
  assumedDelayS: number,
): Vec3 {
  const fieldUt = rotate(inverse(row.nedFromImu), fieldsNedUt[row.flight]);
  const earlierUt = plus(fieldUt, scaled(cross(row.rateImuRadps, fieldUt), mag.delayS - assumedDelayS));
  const motorUt = scaled(mag.motorFieldUt, motorLoad(mag, row.motorValue));
  return plus(apply(mag.softIron, earlierUt), plus(mag.offsetUt, motorUt));
}

const residualUt = (model: Omit<CompassFit, 'residualsUt'>, row: CompassRow, assumedDelayS: number): Vec3 =>
  minus(row.readingUt, predicted(model, row, assumedDelayS));

const withResiduals = (
  model: Omit<CompassFit, 'residualsUt'>,
  rows: readonly CompassRow[],
  assumedDelayS: number,
): CompassFit => ({
  ...model,
  residualsUt: rows.map((row) => residualUt(model, row, assumedDelayS)),
});

export const meanSquareUt2 = ({ residualsUt }: CompassFit): number =>
  (mean(residualsUt, (each) => dot(each, each)) as number) / 3;

/** The fields and the offsets for a given soft iron, which is a linear problem. */
export function roughCompassFit(base: Magnetometer, softIron: Mat3, rows: readonly CompassRow[]): CompassFit {
  const flights = 1 + (max(rows, ({ flight }) => flight) as number);
  const equations = new NormalEquations(3 + 3 * flights);
  for (const { flight, nedFromImu, readingUt } of rows)
    for (const axis of [0, 1, 2]) {
      const slopes = new Float64Array(3 + 3 * flights).fill(1, axis, axis + 1);
      slopes.set(rotate(nedFromImu, softIron[axis]), 3 + 3 * flight);
      equations.add(slopes, readingUt[axis], Math.sqrt(rows.length));
    }
  for (const i of range(3 + 3 * flights))
    equations.addPrior(i, 0, COMPASS_PRIORS.offsetUt * (i < 3 ? 1 : 100));
  const values = equations.solve();
  const [offsetUt, ...fieldsNedUt] = range(0, values.length, 3).map((first) =>
    triple((axis) => values[first + axis]),
  );
  const mag = { ...base, softIron, offsetUt, motorFieldUt: triple(() => 0) };
  return withResiduals({ mag, fieldsNedUt }, rows, base.delayS);
}

/**
 * Offsets, soft iron with the mounting, the motor's field, the delay and each flight's field, all at once.
 * `nominal` is the soft iron of a perfect sensor in this mounting. Its prior settles what the attitudes flown leave
 * open, and the common scale of matrix and field, which nothing else can.
 */
export function fitCompass(
  start: CompassFit,
  nominal: Mat3,
  rows: readonly CompassRow[],
  sigmasUt: readonly number[],
): CompassFit {
  const { mag } = start;
  const { softIron, offsetUt, motorUt, motorExponent, delayS } = COMPASS_PRIORS;
  const priors: (readonly [value: number, sigma: number])[] = [
    ...nominal.flat().map((value) => [value, softIron] as const),
    ...triple(() => [0, offsetUt] as const),
    ...triple(() => [0, motorUt] as const),
    [mag.motorExponent, motorExponent],
    [0, delayS],
    ...start.fieldsNedUt.flatMap((field) => field.map((value) => [value, 10 * norm(field) + 1] as const)),
  ];
  // In units of each prior's σ, since the library has one damping and one step for all.
  const valuesAt = (point: readonly number[]): number[] =>
    point.map((x, i) => priors[i][0] + x * priors[i][1]);
  const residuals = (point: readonly number[]): number[] => {
    const model = modelOf(mag, valuesAt(point));
    const all: number[] = [];
    rows.forEach((row, i) => all.push(...scaled(residualUt(model, row, mag.delayS), 1 / sigmasUt[i])));
    return all.concat(point);
  };
  const initialValues = parametersOf(start).map((value, i) => (value - priors[i][0]) / priors[i][1]);
  const x = range(3 * rows.length + priors.length);
  const { parameterValues } = levenbergMarquardt(
    { x, y: x.map(() => 0) },
    (point) => {
      const all = residuals(point);
      return (index) => all[index];
    },
    {
      initialValues,
      minValues: priors.map(([value, sigma], i) => (i === 15 ? (0.5 - value) / sigma : -Infinity)),
      maxValues: priors.map(([value, sigma], i) => (i === 15 ? (4 - value) / sigma : Infinity)),
      damping: 0.01,
      gradientDifference: 1e-5,
      // The problem is nearly linear, and each round of weights goes on from the last.
      maxIterations: 2,
    },
  );
  // The library keeps steps that go uphill.
  const cost = (point: readonly number[]): number => sum(residuals(point), (each) => each * each);
  const best = cost(parameterValues) < cost(initialValues) ? parameterValues : initialValues;
  return withResiduals(modelOf(mag, valuesAt(best)), rows, mag.delayS);
}

export const compassFitOn = (fit: CompassFit, rows: readonly CompassRow[]): CompassFit =>
  withResiduals(fit, rows, fit.mag.delayS);
