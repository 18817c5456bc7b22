import { least } from 'd3-array';
import { Matrix } from 'ml-matrix';
import { QuadraticFit } from '../../fit/fit-uncertainty.js';
import { clamp } from '../../math/vector.js';
import { termNamed } from '../../model/terms.js';
import type { TermSuggestion } from '../results.js';
import { indicesOf, type Refinement, type Unknown } from './refine.js';
import { NEGLIGIBLE_SHARE, SIGNIFICANT_SIGMAS, UNPHYSICAL_SIGMAS, WORTHWHILE_GAIN } from './thresholds.js';

/** No trim term is negligible: without it a filter takes the constant moment for a gyro's bias, and its heading drifts. */
const isTrim = (name: string): boolean => termNamed(name).factors.length === 0;

export interface Conclusion {
  /** For every tunable. */
  readonly values: readonly number[];
  /** By name. Zero for what was not fitted. */
  readonly covariance: (row: string, column: string) => number;
  readonly dropped: readonly string[];
  readonly suggestions: readonly TermSuggestion[];
}

/**
 * Chooses the terms and states the uncertainty. Each σ is the larger of Fisher's and the jackknife's, with noise and
 * timing marginalised. It includes the dropped terms, whose values are small but unknown, and the bias that any
 * term that the data ask for would remove, even an impossible or a negligible one.
 */
export function conclude(
  { fit, linearisation, step: taken }: Refinement,
  unknowns: readonly Unknown[],
): Conclusion {
  const [optional, speculative] = [indicesOf(unknowns, 'optional'), indicesOf(unknowns, 'speculative')];
  const quadratic = new QuadraticFit(fit, linearisation);
  const { point } = linearisation;
  // The quadratic model is poor for a noise level, so those keep their fitted values; their uncertainty still counts.
  const noise = point.flatMap((_, i): [number, number][] =>
    fit.parameters[i].scale === 'linear' ? [] : [[i, taken[i]]],
  );
  const zeroing = (
    indices: readonly number[],
    others: Iterable<[number, number]> = noise,
  ): Map<number, number> =>
    new Map([
      ...fit.atBounds().map((i): [number, number] => [i, taken[i]]),
      ...others,
      ...indices.map((i): [number, number] => [i, -point[i]]),
    ]);

  // What rests on a bound is no less uncertain for it.
  const open = new Map([...zeroing([], [])].filter(([i]) => fit.parameters[i].scale !== 'linear'));
  const priorWeights = unknowns.map(({ nuisance }) => (nuisance ? 0.01 : 1));
  const wary = new QuadraticFit(fit, linearisation, fit.priorInformation.mulRowVector(priorWeights));
  const [fisher, empirical] = [wary.optimum(open).covariance, wary.empiricalCovariance(open)];
  const widening = point.map((_, i) => Math.sqrt(Math.max(1, empirical.get(i, i) / fisher.get(i, i) || 1)));
  const covariance = fisher.clone().mulRowVector(widening).mulColumnVector(widening);

  const significance = (i: number, value: number, sigma: number): number =>
    Math.abs(value) /
    Math.max(sigma, isTrim(fit.parameters[i].name) ? 0 : NEGLIGIBLE_SHARE * fit.parameters[i].prior.sigma);
  const dropped: number[] = [];
  for (;;) {
    const { step, covariance: conditional } = quadratic.optimum(zeroing([...speculative, ...dropped]));
    const sigmas = (i: number): number =>
      significance(i, point[i] + step[i], widening[i] * Math.sqrt(conditional.get(i, i)));
    const weakest = least(
      optional.filter((i) => !dropped.includes(i)),
      sigmas,
    );
    if (weakest === undefined || sigmas(weakest) >= SIGNIFICANT_SIGMAS) break;
    dropped.push(weakest);
  }
  const chosen = zeroing([...speculative, ...dropped]);
  const { step } = quadratic.optimum(chosen);

  const everything = zeroing([]);
  const claimed = quadratic.optimum(everything).covariance;
  const seen = quadratic.empiricalCovariance(everything);
  const suggestions = [...speculative, ...dropped].flatMap((index): TermSuggestion[] => {
    const freer = new Map([...chosen].filter(([i]) => i !== index));
    const freed = quadratic.optimum(freer);
    const value = point[index] + freed.step[index];
    const sigma = Math.sqrt(
      freed.covariance.get(index, index) * Math.max(1, seen.get(index, index) / claimed.get(index, index)),
    );
    const heldOutGain = quadratic.heldOutGain(chosen, freer);
    if (Math.abs(value) < SIGNIFICANT_SIGMAS * sigma || heldOutGain < WORTHWHILE_GAIN) return [];
    const bias = Matrix.columnVector(freed.step.map((move, i) => (i === index ? 0 : move - step[i])));
    covariance.add(bias.mmul(bias.transpose()));
    const possible = Math.abs(value) < UNPHYSICAL_SIGMAS * fit.parameters[index].prior.sigma;
    if (!possible || significance(index, value, sigma) < SIGNIFICANT_SIGMAS || dropped.includes(index))
      return [];
    return [{ name: fit.parameters[index].name, value, sigma, heldOutGain }];
  });

  const values = fit
    .values(point.map((x, i) => (fit.parameters[i].scale === 'linear' ? x + step[i] : fit.point[i])))
    .map((value, i) => {
      const [low, high] = fit.parameters[i].bounds ?? [-Infinity, Infinity];
      return clamp(value, low, high);
    });
  const indexOf = (name: string): number => unknowns.findIndex((unknown) => unknown.name === name);
  return {
    values,
    covariance: (row, column) => {
      const [i, j] = [indexOf(row), indexOf(column)];
      return i < 0 || j < 0 ? 0 : covariance.get(i, j);
    },
    dropped: dropped.map((i) => unknowns[i].name),
    suggestions: suggestions.toSorted((a, b) => b.heldOutGain - a.heldOutGain),
  };
}
