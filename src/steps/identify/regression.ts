import { least, mean, range, sum } from 'd3-array';
import { levenbergMarquardt } from 'ml-levenberg-marquardt';
import { inverse, rotate } from '../../math/rotation.js';
import { NormalEquations } from '../../math/symmetric.js';
import { clamp, minus, norm, scaled, ZERO3, type Vec3 } from '../../math/vector.js';
import { angularAcceleration, type AeroCondition } from '../../model/aerodynamics.js';
import { compileLoads } from '../../model/loads-function.js';
import type { Actuators, Platform } from '../../model/platform.js';
import { starterPrior } from '../../model/priors.js';
import { ACTUATORS, isMoment, termNamed } from '../../model/terms.js';
import type { StepActuation } from '../../navigation/actuation.js';
import type { WindAt } from './first-wind.js';
import { actuationOf, kinematicsOf, liveliest, type Segment } from './segments.js';

// Equation error: measured accelerations against the model's terms. It needs no starting values.

/** Errors of the regression last about this long, so rows count only that often against the priors. */
const ERROR_TIME_S = 2;
const MOST_ROWS = 2500;
const TIMING_ROW_S = 0.08;
const TIMING_WINDOW_S = 30;
const DELAYS_S = range(-0.4, 0.41, 0.05);
const LAGS_S = [0.005, 0.15];

interface Row {
  readonly index: number;
  readonly condition: Omit<AeroCondition<number>, 'actuators'>;
  /** Specific force, then angular acceleration less its gyroscopic part. */
  readonly measured: readonly number[];
}

/**
 * Flow angles from the mean wind miss the gusts, which would shrink every slope towards zero. So their changes are
 * read off the accelerometers instead, through the prior's lift and side-force slopes; the filters then find those.
 */
function withFeltAngles({ airframe, coefficients }: Platform, rows: readonly Row[]): Row[] {
  const slopeOf = (name: string): number =>
    coefficients.find((each) => each.name === name)?.value || starterPrior(airframe, name).value;
  const [sideSlope, liftSlope] = [slopeOf('CFy_beta'), slopeOf('CFz_alpha')];
  const angles = rows.map(({ condition: { airVelocityBodyMps: air, airDensityKgpm3 }, measured }) => {
    const perDynamicForce =
      airframe.massKg / (0.5 * airDensityKgpm3 * Math.max(1, norm(air)) ** 2 * airframe.wingAreaM2);
    const felt = [(measured[2] * perDynamicForce) / liftSlope, (measured[1] * perDynamicForce) / sideSlope];
    return { felt, geometric: [Math.atan2(air[2], air[0]), Math.atan2(air[1], air[0])] };
  });
  const offsets = [0, 1].map((i) => mean(angles, ({ felt, geometric }) => geometric[i] - felt[i]) ?? 0);
  return rows.map((row, k) => {
    const [alpha, beta] = angles[k].felt.map((angle, i) => clamp(angle + offsets[i], -0.6, 0.6));
    const direction: Vec3 = [
      Math.cos(alpha) * Math.cos(beta),
      Math.sin(beta),
      Math.sin(alpha) * Math.cos(beta),
    ];
    return {
      ...row,
      condition: {
        ...row.condition,
        airVelocityBodyMps: scaled(direction, norm(row.condition.airVelocityBodyMps)),
      },
    };
  });
}

function rowsOf(platform: Platform, segment: Segment, windAt: WindAt, stride: number): Row[] {
  const { epochs } = segment;
  const kinematics = kinematicsOf(platform, segment);
  const rows = range(1, epochs.length - 1, stride).flatMap((index) => {
    if (epochs.slice(index - 1, index + 2).some(({ imuLost }) => imuLost)) return [];
    const [before, now, after] = epochs.slice(index - 1, index + 2).map(kinematics);
    const spinUp = scaled(minus(after.rateBodyRadps, before.rateBodyRadps), 1 / (after.timeS - before.timeS));
    const gyroscopic = angularAcceleration(platform.airframe, ZERO3, now.rateBodyRadps) as Vec3;
    const condition = {
      airVelocityBodyMps: rotate(inverse(now.nedFromBody), minus(now.velocityNedMps, windAt(now.timeS))),
      angularRateBodyRadps: now.rateBodyRadps,
      airDensityKgpm3: now.airDensityKgpm3,
    };
    return [{ index, condition, measured: [...now.specificForceBodyMps2, ...minus(spinUp, gyroscopic)] }];
  });
  return withFeltAngles(platform, rows);
}

/** The mean, by Simpson's rule, over the two steps that a row's angular acceleration spans. */
function statesAt(actuation: readonly StepActuation[], index: number): AeroCondition<number>['actuators'] {
  const end = (i: number, actuator: number): number => actuation[i][ACTUATORS.length + actuator];
  const [propeller, aileron, elevator, rudder] = ACTUATORS.map(
    (_, actuator) => (end(index - 1, actuator) + 4 * end(index, actuator) + end(index + 1, actuator)) / 6,
  );
  return { propeller, aileron, elevator, rudder };
}

/** For each of the six accelerations, what a unit of each coefficient adds to it. */
function designer(
  { airframe }: Platform,
  names: readonly string[],
): (row: Row, actuation: readonly StepActuation[]) => Float64Array[] {
  const loads = compileLoads(airframe, names);
  const units = names.map((_, i) => Float64Array.from(names, (_name, j) => (i === j ? 1 : 0)));
  const none = new Float64Array(names.length);
  return ({ condition, index }, actuation) => {
    const state = { ...condition, actuators: statesAt(actuation, index) };
    const gyroscopic = loads(state, none).angularAccelerationBodyRadps2;
    const design = range(6).map(() => new Float64Array(names.length));
    units.forEach((unit, i) => {
      const { forceBodyN, angularAccelerationBodyRadps2 } = loads(state, unit);
      for (let axis = 0; axis < 3; axis++) {
        design[axis][i] = forceBodyN[axis] / airframe.massKg;
        design[3 + axis][i] = angularAccelerationBodyRadps2[axis] - gyroscopic[axis];
      }
    });
    return design;
  };
}

const withSurfaceTiming = (actuators: Actuators, delayS: number, timeConstantS: number): Actuators =>
  Object.fromEntries(
    Object.entries(actuators).map(([name, actuator]) => [
      name,
      { ...actuator, delayS, ...(name !== 'propeller' && { timeConstantS }) },
    ]),
  );

/** The servo delay and lag with which the moment terms best explain roll and pitch acceleration. */
export function firstTiming(platform: Platform, whole: Segment, windAt: WindAt): Actuators {
  const segment = liveliest(whole, TIMING_WINDOW_S);
  const rows = rowsOf(platform, segment, windAt, Math.round(TIMING_ROW_S / segment.periodS));
  const names = platform.coefficients
    .map(({ name }) => name)
    .filter((name) => isMoment(termNamed(name)) && !name.startsWith('CMz'));
  const design = designer(platform, names);
  const unexplained = ([delayS, timeConstantS]: number[]): number[] => {
    const actuation = actuationOf(segment, withSurfaceTiming(platform.actuators, delayS, timeConstantS));
    const designs = rows.map((row) => design(row, actuation));
    return [3, 4].flatMap((axis) => {
      const equations = new NormalEquations(names.length);
      rows.forEach(({ measured }, i) => equations.add(designs[i][axis], measured[axis]));
      const solution = equations.solve();
      const spread = Math.sqrt(sum(rows, ({ measured }) => measured[axis] ** 2)) || 1;
      return rows.map(
        ({ measured }, i) =>
          (measured[axis] - sum(solution, (value, j) => value * designs[i][axis][j])) / spread,
      );
    });
  };
  const cost = (timing: number[]): number => sum(unexplained(timing), (residual) => residual ** 2);
  const lagS = Math.sqrt(LAGS_S[0] * LAGS_S[1]);
  const coarse = least(
    DELAYS_S.map((delayS) => [delayS, lagS]),
    cost,
  ) as number[];
  const { parameterValues: fine } = levenbergMarquardt(
    { x: range(2 * rows.length), y: new Float64Array(2 * rows.length) },
    (timing: number[]) => {
      const residuals = unexplained(timing);
      return (row: number) => residuals[row];
    },
    {
      initialValues: coarse,
      minValues: [coarse[0] - 0.1, LAGS_S[0]],
      maxValues: [coarse[0] + 0.1, LAGS_S[1]],
      gradientDifference: 1e-3,
      damping: 1e-3,
      maxIterations: 4,
    },
  );
  // The library keeps steps that go uphill.
  const [delayS, timeConstantS] = cost(fine) < cost(coarse) ? fine : coarse;
  return withSurfaceTiming(platform.actuators, delayS, timeConstantS);
}

/** Weighted least squares with the platform's coefficients as the prior. */
export function regress(
  platform: Platform,
  segments: readonly Segment[],
  winds: readonly WindAt[],
): number[] {
  const { coefficients } = platform;
  const design = designer(
    platform,
    coefficients.map(({ name }) => name),
  );
  const stride = Math.ceil(sum(segments, ({ epochs }) => epochs.length) / MOST_ROWS);
  const rows = segments.flatMap((segment, i) => {
    const actuation = actuationOf(segment, platform.actuators);
    return rowsOf(platform, segment, winds[i], stride).map((row) => ({
      ...row,
      design: design(row, actuation),
    }));
  });
  const repeats = Math.max(1, ERROR_TIME_S / (stride * segments[0].periodS));
  let values = coefficients.map(() => 0);
  // Each axis is weighted by what the previous round left unexplained.
  for (let round = 0; round < 3; round++) {
    const equations = new NormalEquations(coefficients.length);
    for (let axis = 0; axis < 6; axis++) {
      const residual = ({ measured, design }: (typeof rows)[number]): number =>
        measured[axis] - sum(values, (value, i) => value * design[axis][i]);
      const sigma = Math.sqrt(repeats * (mean(rows, (row) => residual(row) ** 2) || 1));
      for (const row of rows) equations.add(row.design[axis], row.measured[axis], sigma);
    }
    coefficients.forEach(({ value, sigma }, i) => equations.addPrior(i, value, sigma || 1e-9));
    values = equations.solve();
  }
  return coefficients.map(({ value, sigma }, i) => (sigma > 0 ? values[i] : value));
}
