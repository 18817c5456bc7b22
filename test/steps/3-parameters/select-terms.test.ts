import { expect, test } from 'vitest';
import { inclusionProbability } from '../../../src/steps/3-parameters/select-terms.js';

const term = { prior: { value: 0, sigma: 1 } };

test('a term of which the data say nothing keeps its even odds', () => {
  expect(inclusionProbability(term, 0, 1)).toBeCloseTo(0.5, 12);
});

test('the odds are the ratio of the evidence with the term and without it', () => {
  const [reading, noise] = [0.25, 0.1];
  const density = (sigma) => Math.exp(-0.5 * (reading / sigma) ** 2) / sigma;
  const odds = density(Math.hypot(1, noise)) / density(noise);
  const shrinkage = 1 / (1 + noise ** 2);
  const probability = inclusionProbability(term, shrinkage * reading, noise * Math.sqrt(shrinkage));
  expect(probability).toBeCloseTo(odds / (1 + odds), 12);
});
