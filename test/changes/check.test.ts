import { expect, test } from 'vitest';
import { check } from '../../src/changes/check.js';
import { overlaid } from '../../src/model/given.js';
import { withLoading } from '../../src/model/with-loading.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';
import { simulateFlight } from '../../src/simulate/simulate.js';
import { equipped } from '../support/equipped.js';
import { slowTest } from '../support/slow.js';

const platform = { ...DEMO_PLATFORM, sensors: { ...DEMO_PLATFORM.sensors, mag: undefined } };
const fly = (aircraft, scenario = {}) =>
  simulateFlight(aircraft, {
    ...{ route: 'mapping', durationS: 95, imuRateHz: 50, ppk: false, windNedMps: [3, -2, 0] },
    ...scenario,
  }).flight;
const LOADING = { massKg: 3.8, centreOfMassShiftM: [-0.015, 0, 0] };

test('a payload is found and measured, and is no change once it is stated', () => {
  const flight = fly(withLoading(platform, LOADING));
  const { changed, causes, flights } = check(platform, [flight]);
  const { massKg, shiftM } = flights[0].comparison;
  expect(changed).toBe(true);
  expect(causes.map(({ cause }) => cause)).toEqual(['mass', 'balance']);
  expect(Math.abs(massKg.value - LOADING.massKg)).toBeLessThan(Math.min(3 * massKg.sigma, 0.2));
  expect(shiftM.value).toBeCloseTo(-0.015, 2);
  expect(check(platform, [flight], { loading: LOADING })).toMatchObject({ changed: false, causes: [] });
});

test.each([
  [{ CMx_p: 1.6, CMx_aileron: 0.7, CMy_alpha: 0.5, CMy_q: 1.6, CMz_beta: 0.6, CMz_r: 2 }, false],
  [{ CMx_p: 2, CMy_q: 2, CMz_r: 3 }, true],
])("another aircraft's flight is a change, whether or not a cause has a name (%#)", (factors, isNameless) => {
  const other = {
    ...platform,
    coefficients: platform.coefficients.map((each) => ({
      ...each,
      value: each.value * (factors[each.name] ?? 1),
    })),
  };
  const { changed, causes, flights } = check(platform, [fly(other)]);
  expect(changed).toBe(true);
  expect([causes.length === 0, flights[0].comparison.isForeign]).toEqual([isNameless, isNameless]);
});

test('a log without a flight is refused, and not called unchanged', () => {
  expect(() => check(platform, [fly(platform, { durationS: 20 })])).toThrow(/no flight of 40 s/);
  expect(() => check(platform, [])).toThrow(/no log/);
});

slowTest('the weak one of two motors is named', () => {
  const twin = equipped(platform, { twin: true });
  const weak = overlaid(twin, { actuators: { propeller_left: { thrustScale: 0.75 } } });
  expect(check(twin, [fly(weak, { durationS: 200 })]).causes[0]).toMatchObject({
    cause: 'thrust',
    motor: 'propeller_left',
  });
});

slowTest('play is told from throw', () => {
  const loose = overlaid(platform, { actuators: { aileron: { backlash: 0.1 } } });
  expect(check(platform, [fly(loose, { durationS: 200 })]).causes[0]).toMatchObject({
    cause: 'aileron',
    fault: 'play',
  });
});

slowTest('other weather is no change, with or without a pitot and GNSS velocities', () => {
  const flights = [
    fly(platform, { turbulence: 0.1, seed: 2 }),
    fly(platform, { turbulence: 4, gustSpectrum: 'dryden', windNedMps: [-5, 3, 0], seed: 3 }),
    { ...fly(platform, { turbulence: 2, seed: 4 }), airspeed: undefined },
    fly(platform, { gnssVelocity: false, seed: 5 }),
  ];
  expect(check(platform, flights)).toMatchObject({ changed: false, causes: [] });
});
