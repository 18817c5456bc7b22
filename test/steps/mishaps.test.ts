import { describe, expect, it } from 'vitest';
import { spanOf } from '../../src/flight/series.js';
import { durationS } from '../../src/flight/spans.js';
import { negativeLogLikelihood } from '../../src/kalman/innovations.js';
import { overlaid } from '../../src/model/given.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';
import { resolveLeverArms } from '../../src/steps/1-lever-arms/lever-arms.js';
import { firstTiming } from '../../src/steps/segments/first-timing.js';
import { segmentsToFit } from '../../src/steps/segments/left-out.js';
import { SegmentFilter } from '../../src/steps/segments/segment-filter.js';
import { calibrateCase, MAIN_TERMS, referencesOf, reviewCase, valuesOf } from '../support/calibrate-case.js';
import { all, gnssJump, heldFix, zeroVelocities } from '../support/faults.js';
import { mishapCase } from '../support/field-mishaps.js';
import { shortCase } from '../support/simulated-case.js';
import { slowSuite, slowTest } from '../support/slow.js';
import { largestErrorM } from '../support/track-errors.js';
import { withCoefficients } from '../support/with-coefficients.js';

const truth = valuesOf(DEMO_PLATFORM);
const spoilt = (made, spoil) => ({
  ...made,
  flights: made.flights.map((input) => ({ ...input, flight: spoil(input.flight) })),
});
const finding = ({ review }, code) => review.findings.find((each) => each.code === code);
function expectTrueModel({ coefficients, review }) {
  expect(review.passed, review.verdict).toBe(true);
  for (const name of MAIN_TERMS)
    expect(Math.abs(coefficients[name].value - truth[name]) / coefficients[name].sigma, name).toBeLessThan(
      3.5,
    );
}

describe('a flight with a loop and a stall', () => {
  const made = shortCase({
    durationS: 130,
    ppk: false,
    figures: [
      { kind: 'loop', atS: 30 },
      { kind: 'stall', atS: 102 },
    ],
  });
  const run = reviewCase(made);

  it('gives the true model, with the stall named and left out, and the loop kept', () => {
    expectTrueModel(run);
    // At 89 s an elevator input at low speed takes the wing past its stall for a moment, which may be left out too.
    const [stall, ...others] = run.parameters.leftOut.filter(({ spanS }) => spanS[0] < 87 || spanS[1] > 92);
    expect([stall.reason, others]).toEqual(['stall', []]);
    expect(stall.spanS[0]).toBeGreaterThan(102);
    expect(stall.spanS[1]).toBeLessThan(118);
    expect(finding(run, 'left-out').message).toMatch(/stall.* from 10\d\.\d to 11\d\.\d s/);
    expect(finding(run, 'command-frozen')).toBeUndefined();
  });

  it('does not blame the wind for the outage', () => {
    expect(run.review.explanations[0].text).toMatch(/^For \d+ s of the outage the model did not fit/);
    expect(finding(run, 'wind-changed')).toBeUndefined();
  });

  it('gives a finite likelihood for a model that loses lock, and a worse one', () => {
    const [segment] = segmentsToFit(run.parameters.platform, made.flights[0], run.references.flights[0]);
    const filter = new SegmentFilter(withCoefficients(run.parameters.platform, { CMx_p: -400 }), segment);
    const [sound, wild] = [truth.CMx_p, -400].map((CMx_p) => {
      const innovations = filter.innovations(withCoefficients(run.parameters.platform, { CMx_p }));
      return {
        cost: negativeLogLikelihood(innovations),
        count: innovations.sigmas.length,
        losses: filter.lostLockS.length,
      };
    });
    expect([wild.count, Number.isFinite(wild.cost)]).toEqual([sound.count, true]);
    expect(wild.cost).toBeGreaterThan(sound.cost);
    expect(wild.losses).toBeGreaterThan(10 * (sound.losses + 1));
  });

  it('finds the delay at which damping has its true sign', () => {
    const { platform } = run.references;
    const timing = firstTiming(
      platform,
      segmentsToFit(platform, made.flights[0], run.references.flights[0])[0],
      1,
    );
    const { delayS, timeConstantS } = DEMO_PLATFORM.actuators.aileron;
    expect(Math.abs(timing.delayS + timing.timeConstantS - delayS - timeConstantS)).toBeLessThan(0.03);
  });
});

slowSuite('a mission without manoeuvres, with a held fix and a jump', () => {
  const clean = shortCase({ durationS: 170, route: 'mapping', ppk: false });
  const run = reviewCase(spoilt(clean, all(heldFix([60, 85]), gnssJump([150, 162], [0, 300, 0]))));

  it('gives a model, and says which terms stay at their priors', () => {
    expectTrueModel(run);
    expect(finding(run, 'left-at-prior').message).toContain('CFT3');
    expect(run.parameters.leftOut.map(({ reason }) => reason)).toEqual(['no-gnss', 'no-gnss']);
  });

  it('names both, and keeps the false fixes out of the reference and the score', () => {
    expect(finding(run, 'gnss-gaps').message).toContain('59.0 to 85.0 s');
    expect(finding(run, 'gnss-jump').message).toMatch(/(29\d|30\d) m off.* from 150\.0 to 161\.0 s/);
    expect(largestErrorM(run.references.flights[0].track, clean.simulations[0].truth)).toBeLessThan(10);
    const [{ vdm }] = run.outages.flights;
    expect(vdm.maxErrorM).toBeLessThan(3 * vdm.maxSigmaM);
    expect(finding(run, 'outage-unscored')).toBeDefined();
  });
});

it("takes a PPK row's zero velocity for none", () => {
  const made = shortCase({ durationS: 60 });
  const [{ gnss, track }] = referencesOf(spoilt(made, zeroVelocities('ppk', [25, 35]))).flights;
  expect(gnss).toMatchObject({ source: 'ppk', rejectedS: [], gapsS: [] });
  expect(largestErrorM(track, made.simulations[0].truth)).toBeLessThan(0.3);
});

slowTest('recovers gusts that are faster than a step', () => {
  const buffeted = overlaid(DEMO_PLATFORM, {
    processNoise: { fastGustVerticalMps: 0.3, gustRollOffS: 0.05 },
  });
  const { parameters, coefficients } = calibrateCase(
    shortCase({ durationS: 70, imuRateHz: 100, ppk: false }, buffeted),
  );
  expect(Math.abs(Math.log(parameters.platform.processNoise.fastGustVerticalMps / 0.3))).toBeLessThan(0.4);
  expect(Math.abs(coefficients.CFz_alpha.value - truth.CFz_alpha)).toBeLessThan(
    3.5 * coefficients.CFz_alpha.sigma,
  );
  expect(durationS(parameters.leftOut.map(({ spanS }) => spanS))).toBe(0);
});

describe('a dead end', () => {
  const made = shortCase({ durationS: 50, ppk: false });

  it('names the flight, the time and what the data show', () => {
    const references = referencesOf(made);
    const [reference] = references.flights;
    const gnss = { ...reference.gnss, gapsS: [[8, spanOf(reference.track)[1]]] };
    expect(() => calibrateCase(made, { ...references, flights: [{ ...reference, gnss }] })).toThrow(
      /flight "calibration": no model fits the flight from \d\.\d to 50\.0 s: it shows no sound GNSS fixes from 8\.0 to .*lift coefficient of 0\.\d/,
    );
  });

  it.each([
    [{ aileron: undefined, elevator: undefined }, /no aileron and no elevator/],
    [{ elevator: undefined }, /no elevator/],
    [{ aileron: undefined, rudder: undefined }, /no aileron,/],
    [{ aileron: { channels: { elevator: 0.001 } } }, /both follow elevator alike/],
  ])('is met at once where the actuators are %j', (changes, message) => {
    const actuators = { ...made.calibration.actuators, ...changes };
    expect(() => resolveLeverArms({ ...made.calibration, actuators })).toThrow(message);
  });

  it('is not met by an aircraft that steers with its rudder', () => {
    const { propeller, elevator, rudder } = made.calibration.actuators;
    const { platform } = resolveLeverArms({
      ...made.calibration,
      actuators: { propeller, elevator, rudder },
    });
    expect(Object.keys(platform.actuators)).toEqual(['propeller', 'elevator', 'rudder']);
  });
});

// On the first, the search for the delay needs the trim terms. On the second, servo lag and roll mode change places.
slowTest.each([121, 126])(
  'a mission without manoeuvres gives the roll damping within its σ: airframe %i',
  (seed) => {
    const made = mishapCase(seed);
    const { CMx_p } = calibrateCase({ ...made, flights: made.flights.slice(0, 1) }).coefficients;
    expect(Math.abs(CMx_p.value - valuesOf(made.platform).CMx_p)).toBeLessThan(3 * CMx_p.sigma);
    expect(CMx_p.sigma).toBeLessThan(0.35);
  },
);
