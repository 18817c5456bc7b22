import { Matrix } from 'ml-matrix';
import { combined, inner, inverseOfPositive, times } from '../math/symmetric.js';
import type { ScoreAndInformation } from './fisher.js';
import { toFitted, type Parameter } from './parameter.js';

/** A value 2σ from its prior's then feels half the Gaussian pull, and one at 6σ a tenth. */
const DEGREES_OF_FREEDOM = 4;

/** At a point: the Gaussian that has the prior's slope there, and the negative logarithm of the prior's density. */
export type Prior = (point: readonly number[]) => ScoreAndInformation & { readonly cost: number };

/** Gaussian, but Student's t for the parameters with heavy tails. */
export function jointPrior(
  parameters: readonly Parameter[],
  correlation: (i: number, j: number) => number,
): Prior {
  const sigmas = parameters.map(({ prior }) => prior.sigma);
  const covariance = sigmas.map((a, i) => sigmas.map((b, j) => a * b * correlation(i, j)));
  const stated = inverseOfPositive(sigmas.length > 0 ? new Matrix(covariance) : new Matrix(0, 0));
  return (point) => {
    const offsets = parameters.map((each, i) => toFitted(each, each.prior.value) - point[i]);
    const tails = offsets.map((offset, i) =>
      parameters[i].heavyTails ? (offset / sigmas[i]) ** 2 / DEGREES_OF_FREEDOM : 0,
    );
    const information = combined([[1, stated]]);
    tails.forEach((tail, i) => information.set(i, i, stated.get(i, i) / (1 + tail)));
    const weighted = offsets.map((offset, i) => offset * (Math.log1p(tails[i]) / tails[i] || 1));
    return {
      score: times(information, offsets),
      information,
      cost: 0.5 * inner(times(stated, offsets), weighted),
    };
  };
}
