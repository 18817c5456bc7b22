import { QuadraticFit } from '../../fit/fit-uncertainty.js';
import { addOuterProduct } from '../../math/symmetric.js';
import { clamp } from '../../math/vector.js';
import { TERMS } from '../../model/terms.js';
import type { Disagreement, TermSuggestion } from '../results.js';
import type { Refinement } from './refine.js';
import { inclusionProbability, pinning, significance } from './select-terms.js';
import { SIGNIFICANT_SIGMAS, UNINFORMED_SHARE, UNPHYSICAL_SIGMAS, WORTHWHILE_GAIN } from './thresholds.js';
import { disagreements } from './uncertainty.js';
import { indicesOf, type Unknown } from './unknowns.js';

export interface Conclusion {
  /** For every tunable. */
  readonly values: readonly number[];
  /** By name. Zero for what was not fitted. */
  readonly covariance: (row: string, column: string) => number;
  /** Optional terms and effects that the data do not show. */
  readonly dropped: readonly string[];
  readonly suggestions: readonly TermSuggestion[];
  /** Where that at least doubles the variance. */
  readonly disagreements: readonly Disagreement[];
}

/** Absent terms that the data ask for, each with the shift that it would cause in all other parameters. */
function missedTerms(
  { fit, dropped, uncertainty }: Refinement,
  quadratic: QuadraticFit,
  unknowns: readonly Unknown[],
): (TermSuggestion & { index: number; shift: number[] })[] {
  const absent = [...indicesOf(unknowns, 'speculative'), ...dropped];
  const chosen = pinning(fit, unknowns, absent);
  const { step } = quadratic.optimum(chosen);
  return absent.flatMap((index) => {
    const freer = new Map([...chosen].filter(([i]) => i !== index));
    const freed = quadratic.optimum(freer);
    const value = fit.point[index] + freed.step[index];
    const sigma = uncertainty.widening[index] * Math.sqrt(freed.covariance.get(index, index));
    if (Math.abs(value) < SIGNIFICANT_SIGMAS * sigma) return [];
    const heldOutGain = quadratic.heldOutGain(chosen, freer);
    const shift = freed.step.map((move, i) => (i === index ? 0 : move - step[i]));
    return heldOutGain < WORTHWHILE_GAIN
      ? []
      : [{ name: unknowns[index].name, value, sigma, heldOutGain, index, shift }];
  });
}

/**
 * The choice of an optional term may be wrong. This is the shift in all other parameters that the other choice would
 * cause, times the root of its probability (Bayesian model averaging: Hoeting et al., 1999).
 */
function doubtOfChoice(
  { fit, dropped }: Refinement,
  quadratic: QuadraticFit,
  unknowns: readonly Unknown[],
  index: number,
  sigma: number,
): number[] {
  const pinned = pinning(fit, unknowns, [...indicesOf(unknowns, 'speculative'), ...dropped]);
  const within = quadratic.optimum(new Map([...pinned].filter(([i]) => i !== index))).step;
  const without = quadratic.optimum(new Map([...pinned, [index, -fit.point[index]]])).step;
  const value = clamp(fit.point[index] + within[index], ...(unknowns[index].bounds ?? [-Infinity, Infinity]));
  if (value === 0 || sigma === 0) return within.map(() => 0);
  const isThere = inclusionProbability(unknowns[index], value, sigma);
  const share = Math.sqrt(dropped.includes(index) ? isThere : 1 - isThere);
  return within.map((move, i) => (i === index ? 0 : share * (move - without[i])));
}

/**
 * States the uncertainty. To the fit's own it adds the evidence that the polynomial is not the aircraft: the bias that
 * any term that the data ask for would remove, even an impossible one, and what parts of the flights disagree on.
 */
export function conclude(refinement: Refinement, unknowns: readonly Unknown[]): Conclusion {
  const { fit, linearisation, uncertainty, splits, dropped, likeliest, rivalShift = [] } = refinement;
  const covariance = uncertainty.covariance.clone();
  const quadratic = new QuadraticFit(fit, linearisation);
  const missed = missedTerms(refinement, quadratic, unknowns);
  const widenBy = (shift: readonly number[]): void => addOuterProduct(covariance, shift);
  for (const { shift } of missed) widenBy(shift);

  // Where the answer to gusts, or a rival maximum, gives other values, σ is at least half their distance.
  for (const way of [fit.point.map((x, i) => (likeliest?.[i] ?? x) - x), rivalShift])
    widenBy(fit.point.map((_, i) => (way[i] ?? 0) / 2));

  // A kept term that the flights have narrowed is not in doubt, even where a common scale brings zero within its σ.
  const sigmas = covariance.diag().map(Math.sqrt);
  const isInDoubt = (index: number): boolean =>
    dropped.includes(index)
      ? !missed.some((term) => term.index === index)
      : sigmas[index] > UNINFORMED_SHARE * unknowns[index].prior.sigma;
  for (const index of indicesOf(unknowns, 'optional').filter(isInDoubt))
    widenBy(doubtOfChoice(refinement, quadratic, unknowns, index, sigmas[index]));

  const absent = [...indicesOf(unknowns, 'speculative'), ...dropped];
  const excesses = disagreements(fit, linearisation, uncertainty, splits, absent);
  const growth = excesses.map(({ variance }, i) =>
    Math.sqrt(1 + (variance && variance / covariance.get(i, i))),
  );
  covariance.mulRowVector(growth).mulColumnVector(growth);

  const suggestions = missed.filter(({ index, value, sigma }) => {
    const unknown = unknowns[index];
    const isPossible = Math.abs(value) < UNPHYSICAL_SIGMAS * unknown.prior.sigma;
    return (
      unknown.term === 'speculative' &&
      isPossible &&
      significance(unknown, value, sigma) >= SIGNIFICANT_SIGMAS
    );
  });
  const indexOf = (name: string): number => unknowns.findIndex((unknown) => unknown.name === name);
  return {
    values: fit.values(),
    covariance: (row, column) => {
      const [i, j] = [indexOf(row), indexOf(column)];
      return i < 0 || j < 0 ? 0 : covariance.get(i, j);
    },
    dropped: dropped.map((i) => unknowns[i].name),
    suggestions: suggestions
      .map(({ name, value, sigma, heldOutGain }) => ({ name, value, sigma, heldOutGain }))
      .sort((a, b) => b.heldOutGain - a.heldOutGain),
    disagreements: unknowns.flatMap(({ name }, i): Disagreement[] => {
      const { between } = excesses[i];
      return between && TERMS.has(name) && growth[i] > Math.SQRT2
        ? [{ name, between, sigmaFactor: growth[i] }]
        : [];
    }),
  };
}
