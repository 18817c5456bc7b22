import { mean, range, sum } from 'd3-array';
import { NormalEquations } from '../../fit/least-squares.js';
import type { Span } from '../../flight/flight.js';
import { isWithin } from '../../flight/spans.js';
import { inner } from '../../math/symmetric.js';
import type { Platform } from '../../model/platform.js';
import { SIGN_RULES } from '../../model/signs.js';
import { designer, rowsOf } from './equation-error.js';
import { actuationOf } from './segment-actuation.js';
import type { Segment } from './segments.js';

/** Errors of the regression last about this long, so rows count only that often against the priors. */
const ERROR_TIME_S = 2;
const MOST_ROWS = 2500;

export interface Regression {
  readonly values: readonly number[];
  /** Measured less modelled, for each of the six accelerations. */
  readonly rows: readonly { readonly timeS: number; readonly residuals: readonly number[] }[];
}

/** Weighted least squares with the platform's coefficients as the prior. Rows in `heldOutS` only get residuals. */
export function regress(
  platform: Platform,
  segments: readonly Segment[],
  heldOutS: readonly Span[] = [],
): Regression {
  const { coefficients } = platform;
  const names = coefficients.map(({ name }) => name);
  const stride = Math.ceil(sum(segments, ({ epochs }) => epochs.length) / MOST_ROWS);
  const rows = segments.flatMap((segment) => {
    const design = designer(platform, segment, names);
    const actuation = actuationOf(segment, platform.actuators);
    return rowsOf(platform, segment, stride).map((row) => ({
      timeS: segment.epochs[row.index].timeS,
      measured: row.measured,
      design: design(row, actuation),
    }));
  });
  const fitted = rows.filter(({ timeS }) => !isWithin(heldOutS, timeS));
  const repeats = Math.max(1, ERROR_TIME_S / (stride * segments[0].periodS));
  let values = coefficients.map(() => 0);
  const residual = ({ measured, design }: (typeof rows)[number], axis: number): number =>
    measured[axis] - inner(values, design[axis]);
  // Each axis is weighted by what the previous round left unexplained.
  for (let round = 0; round < 3; round++) {
    const equations = new NormalEquations(coefficients.length);
    for (let axis = 0; axis < 6; axis++) {
      const sigma = Math.sqrt(repeats * (mean(fitted, (row) => residual(row, axis) ** 2) || 1));
      for (const row of fitted) equations.add(row.design[axis], row.measured[axis], sigma);
    }
    coefficients.forEach(({ value, sigma }, i) => equations.addPrior(i, value, sigma || 1e-9));
    values = equations.solve();
  }
  return {
    values: coefficients.map(({ value, sigma }, i) => (sigma > 0 ? values[i] : value)),
    rows: rows.map((row) => ({ timeS: row.timeS, residuals: range(6).map((axis) => residual(row, axis)) })),
  };
}

/**
 * A regression cannot tell an autopilot's answer to a gust from the gust's cause, and may then give damping of the
 * wrong sign. Such terms are held at their priors, until none is left.
 */
export function physicalRegression(prior: Platform, segments: readonly Segment[]): readonly number[] {
  const { values } = regress(prior, segments);
  const isWrong = prior.coefficients.map(
    ({ name, sigma }, i) => sigma > 0 && values[i] * (SIGN_RULES.get(name)?.sign ?? 0) < 0,
  );
  const coefficients = prior.coefficients.map((each, i) => (isWrong[i] ? { ...each, sigma: 0 } : each));
  return isWrong.includes(true) ? physicalRegression({ ...prior, coefficients }, segments) : values;
}
