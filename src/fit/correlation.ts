import { mean } from 'd3-array';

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

export function centred(values: readonly number[]): Float64Array {
  const centre = mean(values) ?? 0;
  return Float64Array.from(values, (value) => value - centre);
}

export const pearson = (a: readonly number[], b: readonly number[]): number =>
  correlation(orthonormal([centred(a)]), centred(b))(0);
