import { sum, transpose } from 'd3-array';
import { QuadraticFit } from '../../fit/fit-uncertainty.js';
import type { LikelihoodFit, Linearisation } from '../../fit/likelihood-fit.js';
import { addOuterProduct } from '../../math/symmetric.js';
import { TERMS } from '../../model/terms.js';
import type { Disagreement } from '../results.js';
import { MODEL_SHARE } from './thresholds.js';

export interface Uncertainty {
  /** By name. Zero for what was not fitted. */
  readonly covariance: (row: string, column: string) => number;
  /** Where the scatter from flight to flight at least doubles the variance. */
  readonly disagreements: readonly Disagreement[];
}

/**
 * The one σ. It is that of the model with every term free, also those that are left out: Fisher's covariance, the
 * jackknife's scatter, the step to that model's optimum, and a small share for the filter's time step. `flights` names
 * the flight of each block.
 */
export function uncertaintyOf(
  fit: LikelihoodFit,
  linearisation: Linearisation,
  flights: readonly string[],
): Uncertainty {
  const quadratic = new QuadraticFit(fit, linearisation);
  const { covariance } = quadratic.optimum();
  const shifts = quadratic.blockShifts();
  for (const shift of [...shifts, fit.step(linearisation).step]) addOuterProduct(covariance, shift);
  fit.parameters.forEach(({ prior }, i) => {
    const steppingSigma = MODEL_SHARE * Math.max(Math.abs(fit.point[i]), prior.sigma);
    covariance.set(i, i, covariance.get(i, i) + steppingSigma ** 2);
  });

  // What all blocks of a flight have in common does not average out over them.
  const before = covariance.diag();
  const names = [...new Set(flights)];
  for (const name of names.length > 1 ? names : []) {
    const own = transpose<number>(shifts.filter((_, block) => flights[block] === name));
    addOuterProduct(
      covariance,
      own.map((each) => sum(each)),
    );
  }
  const indices = new Map(fit.parameters.map(({ name }, i) => [name, i]));
  return {
    covariance(row, column) {
      const [i, j] = [indices.get(row), indices.get(column)];
      return i === undefined || j === undefined ? 0 : covariance.get(i, j);
    },
    disagreements: fit.parameters.flatMap(({ name }, i) => {
      const sigmaFactor = Math.sqrt(covariance.get(i, i) / before[i]);
      return TERMS.has(name) && sigmaFactor > Math.SQRT2 ? { name, between: 'the flights', sigmaFactor } : [];
    }),
  };
}
