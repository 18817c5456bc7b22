import { greatest, range } from 'd3-array';
import type { Correlation } from '../fit/correlation.js';
import { CELL_S } from './signals.js';

/** Clock offsets are sought this far either way. */
const FURTHEST_LAG_S = 60;

/** The log of the factor by which a correlation shrinks the unexplained variance. It adds up over independent signals. */
export const logVarianceRatio = (correlated: number): number => -Math.log(1.001 - correlated ** 2);

export const lagsAround = (centreS: number, reachS: number, stride = 1): number[] =>
  range(Math.round((centreS - reachS) / CELL_S), Math.round((centreS + reachS) / CELL_S) + 1, stride);

interface Peak {
  readonly lagS: number;
  readonly score: number;
}

/** The best of some lags, refined by a parabola. */
export function peakOf(score: Correlation, lagsCells: readonly number[]): Peak {
  const best = greatest(lagsCells, (lag: number) => score(lag)) ?? 0;
  const [before, at, after] = [score(best - 1), score(best), score(best + 1)];
  const shift = at > before && at > after ? (before - after) / (2 * (before - 2 * at + after)) : 0;
  return { lagS: (best + shift) * CELL_S, score: at };
}

/** Looks everywhere at every `stride`th lag, then closely. */
export function widePeakOf(score: Correlation, cells: number, stride: number): Peak {
  const coarse = peakOf(score, lagsAround(0, Math.min(FURTHEST_LAG_S, 0.4 * cells * CELL_S), stride));
  return peakOf(score, lagsAround(coarse.lagS, stride * CELL_S));
}

/** Whether one fit beats another by more than chance, or a repeating flight pattern, would. */
export const clearlyBetter = (gain: number, than: number, cells: number): boolean =>
  gain > 0.3 && gain - than > Math.max(0.15, 25 / (cells * CELL_S));
