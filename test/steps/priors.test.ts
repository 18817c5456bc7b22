import { expect, test } from 'vitest';
import { asFiled } from '../../src/files/platform-file.js';
import { guessInertiaKgm2, INERTIA_GUESS_SHARE } from '../../src/model/defaults.js';
import { effectivePlatform } from '../../src/navigation/filters/effective.js';
import { physicsFindings } from '../../src/review/physics.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';
import { withPriors } from '../../src/steps/priors.js';

const guessed = (factor) => ({
  ...DEMO_PLATFORM.airframe,
  inertiaIsGuess: true,
  inertiaKgm2: Object.fromEntries(
    Object.entries(DEMO_PLATFORM.airframe.inertiaKgm2).map(([axis, value]) => [axis, factor * value]),
  ),
});
const priorsOf = (airframe, prior) =>
  withPriors(DEMO_PLATFORM, { airframe, prior, coefficients: {}, processNoise: {} }, ['CFz_alpha', 'CMy_q']);
const earlier = {
  ...DEMO_PLATFORM,
  airframe: guessed(1),
  coefficients: [{ name: 'CMy_q', value: -10, sigma: 4, sigmaGivenInertia: 0.5, status: 'identified' }],
  processNoise: { ...DEMO_PLATFORM.processNoise, gustVerticalMps: 3 },
};

test('the size of a guessed inertia only scales the priors of the moments', () => {
  const [[lift, damping], [sameLift, tripled]] = [1, 3].map(
    (factor) => priorsOf(guessed(factor)).coefficients,
  );
  expect(sameLift).toEqual(lift);
  expect([tripled.value / damping.value, tripled.sigma / damping.sigma]).toEqual([
    expect.closeTo(3),
    expect.closeTo(3),
  ]);
});

test("an earlier platform's moments carry over to a measured inertia, without the guess's σ or the day's air", () => {
  const { coefficients, processNoise } = priorsOf({ ...guessed(2), inertiaIsGuess: false }, earlier);
  expect(coefficients[1]).toMatchObject({ value: expect.closeTo(-20), sigma: expect.closeTo(1) });
  expect(processNoise).toEqual(priorsOf(guessed(1)).processNoise);
});

test('the file states the σ with the guess, and the navigator takes the one without', () => {
  const filed = asFiled(earlier);
  expect([filed, effectivePlatform(filed)].map(({ coefficients }) => coefficients[0].sigma)).toEqual([
    4, 0.5,
  ]);
});

test.each([
  ['Aerosonde', 'conventional', [11, 2.9, 0.55, 0.19], [0.824, 1.135, 1.759]],
  ['Ultra Stick 25e', 'conventional', [1.959, 1.27, 0.31, 0.25], [0.0715, 0.0864, 0.1536]],
  ['Rascal 110', 'conventional', [6.577, 2.795, 0.982, 0.35], [2.658, 2.115, 2.59]],
  ['Zagi', 'flying-wing', [1.56, 1.422, 0.259, 0.33], [0.1147, 0.0576, 0.1712]],
])(
  "the %s's published inertia is within 2σ of the guess",
  (_, layout, [massKg, wingSpanM, wingAreaM2, meanChordM], published) => {
    const { xx, yy, zz } = guessInertiaKgm2({ layout, massKg, wingSpanM, wingAreaM2, meanChordM });
    [xx, yy, zz].forEach((guess, i) =>
      expect(Math.abs(published[i] / guess - 1)).toBeLessThan(2 * INERTIA_GUESS_SHARE),
    );
  },
);

test.each([
  [{ name: 'CMy_elevator', value: 0.11, sigma: 0.04 }, []],
  [{ name: 'CMy_elevator', value: 0.005, sigma: 0.01 }, ['control-without-effect']],
  [{ name: 'CFz_alpha', value: -38, sigma: 9 }, ['lift-slope-implausible']],
])('a weakly known %j fails with %j', (coefficient, codes) => {
  const findings = physicsFindings({ ...DEMO_PLATFORM, coefficients: [{ ...coefficient, status: 'weak' }] });
  expect(findings.filter(({ severity }) => severity === 'failure').map(({ code }) => code)).toEqual(codes);
});
