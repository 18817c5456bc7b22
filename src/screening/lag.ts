import { greatest, range } from 'd3-array';
import { CELL_S } from './signals.js';

/** Clock offsets are sought this far either way. */
const FURTHEST_LAG_S = 60;

/** How well a signal follows a response, when it is taken so many cells later. From -1 to 1. */
export type Correlation = (lagCells: number) => number;

const filled = (signal: Float64Array): Float64Array => signal.map((value) => value || 0);

function laggedProduct(fixed: Float64Array, moved: Float64Array, lagCells: number): number {
  let sum = 0;
  const end = Math.min(fixed.length, fixed.length - lagCells);
  for (let cell = Math.max(0, -lagCells); cell < end; cell++) sum += fixed[cell] * moved[cell + lagCells];
  return sum;
}

/** What is left of a signal once unit-length, mutually orthogonal signals have explained what they can. */
export function unexplained(signal: Float64Array, basis: readonly Float64Array[]): Float64Array {
  const rest = filled(signal);
  for (const direction of basis) {
    const amount = laggedProduct(direction, rest, 0);
    for (let cell = 0; cell < rest.length; cell++) rest[cell] -= amount * direction[cell];
  }
  return rest;
}

/** Gram-Schmidt. A signal that adds nothing becomes zeros. */
export function orthonormal(signals: readonly Float64Array[]): Float64Array[] {
  const basis: Float64Array[] = [];
  for (const signal of signals) {
    const rest = unexplained(signal, basis);
    const length = Math.sqrt(laggedProduct(rest, rest, 0));
    basis.push(rest.map((value) => (length > 1e-9 ? value / length : 0)));
  }
  return basis;
}

/**
 * Partial correlation with the last signal of an orthonormal basis, the others being causes to allow for. Signals must
 * have zero mean. Cells that a lag pushes out count as misses, so a far lag cannot win on a short overlap.
 */
export function correlation(basis: readonly Float64Array[], signal: Float64Array): Correlation {
  const moved = filled(signal);
  const power = laggedProduct(moved, moved, 0);
  const known = new Map<number, number>();
  const compute: Correlation = (lagCells) => {
    const parts = basis.map((direction) => laggedProduct(direction, moved, lagCells));
    const left = parts.slice(0, -1).reduce((rest, part) => rest - part * part, power);
    return left > 1e-12 ? parts[parts.length - 1] / Math.sqrt(left) : 0;
  };
  return (lagCells) => {
    const value = known.get(lagCells) ?? compute(lagCells);
    known.set(lagCells, value);
    return value;
  };
}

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
