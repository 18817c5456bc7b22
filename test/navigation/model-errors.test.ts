import { max, mean, median } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { norm } from '../../src/math/vector.js';
import { LogReplay } from '../../src/navigation/log-replay.js';
import { navigate } from '../../src/navigation/navigate.js';
import { trackOf } from '../../src/navigation/solution.js';
import { UNKNOWN_HEADING_RAD, WIDENING } from '../../src/navigation/thresholds.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';
import { simulateFlight } from '../../src/simulate/simulate.js';
import { all, streamGap } from '../support/faults.js';
import { largestErrorM } from '../support/track-errors.js';

const OUTAGE_S = [100, 160];
const platform = { ...DEMO_PLATFORM, coefficientMode: 'fixed' };
const fly = (seed, route = 'calibration') =>
  simulateFlight(DEMO_PLATFORM, {
    durationS: 160,
    imuRateHz: 50,
    ppk: false,
    windNedMps: [3, -2, 0],
    seed,
    route,
  });
const scaled = (factors) => ({
  ...platform,
  coefficients: platform.coefficients.map((each) => ({
    ...each,
    value: each.value * (factors[each.name] ?? 1),
  })),
});

function outage(settings, { flight, truth }, trustsModel) {
  let widening;
  const after = (navigator) => (widening = navigator.widening());
  const replay = new LogReplay(settings, { log: flight, flownS: [0, 160] });
  const solutions = replay.run('vdm', OUTAGE_S, { trustsModel, after });
  const errorM = largestErrorM(trackOf(solutions), truth, OUTAGE_S);
  const hasFallenBack = solutions.some(({ filter }) => filter !== 'vdm');
  return { errorM, hasFallenBack, overSigma: errorM / norm(solutions.at(-1).positionSigmaNedM), widening };
}

describe("the model's errors", () => {
  const flights = [1, 2, 3].map((seed) => fly(seed));
  const both = (settings) =>
    [false, true].map((trusts) => flights.map((each) => outage(settings, each, trusts)));
  const meanOf = (runs, key) => mean(runs, (run) => run[key]);

  it('stay much as they are for the right model', () => {
    const [adapting, trusting] = both(platform);
    expect(meanOf(adapting, 'errorM') / meanOf(trusting, 'errorM')).toBeCloseTo(1, 1);
    for (const { widening } of adapting) expect(widening.factor).toBeLessThan(3);
    for (const { widening } of trusting) expect(widening.factor).toBe(1);
  });

  it('are widened on the axis on which the model is wrong, so that it stays in use', () => {
    const [adapting, trusting] = both(scaled({ CMx_p: 1.3, CMx_aileron: 0.7 }));
    for (const { widening, overSigma, hasFallenBack } of adapting) {
      expect(widening).toMatchObject({ load: 'moment', axis: 0 });
      expect(overSigma).toBeLessThan(3);
      expect(hasFallenBack).toBe(false);
    }
    expect(trusting.some(({ hasFallenBack }) => hasFallenBack)).toBe(true);
  });

  it('make an error cost less that is too small to suspend the model', () => {
    const [adapting, trusting] = both(scaled({ CMx_p: 1.08, CMx_aileron: 0.92 }));
    expect(meanOf(adapting, 'errorM')).toBeLessThan(0.7 * meanOf(trusting, 'errorM'));
  });

  it('include that of the lift only for as long as a pitot tells the airspeed', () => {
    const lateWideningOfLift = (log) => {
      let largest = 0;
      const after = ({ active }) => {
        if (active.pose().timeS > 140)
          largest = Math.max(largest, active.kalman.get(active.model.modelErrors[2].excess));
      };
      new LogReplay(scaled({ CFz_alpha: 2 }), { log, flownS: [0, 160] }).run('vdm', undefined, { after });
      return largest;
    };
    const { flight } = flights[0];
    expect(lateWideningOfLift(flight)).toBeGreaterThan(0.65);
    expect(lateWideningOfLift({ ...flight, airspeed: undefined })).toBe(0);
    expect(lateWideningOfLift(streamGap('airspeed', [80, 170])(flight))).toBe(0);
  });

  /** What is added to the yawing moment's variance at each step of the VDM filter. */
  function yawExcess(settings, log) {
    const rows = [];
    const after = ({ active }) => {
      if (!active.errors) return;
      const { timeS, attitudeSigmaNedRad } = active.pose();
      const excess = active.kalman.get(active.model.modelErrors[5].excess);
      rows.push({
        timeS,
        excess,
        headingSigmaRad: attitudeSigmaNedRad[2],
        rateRadps: norm(active.rateBodyRadps()),
      });
    };
    new LogReplay(settings, { log, flownS: [0, 160] }).run('vdm', undefined, { after });
    return rows;
  }

  it('are wide in turns and narrow between them, for a wrong yaw damping', () => {
    const rows = yawExcess(scaled({ CMz_r: 2 }), flights[0].flight).filter(({ timeS }) => timeS > 100);
    const [straight, turning] = [(rate) => rate < 0.05, (rate) => rate > 0.25].map((isAt) =>
      median(rows, ({ rateRadps, excess }) => (isAt(rateRadps) ? excess : undefined)),
    );
    expect(turning).toBeGreaterThan(5 * straight);
  });

  it('change no faster in a turn than in straight flight', () => {
    const fastest = (WIDENING.largestRatio - 1) / WIDENING.timeS;
    const rates = [];
    let before;
    const after = ({ active }) => {
      if (!active.errors) return;
      const { timeS } = active.pose();
      const turning = (before?.rateRadps / WIDENING.turningRadps) ** 2;
      const parts = active.model.modelErrors.map((each) =>
        [each.steadyExcess, each.turningExcess].map((slot) => active.kalman.get(slot)),
      );
      const logFactor = ([steady, perTurning]) => Math.log(1 + steady + turning * perTurning);
      if (timeS > 40)
        rates.push(
          ...parts.map((now, i) => (logFactor(now) - logFactor(before.parts[i])) / (timeS - before.timeS)),
        );
      before = { timeS, parts, rateRadps: norm(active.rateBodyRadps()) };
    };
    const flight = { log: flights[0].flight, flownS: [0, 160] };
    new LogReplay(scaled({ CMx_p: 1.3, CMx_aileron: 0.7 }), flight).run('vdm', undefined, { after });
    expect(max(rates)).toBeGreaterThan(0.1 * fastest);
    expect(max(rates)).toBeLessThan(1.001 * fastest);
  });

  it('narrow only gradually once the first turn has shown the heading, which is no finding', () => {
    const log = { ...fly(1, 'mapping').flight, mag: undefined };
    const rows = yawExcess(platform, log);
    const foundS = rows.find(({ headingSigmaRad }) => headingSigmaRad < UNKNOWN_HEADING_RAD).timeS;
    const excessAfter = (elapsedS) => rows.find(({ timeS }) => timeS > foundS + elapsedS).excess;
    expect(excessAfter(0.1)).toBeGreaterThan(500);
    expect(excessAfter(5)).toBeGreaterThan(100);
    expect(excessAfter(60)).toBeLessThan(10);

    const said = [];
    navigate(platform, log, { windowS: [0, foundS + 30], onFinding: ({ code }) => said.push(code) });
    expect(said).toEqual([]);
  });

  const widenedIn = (log) => {
    const said = [];
    navigate(scaled({ CMx_p: 1.3, CMx_aileron: 0.7 }), log, { onFinding: (each) => said.push(each) });
    return said.filter(({ code }) => code === 'model-error-widened').map(({ message }) => message);
  };

  it('are reported when they were', () => {
    expect(widenedIn(flights[0].flight)).toEqual([expect.stringContaining('rolling moment')]);
  });

  it('are reported for each flight of a log', () => {
    const paused = all(streamGap('imu', [70, 95]), streamGap('gnss', [70, 95]));
    expect(widenedIn(paused(flights[0].flight))).toEqual([
      expect.stringMatching(/That was from \d\.\d to (69|70)\.\d s/),
      expect.stringMatching(/That was from 9\d\.\d to 1(59|60)\.\d s/),
    ]);
  });
});
