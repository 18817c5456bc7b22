import { deviation } from 'd3-array';
import { expect, test } from 'vitest';
import { seededRandom } from '../../src/math/random.js';
import { drydenTransverse, gaussMarkov, randomWalk } from '../../src/simulate/processes.js';

const STEP_S = 0.02;
const covariance = (values, lag) =>
  values.slice(lag).reduce((sum, value, i) => sum + value * values[i], 0) / (values.length - lag);

test.each([
  ['Gauss-Markov', gaussMarkov, (times) => Math.exp(-times)],
  ['Dryden', drydenTransverse, (times) => (1 - times / 2) * Math.exp(-times)],
])('the %s process has its textbook autocovariance', (_, make, expected) => {
  const values = Array.from({ length: 400_000 }, make(seededRandom(1), 2, 1, STEP_S));
  for (const times of [0, 1, 2])
    expect(Math.abs(covariance(values, times / STEP_S) / 4 - expected(times))).toBeLessThan(0.04);
});

test('a random walk spreads with the root of time', () => {
  const ends = Array.from({ length: 1000 }, (_, seed) =>
    Array.from({ length: 200 }, randomWalk(seededRandom(seed), 3, STEP_S)).at(-1),
  );
  expect(deviation(ends) / (3 * Math.sqrt(4))).toBeCloseTo(1, 1);
});
