import { describe, expect, it } from 'vitest';
import { offsetNedM } from '../../src/earth/wgs84.js';
import { positionAt } from '../../src/flight/track.js';
import { minus, norm, scaled } from '../../src/math/vector.js';
import { LogReplay } from '../../src/replay/log-replay.js';
import { navigate } from '../../src/replay/navigate.js';
import { describeNextFlight, describeRankedOutage } from '../../src/review/explain-ranking.js';
import { rankByNavigation } from '../../src/sensitivity/rank-navigation.js';
import { largestM, replayerOf } from '../../src/sensitivity/track-shifts.js';
import { budgetOnLog, trialOnLog } from '../../src/sensitivity/trial-on-log.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';
import { simulateFlight } from '../../src/simulate/simulate.js';
import { gnssGap } from '../support/faults.js';
import { withCoefficients } from '../support/with-coefficients.js';

const SAMPLING = { samples: 8192, seed: 1 };

/** The ranking for a filter whose track moves north by a known function of the errors of three coefficients of 1. */
function ranked(northM, { sigma = 0.01, correlation, largeErrors = true } = {}) {
  const coefficients = ['CFx1', 'CFT3', 'CMx_p'].map((name) => ({ name, value: 1, sigma }));
  const platform = { coefficients, correlation };
  const asShifts = (shiftM) => [[shiftM / 2, 0, 0], [shiftM, 0, 0]]; // prettier-ignore
  const shifts = (sets) =>
    sets
      .map((set) => northM(...set.map(({ value }) => value - 1)))
      .map((m) => (isNaN(m) ? undefined : asShifts(m)));
  const slopes = [0, 1, 2].map((i) => asShifts(northM(...[0, 0, 0].with(i, 1e-9)) / 1e-9));
  const replayer = { shifts, slopes, sigmaM: 30 };
  const result = rankByNavigation({ platform, outageS: [0, 180] }, replayer, { ...SAMPLING, largeErrors });
  return { ...result.navigationOutage, rows: result.navigation };
}

describe('for a known filter', () => {
  it('gives the metres and the indices of a linear one exactly', () => {
    const { rows, usual, calibrated } = ranked((a, b) => 300 * a + 400 * b);
    expect(rows.map(({ name }) => name)).toEqual(['CFT3', 'CFx1', 'CMx_p']);
    expect(rows.map(({ usualM, calibratedM }) => [usualM, calibratedM].map(Math.round))).toEqual([
      [80, 4],
      [60, 3],
      [0, 0],
    ]);
    expect([calibrated.rmsM, usual.surrogateErrorM].map(Math.round)).toEqual([5, 0]);
    expect(usual.rmsM / 100).toBeCloseTo(1, 1);
    // The sizes of two normal numbers with correlation r have a known covariance.
    const total = (share, r = 1 - share) =>
      (1 - (2 / Math.PI) * (Math.sqrt(1 - r * r) + r * Math.asin(r))) / (1 - 2 / Math.PI);
    expect(rows[0].total).toBeCloseTo(total(0.64), 1);
    expect(rows[1].total).toBeCloseTo(total(0.36), 1);
    expect(rows[2].totalIsZero).toBe(true);
  });

  it('flies large errors only when asked, and then shows a filter that levels off', () => {
    const northM = (a) => 60 * Math.tanh(10 * a);
    const [bySlopes, flown] = [false, true].map((largeErrors) => ranked(northM, { largeErrors }));
    expect([bySlopes, flown].map(({ rows }) => Math.round(rows[0].usualM))).toEqual([120, 58]);
    expect([bySlopes.replays, bySlopes.usual]).toEqual([5, { rmsM: expect.closeTo(120, 3) }]);
    expect(describeRankedOutage(bySlopes)[0]).toMatch(/rough.*--large-errors/);
    expect(flown.usual.replayedRmsM).toBeLessThan(60);
  });

  it('sees correlated errors cancel, although each alone is not linear', () => {
    const correlation = [[1, -1, 0], [-1, 1, 0], [0, 0, 1]]; // prettier-ignore
    const northM = (a, b) => 1000 * (a + b) + 5000 * (a + b) * a;
    const { calibrated, rows } = ranked(northM, { sigma: 0.3, correlation });
    expect(calibrated.rmsM).toBeLessThan(0.01);
    expect(Math.max(...rows.map(({ calibratedM }) => calibratedM))).toBeLessThan(0.01);
    expect(ranked(northM, { sigma: 0.3 }).calibrated.rmsM).toBeGreaterThan(400);
  });

  it('says where the surrogate is rough, and where the filter diverged', () => {
    const result = ranked((a, b, c) => (c > 0.04 && a === 0 ? NaN : 10 * a + 100 * Math.sin(60 * b)));
    expect(describeRankedOutage(result).join('\n')).toMatch(
      /20% uncertain.*rough[^]*CMx_p alone made the filter diverge/,
    );
  });

  it('gives no index to a coefficient without effect, however rough the others are', () => {
    const { rows } = ranked((a, b) => 10 * a + 100 * Math.sin(60 * b));
    expect(rows.find(({ name }) => name === 'CMx_p').total).toBeLessThan(1e-12);
  });

  it('asks for another flight only where the coefficients add to the expected error', () => {
    expect(describeNextFlight(ranked((a) => 300 * a))).toContain('Navigation needs no further flight');
    const needy = ranked((a) => 400 * a, { sigma: 0.1 });
    const checked = { ...needy, calibrated: { ...needy.calibrated, replayedRmsM: 40 } };
    expect(describeNextFlight(checked)).toContain('from 50 m to 30 m at best');
    expect(needy.rows.map((row) => row.influentialAndPoorlyKnown)).toEqual([true, false, false]);
  });
});

describe('on a simulated flight', () => {
  const platform = { ...DEMO_PLATFORM, coefficientMode: 'fixed' };
  const { flight } = simulateFlight(platform, { durationS: 100, imuRateHz: 50, ppk: false });

  it('replays the shift that `navigate` gives', () => {
    const outageS = [55, 95];
    const { value } = platform.coefficients.find(({ name }) => name === 'CMx_p');
    const wrong = withCoefficients(platform, { CMx_p: 1.2 * value });
    const [right, moved] = [platform, wrong].map((each) =>
      positionAt(navigate(each, flight, { outageS }), 94.95),
    );
    const [shifts] = replayerOf(trialOnLog(platform, flight, 0, outageS)).shifts([wrong.coefficients]);
    expect(norm(shifts.at(-1))).toBeGreaterThan(1);
    expect(Math.abs(norm(shifts.at(-1)) - norm(offsetNedM(right, moved)))).toBeLessThan(0.25);
  });

  it.each(['fixed', 'hold-in-outage'])(
    'gives in one pass the slopes that finite differences do (%s)',
    (coefficientMode) => {
      const replayer = replayerOf(trialOnLog({ ...platform, coefficientMode }, flight, 0, [55, 95]));
      const { coefficients } = platform;
      const { slopes } = replayer;
      expect(largestM(replayer.shifts([coefficients])[0])).toBeLessThan(1e-3);
      const pairs = ['CMx_p', 'CMx_aileron', 'CMz_beta', 'CMy_elevator'].map((name) => {
        const i = coefficients.findIndex((each) => each.name === name);
        const step = 1e-3 * coefficients[i].value;
        const [moved] = replayer.shifts([
          coefficients.with(i, { ...coefficients[i], value: coefficients[i].value + step }),
        ]);
        return [moved.at(-1), scaled(slopes[i].at(-1), step)];
      });
      // The slopes leave out how the gains change, so they are not exact.
      for (const [flown, predicted] of pairs)
        expect(norm(minus(flown, predicted))).toBeLessThan(0.1 * norm(pairs[0][0]));
    },
  );

  it('takes the latest outage, and splits its error only where the log has fixes', () => {
    const trial = trialOnLog(platform, flight, 0);
    expect(trial.outageS.map(Math.round)).toEqual([40, 100]);
    expect(budgetOnLog(trial).totalM).toBeLessThan(40);
    expect(budgetOnLog(trialOnLog(platform, gnssGap([60, 90])(flight), 0, [60, 90]))).toBeUndefined();
  });

  it('replays only the last ten minutes before an outage late in a long flight', () => {
    const { flight: log } = simulateFlight(platform, { durationS: 680, imuRateHz: 25, ppk: false });
    const firstEpochS = (outageS) =>
      new LogReplay(platform, trialOnLog(platform, log, 0, outageS).flight).epochs[0].timeS;
    expect([[590, 610], [650, 670]].map(firstEpochS).map(Math.round)).toEqual([0, 50]); // prettier-ignore
  });

  it('refuses an outage outside the flight, and says where the flight is', () => {
    expect(() => trialOnLog(platform, flight, 0, [500, 560])).toThrow(
      /does not start in a flight\nIts flights are 0/,
    );
  });
});
