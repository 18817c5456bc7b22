import { range } from 'd3-array';
import { levenbergMarquardt } from 'ml-levenberg-marquardt';
import { inner } from '../math/symmetric.js';
import { clamp } from '../math/vector.js';

/** Least squares within a box. Parameters should be scaled to about 1, and residuals to unit variance. */
export interface BoundedProblem {
  residuals(parameters: readonly number[]): number[];
  readonly bounds: readonly (readonly [low: number, high: number])[];
}

export interface BoundedFit {
  readonly parameters: readonly number[];
  readonly chiSquare: number;
}

/** A parameter within this of a bound is on it. */
const NEAR = 1e-6;
/** On a bound the change of variable has no slope, so a search starts this far inside. */
const INSET = 1e-3;
/** The 95% point of χ² with one degree of freedom. */
const INTERVAL_RISE = 3.84;

/** Leaves alone the parameter `held`. Each other one is a logistic curve between its bounds, since the library stalls on a bound. */
export function fitWithinBounds(
  { residuals, bounds }: BoundedProblem,
  start: readonly number[],
  held = -1,
): BoundedFit {
  const decoded = (free: readonly number[]): number[] =>
    bounds.map(([low, high], i) => (i === held ? start[i] : low + (high - low) / (1 + Math.exp(-free[i]))));
  const initialValues = bounds.map(([low, high], i) => {
    const inside = clamp(start[i], low + INSET, high - INSET);
    return Math.log((inside - low) / (high - inside));
  });
  const rows = range(residuals(start).length);
  const { parameterValues } = levenbergMarquardt(
    { x: rows, y: rows.map(() => 0) },
    (free: number[]) => {
      const left = residuals(decoded(free));
      return (row: number) => left[row];
    },
    { initialValues, gradientDifference: 1e-6, damping: 1, dampingStepDown: 3, maxIterations: 25 },
  );
  const parameters = decoded(parameterValues).map(
    (value, i) => bounds[i].find((bound) => Math.abs(value - bound) < NEAR) ?? value,
  );
  return { parameters, chiSquare: inner(residuals(parameters), residuals(parameters)) };
}

/**
 * One end of a parameter's 95% interval: where χ² has risen by 3.84 with the others fitted afresh, or its bound.
 * Unlike ±2σ, this follows the long curved valleys that slow processes have.
 */
export function profileLimit(problem: BoundedProblem, best: BoundedFit, index: number, side: 0 | 1): number {
  const bound = problem.bounds[index][side];
  const fitAt = (from: BoundedFit, value: number): BoundedFit =>
    fitWithinBounds(problem, from.parameters.with(index, value), index);
  const isInside = (fit: BoundedFit): boolean => fit.chiSquare < best.chiSquare + INTERVAL_RISE;
  let inside = best;
  let outside: number | undefined;
  for (let step = side === 0 ? -0.004 : 0.004; outside === undefined; step *= 2.5) {
    if (inside.parameters[index] === bound) return bound;
    const value = clamp(inside.parameters[index] + step, ...problem.bounds[index]);
    const fit = fitAt(inside, value);
    if (isInside(fit)) inside = fit;
    else outside = value;
  }
  for (let halving = 0; halving < 6; halving++) {
    const value: number = (inside.parameters[index] + outside) / 2;
    const fit = fitAt(inside, value);
    if (isInside(fit)) inside = fit;
    else outside = value;
  }
  return outside;
}
