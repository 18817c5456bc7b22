import { mean, median } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { DEGREE } from '../../../src/math/vector.js';
import { overlaid } from '../../../src/model/given.js';
import { DEMO_PLATFORM } from '../../../src/simulate/demo.js';
import { groupsOf, statusOf } from '../../../src/steps/3-parameters/identifiability.js';
import { evaluateOutages } from '../../../src/steps/4-outage/outage.js';
import { calibrateCase, MAIN_TERMS, valuesOf } from '../../support/calibrate-case.js';
import { shortCase } from '../../support/simulated-case.js';
import { slowSuite, slowTest } from '../../support/slow.js';

const withValues = (platform, changes) => ({
  ...platform,
  coefficients: Object.entries({ ...valuesOf(platform), ...changes }).map(([name, value]) => ({
    name,
    value,
    sigma: 0,
    status: 'identified',
  })),
});
const recovered = ({ value, sigma }, actual, mostSigma) => {
  expect(Math.abs(value - actual)).toBeLessThan(3.5 * sigma);
  expect(sigma).toBeLessThan(mostSigma);
};

describe('step 3', () => {
  const truth = withValues(DEMO_PLATFORM, { CMx1: 0.004, CFy_p: -0.3 });
  const made = shortCase({ durationS: 150 }, truth);
  const first = calibrateCase(made);
  const actual = valuesOf(truth);

  it('recovers the coefficients within their σ', () => {
    const errors = first.parameters.coefficients.map(
      ({ name, value, sigma }) => Math.abs(value - (actual[name] ?? 0)) / sigma,
    );
    expect(errors.filter((error) => error < 3).length / errors.length).toBeGreaterThan(0.9);
    expect(MAIN_TERMS.filter((name) => first.coefficients[name].status !== 'identified').length).toBeLessThan(
      2,
    );
    expect(first.parameters.converged).toBe(true);
  });

  // These limits, and those of the outage below, are under twice the errors that this flight gives.
  it('recovers the main coefficients to about one per cent', () => {
    const errorOf = (name) => Math.abs(first.coefficients[name].value / actual[name] - 1);
    expect(median(MAIN_TERMS, errorOf)).toBeLessThan(0.015);
    // The side force takes up the term that the model lacks.
    expect(
      mean(
        MAIN_TERMS.filter((name) => name !== 'CFy_beta'),
        errorOf,
      ),
    ).toBeLessThan(0.018);
  });

  it("recovers the actuators' timing, the pitot's scale and the gusts", () => {
    const { aileron, propeller } = truth.actuators;
    recovered(first.constants['command delay'], aileron.delayS, 0.003);
    recovered(first.constants['servo lag'], aileron.timeConstantS, 0.003);
    recovered(first.constants['propeller lag'], propeller.timeConstantS, 0.03);
    recovered(first.constants['airspeed scale'], truth.sensors.airspeed.scale, 0.04);
    expect(
      Math.log(first.parameters.platform.processNoise.gustVerticalMps / truth.processNoise.gustVerticalMps),
    ).toBeCloseTo(0, 0);
  });

  it('keeps the trim term that is there, drops those that are not, and suggests the missing one', () => {
    recovered(first.coefficients.CMx1, 0.004, 0.001);
    expect(first.parameters.droppedTerms).toEqual(expect.arrayContaining(['CFy1', 'CMz1']));
    expect(first.parameters.droppedEffects).toEqual(
      expect.arrayContaining(['aileron backlash', 'battery sag', 'pitot delay']),
    );
    expect(first.parameters.findings.map(({ code }) => code).join()).not.toMatch(/effects/);
    expect(first.parameters.suggestions[0].name).toBe('CFy_p');
  });

  slowTest('updates an earlier platform from two more flights, and names what moved', () => {
    const bent = withValues(truth, { CMz_beta: 1.3 * actual.CMz_beta });
    const flights = [5, 6].map((seed) => ({
      ...shortCase({ seed, durationS: 70, windNedMps: [seed - 7, 2 * seed - 11, 0] }, bent).flights[0],
      name: `flight ${seed}`,
    }));
    const { coefficients, parameters } = calibrateCase({
      calibration: { ...made.calibration, prior: first.parameters.platform },
      flights,
    });
    expect(coefficients.CMz_beta.movedSigmas).toBeGreaterThan(2);
    expect(Math.abs(coefficients.CMy_q.movedSigmas)).toBeLessThan(2);
    expect(parameters.findings.find(({ code }) => code === 'coefficients-moved').message).toContain(
      'CMz_beta',
    );
    expect(parameters.wind.map(({ windNedMps }) => Math.sign(median(windNedMps[1])))).toEqual([-1, 1]);
  });

  slowTest("finds a late pitot's delay, and still its scale", () => {
    const late = overlaid(DEMO_PLATFORM, { sensors: { airspeed: { delayS: 0.4 } } });
    const { constants } = calibrateCase({
      ...shortCase({ durationS: 200 }, late),
      calibration: made.calibration,
    });
    recovered(constants['pitot delay'], 0.4, 0.15);
    recovered(constants['airspeed scale'], late.sensors.airspeed.scale, 0.05);
  });

  it('is judged by step 4, which says that the flight also calibrated it', () => {
    const { flights, findings } = evaluateOutages(
      first.parameters.platform,
      { durationS: 180, beforeEndS: 0 },
      first.references,
      made.flights,
    );
    const [{ outageS, vdm, sweep, budget, fits, innovations, outageUsedToCalibrate }] = flights;
    const { windowS } = first.references.flights[0];
    expect([outageS, outageUsedToCalibrate]).toEqual([[windowS[0] + 40, windowS[1]], true]);
    expect(findings.map(({ code }) => code)).toEqual(['outage-shortened']);
    expect(vdm.maxErrorM).toBeLessThan(3 * vdm.maxSigmaM);
    expect(vdm.maxErrorM).toBeLessThan(34);
    expect(sweep[0].vdm.medianM).toBeLessThan(17);
    expect(sweep.map(({ durationS }) => durationS)).toEqual([60]);
    // The series holds the largest error of each second.
    expect(budget.totalM).toBeLessThanOrEqual(vdm.horizontalErrorM.at(-1));
    expect(budget.totalM).toBeGreaterThan(0.8 * vdm.horizontalErrorM.at(-1));
    expect(fits.find(({ signal }) => signal === 'roll acceleration').rSquared).toBeGreaterThan(0.9);
    for (const { normalisedVariance } of innovations)
      expect(Math.abs(Math.log(normalisedVariance))).toBeLessThan(0.5);
  });
});

describe('optional groups of states', () => {
  const exact = Object.fromEntries(
    Object.entries(valuesOf(DEMO_PLATFORM)).map(([name, value]) => [name, { value, fixed: true }]),
  );
  const estimating = (...groups) => Object.fromEntries(groups.map((group) => [group, 'estimate']));

  describe('of the actuators', () => {
    const made = shortCase({ durationS: 70 });
    const { elevator } = made.calibration.actuators;
    // The user believes in 80% of the true throw, and in a centre that is off by 0.03.
    const channels = Object.fromEntries(
      Object.entries(elevator.channels).map(([channel, weight]) => [channel, 0.8 * weight]),
    );
    const calibration = overlaid(made.calibration, {
      actuators: { elevator: { channels, shift: 0.8 * (elevator.shift - 0.03) } },
      states: estimating('actuatorScale', 'actuatorShift'),
    });

    slowTest('are recovered when the coefficients are known', () => {
      const { constants } = calibrateCase({ ...made, calibration: { ...calibration, coefficients: exact } });
      recovered(constants['elevator scale'], 1.25, 0.02);
      recovered(constants['elevator shift'], 0.03, 0.01);
    });

    slowTest('cannot be told from control power and trim when they are not', () => {
      const { constants } = calibrateCase({ ...made, calibration });
      for (const name of ['elevator scale', 'elevator shift'])
        expect(constants[name].sigma).toBeGreaterThan(0.7 * constants[name].priorSigma);
    });
  });

  slowSuite('of the mounting', () => {
    const wide = [0.3, 0.3, 0.3];
    const truth = overlaid(DEMO_PLATFORM, {
      sensors: {
        imu: { leverArmBodyM: [0.15, -0.05, 0.06], boresightRad: [2 * DEGREE, -1.5 * DEGREE, 2.5 * DEGREE] },
        airspeed: {
          leverArmBodyM: [0.2, 0.6, 0],
          boresightRad: [4 * DEGREE, 0],
          noiseSigma: 0.05,
          bias: 1,
          scale: 1.05,
        },
      },
    });
    const made = shortCase({ durationS: 120 }, truth);
    const calibration = overlaid(made.calibration, {
      sensors: {
        imu: { leverArmBodyM: [0.1, 0, 0], leverArmSigmaM: [0.05, 0.05, 0.05], boresightRad: [0, 0, 0] },
        airspeed: { leverArmBodyM: [0, 0, 0], leverArmSigmaM: wide, boresightRad: [0, 0] },
      },
      states: estimating('imuLeverArm', 'imuBoresight', 'airspeedLeverArm', 'airspeedBoresight'),
    });
    const { constants } = calibrateCase({ ...made, calibration: { ...calibration, coefficients: exact } });

    it("recover the IMU's lever-arm and boresight", () => {
      ['x', 'y', 'z'].forEach((axis, i) =>
        recovered(constants[`imu lever-arm ${axis}`], truth.sensors.imu.leverArmBodyM[i], 0.01),
      );
      ['roll', 'pitch', 'yaw'].forEach((angle, i) =>
        recovered(constants[`imu boresight ${angle}`], truth.sensors.imu.boresightRad[i], 0.5 * DEGREE),
      );
    });

    it("recover the pitot's sideways lever-arm and azimuth, but not how far ahead it is", () => {
      recovered(constants['airspeed lever-arm y'], 0.6, 0.1);
      recovered(constants['airspeed boresight azimuth'], 4 * DEGREE, 1.5 * DEGREE);
      recovered(constants['airspeed scale'], 1.05, 0.02);
      expect(constants['airspeed lever-arm x'].sigma).toBeGreaterThan(0.7 * wide[0]);
    });
  });
});

describe('identifiability', () => {
  it.each([
    [{ value: -5, sigma: 0.1 }, 'identified'],
    [{ value: -2, sigma: 0.4 }, 'weak'],
    [{ value: -4.2, sigma: 0.9 }, 'prior'],
    [{ value: -9, sigma: 0.9 }, 'weak'],
  ])('calls %j %s', (estimate, status) => expect(statusOf(estimate, { value: -4, sigma: 1 })).toBe(status));

  it('chains strong correlations into groups', () => {
    const correlation = [
      [1, 0, 0.9, -0.97],
      [0, 1, 0, 0],
      [0.9, 0, 1, 0.96],
      [-0.97, 0, 0.96, 1],
    ];
    expect(groupsOf(['a', 'b', 'c', 'd'], correlation)).toEqual([['a', 'c', 'd']]);
  });
});
