import { range, sum } from 'd3-array';
import { pooled, shifted } from '../../fit/fisher.js';
import { QuadraticFit } from '../../fit/fit-uncertainty.js';
import type { LikelihoodFit, Linearisation } from '../../fit/likelihood-fit.js';
import { addOuterProduct } from '../../math/symmetric.js';
import { TERMS } from '../../model/terms.js';
import type { Disagreement } from '../results.js';
import type { Unknown } from './unknowns.js';
import { GUST_EVIDENCE_SHARE, MODEL_SHARE } from './thresholds.js';

export interface Uncertainty {
  /** By name: what to add to the likeliest values. */
  readonly corrections: ReadonlyMap<string, number>;
  /** By name. Zero for what was not fitted. */
  readonly covariance: (row: string, column: string) => number;
  /** Where the scatter from flight to flight at least doubles the variance. */
  readonly disagreements: readonly Disagreement[];
}

const isFarFromLinear = ({ name, nuisance, felt }: Unknown): boolean =>
  !!nuisance || !!felt || name === 'CFT_onset';

/**
 * The one σ. It is that of a wider model, with every term free and noise of any spectrum: Fisher's covariance, the
 * jackknife's scatter, the step from the fit's point to that model's optimum, and a small share for the filter's time
 * step. `flights` names the flight of each block.
 */
export function uncertaintyOf(
  fit: LikelihoodFit<Unknown>,
  fresh: Linearisation,
  flights: readonly string[],
): Uncertainty {
  const { point } = fit;
  const weights = [1 - GUST_EVIDENCE_SHARE, GUST_EVIDENCE_SHARE];
  const blended = fresh.blocks.map((block, i) =>
    pooled([fresh.prewhitenedBlocks?.[i] ?? block, block], weights),
  );
  const way = point.map((x, i) => x - fresh.point[i]);
  const linearisation = { ...fresh, point, blocks: shifted(blended, way) };
  const quadratic = new QuadraticFit(fit, linearisation);
  const { covariance } = quadratic.optimum();
  const shifts = quadratic.blockShifts();
  // The likelihood trusts the modelled gusts, and the wider model not at all. The result moves up to half way, as far
  // as they differ by more than chance, which gains a half for each parameter (James-Stein shrinkage).
  const absent = range(point.length).filter((i) => fit.parameters[i].term && point[i] === 0);
  const { step, gain } = fit.step(linearisation, absent);
  const share = Math.max(0, 1 - (point.length - absent.length) / (2 * gain)) / 2;

  const correction = step.map((move, i) => (isFarFromLinear(fit.parameters[i]) ? 0 : share * move));
  const rest = fit.step(linearisation).step.map((move, i) => move - correction[i]);
  for (const shift of [...shifts, rest]) addOuterProduct(covariance, shift);
  fit.parameters.forEach(({ prior }, i) => {
    const steppingSigma = MODEL_SHARE * Math.max(Math.abs(fit.point[i]), prior.sigma);
    covariance.set(i, i, covariance.get(i, i) + steppingSigma ** 2);
  });

  // What all blocks of a flight have in common does not average out over them.
  const before = covariance.diag();
  const names = [...new Set(flights)];
  for (const name of names.length > 1 ? names : []) {
    const own = shifts.filter((_, block) => flights[block] === name);
    const total = point.map((_, i) => sum(own, (shift) => shift[i]));
    addOuterProduct(covariance, total);
  }
  const indices = new Map(fit.parameters.map(({ name }, i) => [name, i]));
  return {
    corrections: new Map(fit.parameters.map(({ name }, i) => [name, correction[i]])),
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
