import { expect, test } from 'vitest';
import { pressureAltitudeM } from '../../../src/earth/atmosphere.js';
import { airFinding, airOfFlight } from '../../../src/steps/2-reference/air-density.js';

const GAS_CONSTANT = 287.053;
const timeS = Float64Array.of(0, 1, 2);
const constant = (value) => timeS.map(() => value);

/** At 1000 m, where the standard is 281.65 K and 89875 Pa. */
function air({ pressurePa, scale, loggedK, temperatureK }) {
  const baro = {
    timeS,
    altitudeM: constant(pressurePa ? pressureAltitudeM(pressurePa) : 0),
    fromPressure: !!pressurePa,
  };
  const flight = { baro, airTemperatureK: loggedK && { timeS, values: constant(loggedK) } };
  const reference = { track: { heightM: constant(1000) }, windowS: [0, 2], baro: scale && { scale } };
  return airOfFlight({ flight, temperatureK }, reference);
}

test('a given temperature and a measured pressure give the density of the gas law', () => {
  const found = air({ pressurePa: 88000, temperatureK: 305, scale: { value: 1.1, sigma: 0.001 } });
  expect(found.densityKgpm3).toBeCloseTo(88000 / GAS_CONSTANT / 305, 3);
  expect([found.temperatureSource, found.densityRatio.sigma < 0.006]).toEqual(['given', true]);
});

test("the barometer's scale shows a hot day", () => {
  const found = air({ pressurePa: 89875, scale: { value: 281.65 / 306.65, sigma: 0.001 } });
  expect(found.temperatureSource).toBe('barometer');
  expect(Math.abs(found.temperatureK.value - 306.65)).toBeLessThan(found.temperatureK.sigma);
  expect(found.temperatureK.sigma).toBeLessThan(4);
});

test('a flight at one height falls back on the thermometer in the log', () => {
  const found = air({ pressurePa: 89875, scale: { value: 1, sigma: 0.05 }, loggedK: 301.65 });
  expect(found.temperatureSource).toBe('log');
  expect(found.temperatureK.value).toBeGreaterThan(293);
});

test('an altitude that the autopilot worked out is no thermometer, and the user is asked for one', () => {
  const found = air({ scale: { value: 0.9, sigma: 0.001 } });
  expect(found.densityRatio.value).toBeCloseTo(1, 9);
  expect(found.densityRatio.sigma).toBeGreaterThan(0.03);
  expect(airFinding({ name: 'a', air: found }).cure).toMatch(/temperature_c/);
});
