import { expect, test } from 'vitest';
import { readPlatform } from '../../src/files/platform-file.js';
import { shippedPath } from '../../src/files/program.js';
import { linearise, trimLevelFlight } from '../../src/model/trim.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';
import { withCoefficients } from '../support/with-coefficients.js';

test("the thesis's airframe trims where an independent calculation puts it", async () => {
  const trim = trimLevelFlight(await readPlatform(shippedPath('platforms/thesis-nominal.yaml')), 15, 1.225);
  expect(trim.alphaRad).toBeCloseTo(0.1721, 3);
  expect(trim.pitchRad).toBeCloseTo(trim.alphaRad, 9);
  expect(trim.actuators.elevator).toBeCloseTo(-0.00965, 4);
  expect(trim.actuators.propeller / (2 * Math.PI)).toBeCloseTo(73.72, 1);
});

test('an airframe that is out of trim slips, and holds aileron', () => {
  const trim = trimLevelFlight(withCoefficients(DEMO_PLATFORM, { CMz1: 0.0015, CMx1: 0.003 }), 17, 1.2);
  expect(trim.betaRad).toBeCloseTo(-0.0015 / 0.075, 6);
  expect(trim.actuators.aileron).toBeCloseTo(-(0.003 - 0.055 * trim.betaRad) / 0.075, 6);
});

test.each([
  ['too slow', DEMO_PLATFORM, 4],
  ['no thrust', withCoefficients(DEMO_PLATFORM, { CFT1: 0 }), 17],
  ['too little elevator', withCoefficients(DEMO_PLATFORM, { CMy1: 0.9 }), 17],
  ['no model', { ...DEMO_PLATFORM, coefficients: [] }, 17],
])('there is no trim: %s', (_, platform, speedMps) => {
  expect(trimLevelFlight(platform, speedMps, 1.2)).toBeUndefined();
});

test('the linear model has the textbook roll damping and elevator power', () => {
  const derivative = linearise(DEMO_PLATFORM, trimLevelFlight(DEMO_PLATFORM, 17, 1.2));
  const forceN = 0.5 * 1.2 * 17 ** 2 * 0.42;
  expect(derivative('p', 'p')).toBeCloseTo((forceN * 1.8 * -0.44 * 1.8) / (2 * 17) / 0.19, 5);
  expect(derivative('q', 'elevator')).toBeCloseTo((forceN * 0.24 * 0.4) / 0.22, 5);
});

test('a rudder that the flights held to one side stays there', () => {
  const crooked = withCoefficients(DEMO_PLATFORM, { CMz1: 0.0056 });
  const trim = trimLevelFlight({ ...crooked, envelope: { rudder: { mean: -0.2, sigma: 0.03 } } }, 17, 1.2);
  expect(trim.actuators.rudder).toBe(-0.2);
  expect(trim.betaRad).toBeCloseTo(0, 6);
});

test('without ailerons, the rudder holds the wings', () => {
  const actuators = { ...DEMO_PLATFORM.actuators, aileron: undefined };
  const trim = trimLevelFlight({ ...withCoefficients(DEMO_PLATFORM, { CMx1: 0.001 }), actuators }, 17, 1.2);
  expect(trim.betaRad).toBeCloseTo(0.001 / 0.055, 6);
  expect(trim.actuators.rudder).toBeCloseTo((-0.075 * trim.betaRad) / 0.028, 6);
});
