import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readPlatform } from '../../src/files/platform-file.js';
import { shippedPath } from '../../src/files/program.js';
import { starterPrior } from '../../src/model/priors.js';
import { LAYOUTS, TERMS } from '../../src/model/terms.js';
import { randomPlatform } from '../support/random-airframe.js';

const distances = ({ airframe, coefficients }) =>
  coefficients.map(({ name, value }) => {
    const prior = starterPrior({ ...airframe, inertiaIsGuess: false }, name);
    return Math.abs(value - prior.value) / prior.sigma;
  });

test('every term has a finite prior, for any wing', () => {
  const size = fc.double({ min: 0.1, max: 6, noNaN: true });
  fc.assert(
    fc.property(fc.constantFrom(...LAYOUTS), size, size, (layout, wingSpanM, wingAreaM2) =>
      [...TERMS.keys()]
        .map((name) => starterPrior({ layout, wingSpanM, wingAreaM2 }, name))
        .every(({ value, sigma }) => Number.isFinite(value + sigma) && sigma > 0),
    ),
    { seed: 1, numRuns: 30 },
  );
});

test('the lift slope tends to 2π for a long wing and to π A / 2 for a slender one', () => {
  const slope = (aspectRatio) =>
    starterPrior({ layout: 'conventional', wingSpanM: 1, wingAreaM2: 1 / aspectRatio }, 'CFz_alpha').value;
  expect(slope(1e5)).toBeCloseTo(-2 * Math.PI, 3);
  expect(slope(0.1)).toBeCloseTo(-0.05 * Math.PI, 3);
});

test("the thesis's airframe and random ones lie within about 2σ", async () => {
  expect(
    Math.max(...distances(await readPlatform(shippedPath('platforms/thesis-nominal.yaml')))),
  ).toBeLessThan(2);
  for (let seed = 0; seed < 30; seed++) expect(Math.max(...distances(randomPlatform(seed)))).toBeLessThan(2);
});

test.each(LAYOUTS)('the starter file for a %s airframe holds these priors', async (layout) => {
  const { airframe, coefficients } = await readPlatform(shippedPath(`platforms/starter-${layout}.yaml`));
  expect(airframe.layout).toBe(layout);
  for (const { name, value, sigma } of coefficients) {
    const prior = starterPrior(airframe, name);
    expect([name, value, sigma]).toEqual([
      name,
      Number(prior.value.toPrecision(3)),
      Number(prior.sigma.toPrecision(3)),
    ]);
  }
});
