import { range } from 'd3-array';
import { expect, test } from 'vitest';
import { inTurn } from '../../src/fit/experiments.js';
import { LikelihoodFit } from '../../src/fit/likelihood-fit.js';
import { seededRandom } from '../../src/math/random.js';
import { uncertaintyOf } from '../../src/steps/3-parameters/uncertainty.js';

// What the fit does where its prior or its polynomial is wrong, or it has not finished.

const linear = (name, value, sigma, traits) => ({
  name,
  scale: 'linear',
  prior: { value, sigma },
  ...traits,
});

function fitted(parameters, residuals, blocks = 20) {
  const run = (values) => {
    const normalised = Float64Array.from(residuals(values));
    return { normalised, sigmas: normalised.map(() => 1) };
  };
  const [fit, experiments] = [new LikelihoodFit(parameters), inTurn([{ blocks, run }])];
  for (let iteration = 0; iteration < 12; iteration++) fit.improve(experiments, fit.linearise(experiments));
  return { fit, experiments, linearisation: fit.linearise(experiments) };
}

test('a prior with heavy tails gives way to data that are far outside it', () => {
  const valueWith = (heavyTails) =>
    fitted(
      [linear('a', 0, 1, { heavyTails })],
      ([a]) => range(4).map(() => (10 - a) / 2.6),
      1,
    ).fit.values()[0];
  expect(valueWith(false)).toBeLessThan(4.5);
  expect(valueWith(true)).toBeGreaterThan(9);
});

test('derivatives from an earlier point give the score of a linear model exactly', () => {
  const { fit, experiments, linearisation } = fitted([linear('a', 0, 1)], ([a]) => [1 - a, 2 - 3 * a], 1);
  fit.point = [0.1];
  const moved = { ...experiments };
  expect(fit.rescore(moved, linearisation).blocks[0].score[0]).toBeCloseTo(0.9 + 3 * 1.7, 3);
});

test.each([
  { slopes: [2, 2], sigma: 0.012, named: [] },
  { slopes: [1.8, 2.2], sigma: 0.15, named: ['CFy_p'] },
])('σ grows with the scatter from flight to flight: $slopes', ({ slopes, sigma, named }) => {
  const random = seededRandom(2);
  const readings = range(4000).map((k) => slopes[Math.floor(k / 2000)] + 0.3 * random.normal());
  const { fit, linearisation } = fitted([linear('CFy_p', 0, 2)], ([a]) =>
    readings.map((each) => (each - a) / 0.3),
  );
  const flights = range(20).map((block) => (block < 10 ? 'first' : 'second'));
  const { covariance, disagreements } = uncertaintyOf(fit, linearisation, flights);
  expect(Math.sqrt(covariance('CFy_p', 'CFy_p')) / sigma).toBeCloseTo(1, 0);
  expect(disagreements.map(({ name }) => name)).toEqual(named);
});

test('σ covers the way that an unfinished fit has still to go', () => {
  const run = ([a]) => ({
    normalised: new Float64Array(400).fill(3 - a),
    sigmas: new Float64Array(400).fill(1),
  });
  const fit = new LikelihoodFit([linear('a', 0, 10)], [2]);
  const { covariance, corrections } = uncertaintyOf(fit, fit.linearise(inTurn([{ blocks: 20, run }])), []);
  expect(Math.sqrt(covariance('a', 'a'))).toBeCloseTo(1 - corrections.get('a'), 1);
});
