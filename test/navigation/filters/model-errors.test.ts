import { mean } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { norm } from '../../../src/math/vector.js';
import { LogReplay } from '../../../src/replay/log-replay.js';
import { navigate } from '../../../src/replay/navigate.js';
import { trackOf } from '../../../src/navigation/common/solution.js';
import { DEMO_PLATFORM } from '../../../src/simulate/demo.js';
import { simulateFlight } from '../../../src/simulate/simulate.js';
import { largestErrorM, withoutRows } from '../../support/track-errors.js';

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
    expect(meanOf(adapting, 'errorM') / meanOf(trusting, 'errorM')).toBeLessThan(1.15);
    for (const { widening } of adapting) expect(widening.factor).toBeLessThan(2);
  });

  it('are widened on the axis on which the model is wrong, so that it stays in use', () => {
    const adapting = flights.map((each) => outage(scaled({ CMx_p: 1.3, CMx_aileron: 0.7 }), each, false));
    for (const { widening, overSigma, hasFallenBack } of adapting) {
      expect(widening).toMatchObject({ load: 'moment', axis: 0 });
      expect(overSigma).toBeLessThan(3);
      expect(hasFallenBack).toBe(false);
    }
  });

  it('make a wrong model stray little further than the right one', () => {
    const [right, wrong] = [platform, scaled({ CMx_p: 1.3, CMx_aileron: 0.7 })].map((settings) =>
      flights.map((each) => outage(settings, each, false)),
    );
    expect(meanOf(wrong, 'errorM')).toBeLessThan(1.5 * meanOf(right, 'errorM'));
  });

  const widenedIn = (log) => {
    const said = [];
    navigate(scaled({ CMx_p: 1.6, CMx_aileron: 0.5 }), log, { onFinding: (each) => said.push(each) });
    return said.filter(({ code }) => code === 'model-error-widened').map(({ message }) => message);
  };

  it('are reported when they were', () => {
    expect(widenedIn(flights[0].flight)).toEqual([expect.stringContaining('rolling moment')]);
  });

  it('are reported for each flight of a log', () => {
    const cut = (stream) => withoutRows(stream, (timeS) => timeS > 70 && timeS < 95);
    const paused = ({ imu, gnss, commands, source }) => ({
      source,
      imu: cut(imu),
      gnss: cut(gnss),
      commands: new Map([...commands].map(([name, series]) => [name, cut(series)])),
    });
    expect(widenedIn(paused(flights[0].flight))).toEqual([
      expect.stringMatching(/That was from \d\.\d to (69|70)\.\d s/),
      expect.stringMatching(/That was from 9\d\.\d to 1(59|60)\.\d s/),
    ]);
  });
});
