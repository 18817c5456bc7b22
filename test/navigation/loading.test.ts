import { expect, test } from 'vitest';
import { Tracker } from '../../src/live/tracker.js';
import { withLoading } from '../../src/model/with-loading.js';
import { replay } from '../../src/navigation/input/samples.js';
import { Navigator } from '../../src/navigation/navigator.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';
import { equipped } from '../support/equipped.js';
import { shortCase } from '../support/simulated-case.js';

function flown(truth, scenario = {}) {
  const { platform, simulations } = shortCase({ ppk: false, ...scenario }, truth);
  const sensors = { ...DEMO_PLATFORM.sensors, mag: platform.sensors.mag };
  return (aircraft, options?) => {
    const navigator = new Navigator({ ...aircraft, sensors, coefficientMode: 'fixed' }, options);
    replay(simulations[0].flight, [-Infinity, Infinity], (sample) => navigator.push(sample));
    return { found: navigator.loading(), codes: navigator.findings().map(({ code }) => code) };
  };
}

const exact = {
  ...DEMO_PLATFORM,
  coefficients: DEMO_PLATFORM.coefficients.map((each) => ({ ...each, sigma: 0 })),
};

test('a loading that nobody stated is found, and one that was stated is borne out', () => {
  const loading = { massKg: 1.2 * exact.airframe.massKg, centreOfMassShiftM: [0.015, 0, 0] };
  const navigate = flown(withLoading(exact, loading));
  const untold = navigate(exact);
  expect(untold.codes).toContain('loading-differs');
  expect(Math.abs(untold.found.massKg.value / loading.massKg - 1)).toBeLessThan(0.1);
  expect(Math.abs(untold.found.shiftM.value - 0.015)).toBeLessThan(0.004);
  const told = navigate(exact, { loading });
  expect(told.found.differs).toBe(false);
  expect(Math.abs(told.found.shiftM.value)).toBeLessThan(0.004);
});

test('flaps beyond the positions that were calibrated are learnt, and named', () => {
  const truth = equipped(exact, { flap: 'own' });
  const navigate = flown(truth, { durationS: 150 });
  const spread = (mean, max = mean) => ({ mean, sigma: 0.02, min: 0, max });
  const envelope = (flap) => ({ airspeedMps: spread(17), alphaRad: spread(0.05), betaRad: spread(0), flap });
  const ignorant = truth.coefficients.map((each) =>
    each.name.includes('flap') ? { ...each, value: 0 } : each,
  );
  const unflown = navigate({ ...truth, coefficients: ignorant, envelope: envelope(spread(0)) });
  expect(unflown.codes).toContain('unflown-position');
  expect(unflown.codes).not.toContain('loading-differs');
  expect(navigate({ ...truth, envelope: envelope(spread(0.5, 1)) }).codes).not.toContain('unflown-position');
});

test('live navigation names another loading in flight, once, and again at the end', () => {
  const truth = withLoading(exact, {
    massKg: 1.2 * exact.airframe.massKg,
    centreOfMassShiftM: [0.015, 0, 0],
  });
  const { platform, simulations } = shortCase({ ppk: false }, truth);
  const sensors = { ...DEMO_PLATFORM.sensors, mag: platform.sensors.mag };
  const told = [];
  const audience = { tell: ({ code }) => /^loading/.test(code) && told.push(code), keep() {}, show() {} };
  const tracker = new Tracker({ ...exact, sensors, coefficientMode: 'fixed' }, undefined, {}, audience);
  replay(simulations[0].flight, [-Infinity, Infinity], (sample) => tracker.push(sample));
  expect(told).toEqual(['loading-differs']);
  tracker.finish();
  expect(told).toEqual(['loading-differs', 'loading-differs']);
});
