import { least } from 'd3-array';
import { QuadraticFit, type Pinned } from '../../fit/fit-uncertainty.js';
import type { LikelihoodFit, Linearisation } from '../../fit/likelihood-fit.js';
import { clamp } from '../../math/vector.js';
import { NEGLIGIBLE_SHARE, SIGNIFICANT_SIGMAS, STILL_SIGNIFICANT_SHARE } from './thresholds.js';
import { indicesOf, isTrim, type Unknown } from './unknowns.js';

/** No trim term is negligible: without it a filter takes the constant moment for a gyro's bias, and its heading drifts. */
export const significance = (unknown: Unknown, value: number, sigma: number): number =>
  Math.abs(clamp(value, ...(unknown.bounds ?? [-Infinity, Infinity]))) /
  Math.max(
    sigma,
    (unknown.negligible ?? 0) / SIGNIFICANT_SIGMAS,
    isTrim(unknown) ? 0 : NEGLIGIBLE_SHARE * unknown.prior.sigma,
  );

/**
 * Takes `zeroed` to zero. The quadratic model is poor for a noise level and knows no bounds, so noise levels and what
 * presses against a bound stay where they are.
 */
export function pinning(fit: LikelihoodFit, unknowns: readonly Unknown[], zeroed: readonly number[]): Pinned {
  const atBounds = fit.atBounds();
  const staying = unknowns.flatMap(({ scale, term }, i) =>
    scale !== 'linear' || (atBounds.includes(i) && !(term && fit.point[i] === 0)) ? [i] : [],
  );
  return new Map([...staying.map((i) => [i, 0] as const), ...zeroed.map((i) => [i, -fit.point[i]] as const)]);
}

/**
 * Any aircraft with a tail has some terms, whose priors are not zero. Such a one stays unless the data favour zero over
 * its prior, by the Savage-Dickey ratio of the two densities there. Left out in doubt, it would bias the dampings.
 */
function neededSigmas({ prior }: Unknown, sigma: number): number {
  if (prior.value === 0) return SIGNIFICANT_SIGMAS;
  const squared = (prior.value / prior.sigma) ** 2 + 2 * Math.log(Math.max(1, prior.sigma / sigma));
  return Math.min(SIGNIFICANT_SIGMAS, Math.sqrt(squared));
}

/** How probable it is that an optional term is there, from even odds, by the Savage-Dickey ratio at zero. */
export function inclusionProbability({ prior }: Unknown, value: number, sigma: number): number {
  const logDensityAtZero = (mean: number, spread: number): number =>
    -0.5 * (mean / spread) ** 2 - Math.log(spread);
  return 1 / (1 + Math.exp(logDensityAtZero(value, sigma) - logDensityAtZero(prior.value, prior.sigma)));
}

/** The optional terms and effects that the data do not show, by backward elimination. `widening` scales each σ. */
export function unsupported(
  fit: LikelihoodFit,
  linearisation: Linearisation,
  unknowns: readonly Unknown[],
  widening: readonly number[],
): number[] {
  const quadratic = new QuadraticFit(fit, linearisation);
  const [optional, speculative] = [indicesOf(unknowns, 'optional'), indicesOf(unknowns, 'speculative')];
  const dropped: number[] = [];
  for (;;) {
    const { step, covariance } = quadratic.optimum(pinning(fit, unknowns, [...speculative, ...dropped]));
    const support = (i: number): number => {
      const sigma = widening[i] * Math.sqrt(covariance.get(i, i));
      // A term that is in needs less than one that is out, so that it does not come and go.
      const needed = neededSigmas(unknowns[i], sigma) * (fit.point[i] === 0 ? 1 : STILL_SIGNIFICANT_SHARE);
      return significance(unknowns[i], fit.point[i] + step[i], sigma) / needed;
    };
    const weakest = least(
      optional.filter((i) => !dropped.includes(i)),
      support,
    );
    if (weakest === undefined || support(weakest) >= 1) return dropped.sort((a, b) => a - b);
    dropped.push(weakest);
  }
}
