import { mean, range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { rowOf } from '../../src/flight/series.js';
import { overlaid } from '../../src/model/given.js';
import { navigate } from '../../src/replay/navigate.js';
import { Navigator } from '../../src/navigation/navigator.js';
import { replay } from '../../src/navigation/input/samples.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';
import { simulateFlight } from '../../src/simulate/simulate.js';
import {
  attitudeErrorNedRad,
  largestErrorM,
  positionErrorNedM,
  rmsEulerErrorsDeg,
  withoutRows,
} from '../support/track-errors.js';

const platform = overlaid(DEMO_PLATFORM, {
  sensors: { gnss: { delayS: 0.15 } },
  states: { imuGaussMarkov: 'estimate' },
});
const fly = (scenario) =>
  simulateFlight(platform, {
    durationS: 130,
    imuRateHz: 50,
    ppk: false,
    windNedMps: [3, -2, 0],
    ...scenario,
  });
const { flight, truth } = fly({ gnssRateHz: 5 });

function stream(log, options) {
  const navigator = new Navigator(platform, options);
  const solutions = [];
  replay(log, [-Infinity, Infinity], (sample) => solutions.push(...navigator.push(sample)));
  return [...solutions, ...navigator.finish()];
}

describe.each(['vdm', 'ins', 'dead-reckoning'])('the %s filter', (filter) => {
  it('takes nothing from fixes inside or after an outage', () => {
    const outageS = [60, 100];
    const upToEnd = (log) => {
      const track = navigate(platform, log, { filter, outageS });
      return [track.latitudeRad, track.eulerRad[2]].map((column) =>
        column.filter((_, row) => track.timeS[row] <= outageS[1]),
      );
    };
    expect(upToEnd({ ...flight, gnss: withoutRows(flight.gnss, (timeS) => timeS >= outageS[0]) })).toEqual(
      upToEnd(flight),
    );
  });

  it('errs by about the σ that it predicts', () => {
    const ratios = range(8).map((seed) => {
      const run = fly({ seed });
      const track = navigate(platform, run.flight, { filter, outageS: [70, 130] });
      const last = track.timeS.length - 1;
      const over = (errors, sigmas) =>
        mean(errors, (error, axis) => (error / rowOf(sigmas, last)[axis]) ** 2);
      return [
        over(positionErrorNedM(track, run.truth, last), track.positionSigmaNedM),
        over(attitudeErrorNedRad(track, run.truth, last), track.attitudeSigmaNedRad),
      ];
    });
    for (const part of [0, 1]) {
      const rms = Math.sqrt(mean(ratios, (ratio) => ratio[part]));
      expect(rms).toBeGreaterThan(1 / 1.5);
      expect(rms).toBeLessThan(1.5);
    }
  });

  it('ignores jumps of the receiver, and finds it again after an outage', () => {
    const latitudeRad = flight.gnss.latitudeRad.map(
      (value, row) => value + (row % 97 < 3 && row > 90 ? 1e-5 : 0),
    );
    const track = navigate(
      platform,
      { ...flight, gnss: { ...flight.gnss, latitudeRad } },
      { filter, outageS: [50, 100] },
    );
    expect(largestErrorM(track, truth, [15, 50])).toBeLessThan(3);
    expect(largestErrorM(track, truth, [110, 130])).toBeLessThan(3);
  });
});

describe('the navigator', () => {
  it('aligns on the ground, and hands over to the VDM only in the air', () => {
    const run = fly({ groundS: 40, durationS: 70 });
    const solutions = stream(run.flight);
    expect(solutions[0].timeS).toBeLessThan(2);
    expect(solutions.find(({ filter }) => filter === 'vdm').timeS).toBeGreaterThan(44);
    expect(solutions.at(-1).filter).toBe('vdm');
    expect(Math.max(...rmsEulerErrorsDeg(navigate(platform, run.flight), run.truth, [85, 110]))).toBeLessThan(
      0.6,
    );
  });

  it('falls back on the INS when the commands stop', () => {
    const commands = new Map(
      [...flight.commands].map(([name, series]) => [name, withoutRows(series, (timeS) => timeS > 60)]),
    );
    const solutions = stream({ ...flight, commands });
    expect([55, 80].map((timeS) => solutions.find((solution) => solution.timeS > timeS).filter)).toEqual([
      'vdm',
      'ins',
    ]);
    expect(largestErrorM(navigate(platform, { ...flight, commands }), truth, [15, 130])).toBeLessThan(5);
  });

  it('keeps its attitude when the IMU fails, and starts without one', () => {
    const failing = navigate(platform, { ...flight, imu: withoutRows(flight.imu, (timeS) => timeS > 60) });
    for (const track of [failing, navigate(platform, flight, { without: ['imu'] })]) {
      expect(track.timeS.at(-1)).toBeGreaterThan(129);
      expect(Math.max(...rmsEulerErrorsDeg(track, truth, [65, 130]))).toBeLessThan(2.5);
    }
  });

  it('works from fixes without velocity', () => {
    const track = navigate(platform, { ...flight, gnss: { ...flight.gnss, velocityNedMps: undefined } });
    expect(Math.max(...rmsEulerErrorsDeg(track, truth, [60, 130]))).toBeLessThan(0.6);
  });

  it('holds the coefficients in an outage only if asked to', () => {
    const unsure = {
      ...platform,
      coefficients: platform.coefficients.map((each) => ({ ...each, sigma: 0.1 * Math.abs(each.value) })),
    };
    const [held, free] = ['hold-in-outage', 'estimate'].map((coefficientMode) =>
      navigate({ ...unsure, coefficientMode }, flight, { outageS: [60, 130] }),
    );
    const before = held.timeS.findIndex((timeS) => timeS > 60);
    expect(held.latitudeRad[before]).toBe(free.latitudeRad[before]);
    expect(held.positionSigmaNedM[0].at(-1)).toBeGreaterThan(free.positionSigmaNedM[0].at(-1));
  });

  it.each([
    [{ filter: 'ins', without: ['imu'] }, /cannot run without an IMU/],
    [{ windowS: [500, 600] }, /could not align/],
    [{ outageS: [0, 50] }, /could not align/],
    [{ outageS: [-200, -20] }, /lies outside the track/],
  ])('refuses %j', (options, message) => expect(() => navigate(platform, flight, options)).toThrow(message));

  it('refuses a log without its channels', () => {
    expect(() => navigate(platform, { ...flight, commands: new Map() })).toThrow(
      /no command channel "throttle"/,
    );
  });
});
