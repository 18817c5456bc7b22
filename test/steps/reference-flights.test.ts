import { median } from 'd3-array';
import { beforeAll, describe, expect } from 'vitest';
import { seededRandom } from '../../src/math/random.js';
import { navigate } from '../../src/replay/navigate.js';
import { RELATIVE_SPREAD } from '../../src/sensitivity/load-error.js';
import { evaluateOutages } from '../../src/steps/4-outage/outage.js';
import { calibrateCase, MAIN_TERMS, MAIN_WING_TERMS } from '../support/calibrate-case.js';
import { referenceCase } from '../support/reference-flights.js';
import { describeWithData } from '../support/shared-data.js';
import { slowTest } from '../support/slow.js';
import { largestErrorM, rmsEulerErrorsDeg, withoutRows } from '../support/track-errors.js';

async function calibrated(folder) {
  const made = await referenceCase(folder);
  return { ...made, ...calibrateCase(made) };
}

describeWithData('the independently simulated flights', () => {
  const names = ['topo', 'trainer', 'wing'];
  const cases = {};
  beforeAll(async () => {
    for (const name of names) cases[name] = await calibrated(`simulated/${name}`);
  }, 900_000);

  describe.each([
    { name: 'topo', terms: MAIN_TERMS, share: 0.03, vdmM: 30, insM: 135 },
    { name: 'trainer', terms: MAIN_TERMS, share: 0.025, vdmM: 50, insM: 450 },
    { name: 'wing', terms: MAIN_WING_TERMS, share: 0.03, vdmM: 100, insM: 990 },
  ])('$name', ({ name, terms, share, ...limits }) => {
    slowTest('gives the main coefficients, with a small σ', () => {
      const { coefficients, truth } = cases[name];
      for (const term of terms)
        expect(Math.abs(coefficients[term].value / truth.coefficients[term] - 1), term).toBeLessThan(share);
      expect(
        median(terms, (term) => Math.abs(coefficients[term].sigma / coefficients[term].value)),
      ).toBeLessThan(0.05);
    });

    slowTest.each(['vdm', 'ins'])('keeps the %s filter near the truth for three minutes', (filter) => {
      const { parameters, flights, tracks } = cases[name];
      const endS = tracks[1].timeS.at(-1);
      const track = navigate(parameters.platform, flights[1].flight, { filter, outageS: [endS - 180, endS] });
      expect(largestErrorM(track, tracks[1], [endS - 180, endS])).toBeLessThan(limits[`${filter}M`]);
    });
  });

  slowTest('hold nine in ten true coefficients within 3σ', () => {
    const covered = Object.values(cases).flatMap(({ truth, coefficients }) =>
      Object.entries(truth.coefficients).map(
        ([term, value]) => Math.abs(coefficients[term].value - value) < 3 * coefficients[term].sigma,
      ),
    );
    expect(covered.filter(Boolean).length / covered.length).toBeGreaterThan(0.9);
  });

  slowTest("keep trainer's heading through its first turn with a wrong model and no compass", () => {
    const { parameters, flights, tracks } = cases.trainer;
    const startS = tracks[1].timeS[0];
    for (let seed = 1; seed <= 40; seed++) {
      const random = seededRandom(seed);
      const coefficients = parameters.platform.coefficients.map((each) => ({
        ...each,
        value: each.value + RELATIVE_SPREAD * Math.abs(each.value) * random.normal(),
      }));
      const wrong = { ...parameters.platform, coefficients, coefficientMode: 'fixed' };
      const track = navigate(wrong, flights[1].flight, { windowS: [startS, startS + 60] });
      const [, , yawDeg] = rmsEulerErrorsDeg(track, tracks[1], [startS + 50, startS + 60]);
      expect(yawDeg, `seed ${seed}`).toBeLessThan(8);
    }
  });

  slowTest("give topo's antenna and attitude", () => {
    const { references, truth, tracks } = cases.topo;
    references.platform.sensors.gnss.leverArmBodyM.forEach((m, axis) =>
      expect(Math.abs(m - truth.gnss_lever_arm_m[axis])).toBeLessThan(0.03),
    );
    references.flights.forEach(({ track }, i) =>
      expect(Math.hypot(...rmsEulerErrorsDeg(track, tracks[i]))).toBeLessThan(0.1),
    );
  });

  slowTest("give topo's attitude without the IMU as well as the thesis does", () => {
    const { parameters, flights, tracks } = cases.topo;
    flights.forEach(({ flight }, i) => {
      const track = navigate(parameters.platform, flight, { without: ['imu'] });
      const errorsDeg = rmsEulerErrorsDeg(track, tracks[i], [tracks[i].timeS[0] + 60, Infinity]);
      [0.69, 0.97, 1.61].forEach((limit, axis) => expect(errorsDeg[axis]).toBeLessThan(limit));
    });
  });
});

describeWithData('the real flight', () => {
  let thor, outage;
  beforeAll(async () => {
    thor = await calibrated('real/thor75');
    outage = evaluateOutages(
      thor.parameters.platform,
      thor.calibration.outage,
      thor.references,
      thor.flights,
    ).flights.find(({ name }) => name === 'evaluation');
  });

  slowTest('gives a physical model, and does not claim to know the rudder', () => {
    const { CFz_alpha, CMx_p, CMy_q, CMx_aileron, CMy_elevator, CMz_rudder } = thor.coefficients;
    expect(Math.abs(CFz_alpha.value + 4.75)).toBeLessThan(1.25);
    expect([CMx_p, CMy_q, CMx_aileron, CMy_elevator].map(({ value }) => Math.sign(value))).toEqual([
      -1, -1, 1, 1,
    ]);
    expect(CMz_rudder.status).not.toBe('identified');
  });

  slowTest('errs by about its σ, and puts that down to the wind', () => {
    const { vdm, budget, outageUsedToCalibrate } = outage;
    expect(outageUsedToCalibrate).toBe(false);
    expect(vdm.maxHorizontalErrorM).toBeLessThan(600);
    expect(vdm.maxErrorM / vdm.maxSigmaM).toBeGreaterThan(0.25);
    expect(vdm.maxErrorM / vdm.maxSigmaM).toBeLessThan(3);
    expect(budget.windM).toBeGreaterThan(budget.remainderM);
  });

  slowTest.each(['vdm', 'ins'])(
    "has step 4's %s error when navigated without the fixes from the outage on",
    (filter) => {
      const { flight, windowS } = thor.flights[1];
      const gnss = withoutRows(flight.gnss, (timeS) => timeS >= outage.outageS[0]);
      const track = navigate(
        thor.parameters.platform,
        { ...flight, gnss },
        { filter, windowS, outageS: outage.outageS },
      );
      expect(largestErrorM(track, thor.references.flights[1].track, outage.outageS)).toBeCloseTo(
        outage[filter].maxErrorM,
        6,
      );
    },
  );
});
