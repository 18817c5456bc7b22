import { range } from 'd3-array';
import { expect, test } from 'vitest';
import { inTurn } from '../../src/fit/experiments.js';
import { withFreeNoise } from '../../src/fit/free-noise.js';
import { LikelihoodFit } from '../../src/fit/likelihood-fit.js';
import { seededRandom } from '../../src/math/random.js';
import { disagreements, uncertaintyOf } from '../../src/steps/3-parameters/uncertainty.js';

// What the fit does where its prior, its noise model or its polynomial is wrong.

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

test('with free noise, a pole is found from the input although the noise is not as modelled', () => {
  const random = seededRandom(4);
  const input = range(6000).map((k) => Math.sign(Math.sin(k / 1.7) + Math.sin(k / 11)));
  const output = [0];
  let noise = 0;
  for (const each of input)
    output.push(0.5 * output.at(-1) + each + (noise = 0.7 * noise + 0.7 * random.normal()));
  const residuals = ([pole, gain]) => input.map((each, k) => output[k + 1] - pole * output[k] - gain * each);
  const { fit, experiments, linearisation } = fitted([linear('pole', 0, 1), linear('gain', 0, 3)], residuals);
  expect(fit.values()[0]).toBeGreaterThan(0.65);
  for (let iteration = 0; iteration < 12; iteration++) {
    const fresh = iteration === 0 ? linearisation : fit.linearise(experiments);
    const { step } = fit.step(withFreeNoise(fit, experiments, fresh, 0));
    expect(fit.takeChecked(experiments, fresh, step, 1)).toBe(true);
  }
  expect(Math.abs(fit.values()[0] - 0.5)).toBeLessThan(0.04);
});

test.each([
  { slopes: [2, 2], grows: false },
  { slopes: [1.8, 2.2], grows: true },
])('σ grows to half the distance of two halves only if they disagree: $slopes', ({ slopes, grows }) => {
  const random = seededRandom(2);
  const readings = range(4000).map((k) => slopes[Math.floor(k / 2000)] + 0.3 * random.normal());
  const { fit, linearisation } = fitted([linear('a', 0, 10)], ([a]) =>
    readings.map((each) => (each - a) / 0.3),
  );
  const splits = [{ between: 'halves', isInside: (block) => block < 10 }];
  const [{ variance }] = disagreements(fit, linearisation, uncertaintyOf(fit, linearisation), splits, []);
  expect(Math.abs(Math.sqrt(variance) - (grows ? 0.19 : 0))).toBeLessThan(0.03);
});
