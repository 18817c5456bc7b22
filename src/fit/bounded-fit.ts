import { Matrix } from 'ml-matrix';
import { inner } from '../math/symmetric.js';
import { clamp } from '../math/vector.js';
import { boundedNewton } from './bounded-newton.js';

/** Least squares within a box. Parameters should be scaled to about 1, and residuals to unit variance. */
export interface BoundedProblem {
  residuals(parameters: readonly number[]): number[];
  readonly bounds: readonly (readonly [low: number, high: number])[];
}

export interface BoundedFit {
  readonly parameters: readonly number[];
  readonly chiSquare: number;
}

const DIFFERENCE_STEP = 1e-6;
const ENOUGH_GAIN = 1e-3;
/** The 95% point of χ² with one degree of freedom. */
const INTERVAL_RISE = 3.84;

/**
 * Levenberg-Marquardt, with bounded steps, leaving alone the parameter `held`. Variances of zero
 * are common answers here, and ml-levenberg-marquardt stalls on a bound.
 */
export function fitWithinBounds(problem: BoundedProblem, start: readonly number[], held = -1): BoundedFit {
  const { bounds } = problem;
  let parameters = start.map((value, i) => clamp(value, ...bounds[i]));
  let residuals = problem.residuals(parameters);
  let chiSquare = inner(residuals, residuals);
  let damping = 1e-3;
  for (let iteration = 0, gain = Infinity; iteration < 60 && gain > ENOUGH_GAIN; iteration++) {
    const columns = parameters.map((value, i) => {
      const moved = i === held ? residuals : problem.residuals(parameters.with(i, value + DIFFERENCE_STEP));
      return moved.map((residual, row) => (residual - residuals[row]) / DIFFERENCE_STEP);
    });
    const score = columns.map((column) => -inner(column, residuals));
    const normal = columns.map((a) => columns.map((b) => inner(a, b)));
    const ranges = parameters.map((value, i): [number, number] =>
      i === held ? [0, 0] : [bounds[i][0] - value, bounds[i][1] - value],
    );
    gain = 0;
    for (let attempt = 0; attempt < 12 && gain === 0; attempt++) {
      const information = new Matrix(normal.map((row, k) => row.with(k, row[k] * (1 + 1e-10) + damping)));
      const step = boundedNewton({ score, information }, ranges);
      // Rounding must not leave a parameter just short of a bound that it has reached.
      const candidate = step.map((move, i) =>
        i === held ? parameters[i] : (bounds[i][ranges[i].indexOf(move)] ?? parameters[i] + move),
      );
      const candidateResiduals = problem.residuals(candidate);
      const candidateChiSquare = inner(candidateResiduals, candidateResiduals);
      if (candidateChiSquare < chiSquare) {
        gain = chiSquare - candidateChiSquare;
        [parameters, residuals, chiSquare] = [candidate, candidateResiduals, candidateChiSquare];
      }
      damping *= gain > 0 ? 0.2 : 8;
    }
  }
  return { parameters, chiSquare };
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
