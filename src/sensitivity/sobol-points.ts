import type { Random } from '../math/random.js';
import { JOE_KUO } from './direction-numbers.js';

const BITS = 32;

/** One dimension's direction numbers as 32-bit fractions, by Bratley and Fox's recurrence. */
function directionNumbers(dimension: number, count: number): number[] {
  if (dimension === 0) return Array.from({ length: count }, (_, bit) => 1 << (BITS - 1 - bit));
  const [polynomial, ...initial] = JOE_KUO[dimension - 1];
  const degree = initial.length;
  const numbers = initial.map((m, bit) => m << (BITS - 1 - bit));
  for (let bit = degree; bit < count; bit++) {
    let next = numbers[bit - degree] >>> degree;
    for (let back = 1; back <= degree; back++)
      if ((polynomial >> (degree - back)) & 1) next ^= numbers[bit - back];
    numbers.push(next);
  }
  return numbers.slice(0, count);
}

const randomBits = (random: Random): number => (random.uniform() * 2 ** BITS) | 0;

/** Matoušek's scramble: multiplies by a random lower-triangular bit matrix, which keeps the points a net. */
function scrambled(numbers: readonly number[], random: Random): number[] {
  const columns = numbers.map((_, bit) => (randomBits(random) | (1 << (BITS - 1))) >>> bit);
  return numbers.map((number) =>
    columns.reduce((sum, column, bit) => ((number >>> (BITS - 1 - bit)) & 1 ? sum ^ column : sum), 0),
  );
}

function advance(state: Uint32Array, direction: Uint32Array, point: Float64Array): void {
  for (let dimension = 0; dimension < state.length; dimension++) {
    const bits = state[dimension];
    point[dimension] = (bits + 0.5) / 0x1_0000_0000;
    state[dimension] = bits ^ direction[dimension];
  }
}

/**
 * Gives 2^`power` scrambled Sobol points, one a call, in an array that it reuses. Each coordinate is at the
 * middle of its cell, so never 0 or 1, where the normal quantile is infinite.
 */
export function sobolPoints(dimensions: number, power: number, random: Random): () => Float64Array {
  const directions = Array.from({ length: power + 1 }, () => new Uint32Array(dimensions));
  const state = new Uint32Array(dimensions);
  for (let dimension = 0; dimension < dimensions; dimension++) {
    scrambled(directionNumbers(dimension, power), random).forEach((number, bit) => {
      directions[bit][dimension] = number;
    });
    state[dimension] = randomBits(random);
  }
  const point = new Float64Array(dimensions);
  let given = 0;
  return () => {
    given++;
    // In Gray-code order, one direction number leads from each point to the next.
    advance(state, directions[BITS - 1 - Math.clz32(given & -given)], point);
    return point;
  };
}
