import { range } from 'd3-array';
import { influence, type Innovations } from '../kalman/innovations.js';
import { times } from '../math/symmetric.js';
import { NormalEquations } from './least-squares.js';

/** In readings: the last one, and fading means that reach back to the slowest rigid-body mode that gusts excite. */
const MEMORIES = [1, 3, 10, 40];
export const RIDGE = 1e-9;

/** How many fading means a signal of so many components has. */
export const pastSize = (components: number): number => components * MEMORIES.length;

/** Takes one component's next value into the fading means. Those of `signals` signals may be interleaved. */
export function remember(
  means: Float64Array,
  component: number,
  value: number,
  signal = 0,
  signals = 1,
): void {
  for (let k = 0, at = pastSize(component) * signals + signal; k < MEMORIES.length; k++, at += signals)
    means[at] += (value - means[at]) / MEMORIES[k];
}

/**
 * The derivatives as they would be if the noise could have any spectrum: without all that earlier innovations explain,
 * and without the changes of σ. What is left is the answer to the commands.
 */
export function prewhitened(
  { normalised, components = new Uint8Array(normalised.length) }: Innovations,
  derivatives: readonly Float32Array[],
): Float32Array[] {
  const count = 1 + components.reduce((most, component) => Math.max(most, component), 0);
  const size = pastSize(count);
  const withPast = (visit: (index: number, past: Float64Array, weight: number) => void): void => {
    const past = new Float64Array(size);
    normalised.forEach((innovation, i) => {
      visit(i, past, influence(innovation) / innovation || 1);
      remember(past, components[i], influence(innovation));
    });
  };
  // A regression on the past for each component and derivative.
  const equations = range(count).map(() => new NormalEquations(size));
  const sums = equations.map(() => derivatives.map(() => new Float64Array(size)));
  withPast((i, past, weight) => {
    equations[components[i]].add(past, 0, weight ** -0.5);
    for (let p = 0; p < derivatives.length; p++) {
      const sum = sums[components[i]][p];
      const value = weight * derivatives[p][i];
      for (let j = 0; j < size; j++) sum[j] += value * past[j];
    }
  });
  const slopes = equations.map((each, component) => {
    each.addRidge(RIDGE);
    const inverse = each.covariance();
    return sums[component].map((sum) => Float64Array.from(times(inverse, [...sum])));
  });
  const columns = derivatives.map((column) => new Float32Array(column.length));
  withPast((i, past) => {
    for (let p = 0; p < derivatives.length; p++) {
      const slope = slopes[components[i]][p];
      let rest = derivatives[p][i];
      for (let j = 0; j < size; j++) rest -= slope[j] * past[j];
      columns[p][i] = rest;
    }
  });
  return columns;
}
