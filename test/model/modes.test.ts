import fc from 'fast-check';
import { expect, test } from 'vitest';
import { flightModes } from '../../src/model/modes.js';
import { linearise, MOTION_STATES, trimLevelFlight } from '../../src/model/trim.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';
import { randomPlatform } from '../support/random-airframe.js';
import { withCoefficients } from '../support/with-coefficients.js';

function analysed(platform) {
  const trim = trimLevelFlight(platform, 18, 1.2);
  const modes = Object.fromEntries(flightModes(platform, trim).map((mode) => [mode.name, mode]));
  return { modes, d: linearise(platform, trim) };
}

test('the modes are near their classical approximations', () => {
  const { modes, d } = analysed(DEMO_PLATFORM);
  const near = (value, expected, share) => expect(Math.abs(value / expected - 1)).toBeLessThan(share);
  near(
    modes['short period'].frequencyRadps,
    Math.sqrt(d('w', 'w') * d('q', 'q') - d('q', 'w') * d('w', 'q')),
    0.02,
  );
  near(modes.roll.timeConstantS, -1 / d('p', 'p'), 0.05);
  near(
    modes['Dutch roll'].frequencyRadps,
    Math.sqrt(d('v', 'v') * d('r', 'r') - d('r', 'v') * d('v', 'r')),
    0.12,
  );
  near(modes.phugoid.periodS, (Math.PI * Math.SQRT2 * 18) / 9.81, 0.5);
});

test('the spiral is stable exactly when dihedral outweighs weathercock stability', () => {
  expect(analysed(withCoefficients(DEMO_PLATFORM, { CMx_beta: -0.02 })).modes.spiral.stable).toBe(false);
  expect(analysed(withCoefficients(DEMO_PLATFORM, { CMx_beta: -0.12 })).modes.spiral.stable).toBe(true);
});

test('overdamped and diverging modes keep their names', () => {
  const overdamped = analysed(withCoefficients(DEMO_PLATFORM, { CMy_alpha: -0.1, CMy_q: -35 })).modes;
  expect(overdamped['short period'].dampingRatio).toBeGreaterThan(1);
  expect(overdamped['short period'].periodS).toBeUndefined();
  expect(overdamped.phugoid.frequencyRadps).toBeLessThan(0.6);
  const tailless = analysed(withCoefficients(DEMO_PLATFORM, { CMz_beta: -0.08 })).modes;
  expect([tailless['Dutch roll'].stable, tailless.roll.stable]).toEqual([false, true]);
  expect(analysed(withCoefficients(DEMO_PLATFORM, { CMx_p: 0.44 })).modes.roll.stable).toBe(false);
});

test('on any airframe, the five modes account for all eight roots', () => {
  fc.assert(
    fc.property(fc.nat(1000), (seed) => {
      const { modes, d } = analysed(randomPlatform(seed));
      const pairs = ['short period', 'phugoid', 'Dutch roll'].map(
        (name) => -2 * modes[name].dampingRatio * modes[name].frequencyRadps,
      );
      const trace = MOTION_STATES.reduce((sum, state) => sum + d(state, state), 0);
      expect(
        pairs.reduce((sum, pair) => sum + pair, modes.roll.realPerS + modes.spiral.realPerS),
      ).toBeCloseTo(trace, 6);
      expect(modes['short period'].frequencyRadps).toBeGreaterThan(3 * modes.phugoid.frequencyRadps);
    }),
    { seed: 1, numRuns: 25 },
  );
});
