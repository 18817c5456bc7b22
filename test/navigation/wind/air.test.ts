import { describe, expect, it } from 'vitest';
import { LogReplay } from '../../../src/replay/log-replay.js';
import { navigate } from '../../../src/replay/navigate.js';
import { DEMO_PLATFORM } from '../../../src/simulate/demo.js';
import { simulateFlight } from '../../../src/simulate/simulate.js';

const platform = { ...DEMO_PLATFORM, coefficientMode: 'fixed' };
const inAir = (air) => ({ ...platform, processNoise: { ...platform.processNoise, ...air } });
const gusts = (gustMps) => ({ gustHorizontalMps: gustMps, gustVerticalMps: gustMps, gustTimeS: 4 });
const fly = (air, durationS) =>
  simulateFlight(inAir(air), { durationS, imuRateHz: 50, ppk: false, seed: 3, route: 'mapping' }).flight;

function learnt(log, filter) {
  let turbulence;
  const after = (navigator) => (turbulence = navigator.turbulence());
  new LogReplay(platform, { log, flownS: [0, 200] }).run(filter, undefined, { after });
  return turbulence;
}

describe("the day's air", () => {
  it.each([0.15, 1.2])('is learnt in flight, with gusts of %f m/s', (gustMps) => {
    const turbulence = learnt(fly(gusts(gustMps), 200), 'vdm');
    expect(Math.abs(Math.log(turbulence.gustMps / gustMps))).toBeLessThan(0.45);
  });

  it.each(['vdm', 'dead-reckoning'])('shows its slow eddies to the %s filter', (filter) => {
    const [steady, eddying] = [0.01, 1.5].map((slowGustMps) => learnt(fly({ slowGustMps }, 200), filter));
    expect(eddying.slowGustMps).toBeGreaterThan(1.8 * steady.slowGustMps);
  });

  it.each(['vdm', 'dead-reckoning'])("of the calibration has no say in the %s filter's track", (filter) => {
    const log = fly(gusts(0.8), 50);
    const [calm, rough] = [
      { ...gusts(0.02), gustRollOffS: 2, slowGustMps: 0.05, momentBodyRadps2: [0.01, 0.01, 0.01] },
      { ...gusts(2), gustRollOffS: 0.02, fastGustVerticalMps: 0.5, windDriftHorizontal: 0.2 },
    ].map((air) => navigate(inAir(air), log, { filter, outageS: [30, 50] }));
    expect(calm).toEqual(rough);
  });
});
