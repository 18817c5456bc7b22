import { describe, expect, it } from 'vitest';
import { asFiled } from '../../src/files/platform-file.js';
import { restingChannelsOf } from '../../src/replay/spare-channels.js';
import { Navigator, replay } from '../../src/index.js';
import { navigate } from '../../src/replay/navigate.js';
import { trackOf } from '../../src/navigation/common/solution.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';
import { simulateFlight } from '../../src/simulate/simulate.js';
import { flownByHand } from '../support/aerobatics.js';
import { all, gnssGap, gnssJump, heldFix, zeroVelocities } from '../support/faults.js';
import { largestErrorM } from '../support/track-errors.js';
import { withCoefficients } from '../support/with-coefficients.js';

const fly = ({ figures, ...scenario } = {}) =>
  simulateFlight(
    DEMO_PLATFORM,
    {
      durationS: 160,
      imuRateHz: 50,
      ppk: false,
      windNedMps: [3, -2, 0],
      ...scenario,
    },
    figures && flownByHand(figures),
  );
const { flight, truth } = fly();

function reported(log, options = {}, platform = DEMO_PLATFORM) {
  const said = {};
  const track = navigate(platform, log, {
    ...options,
    onFinding: ({ code, message }) => (said[code] = message),
  });
  return { track, said };
}
const sigmaAt = ({ timeS, positionSigmaNedM }, atS) =>
  Math.hypot(...positionSigmaNedM.map((column) => column[timeS.findIndex((each) => each >= atS)]));

describe.each(['vdm', 'ins'])('the %s filter', (filter) => {
  const inGap = reported(gnssGap([70, 110])(flight), { filter });

  it('reports a real gap, and not the outage that was asked for', () => {
    expect(inGap.said).toEqual({
      'gap-error': expect.stringContaining('after 41 s'),
      'gnss-gaps': expect.stringContaining('69.0 to 110.0 s'),
    });
    expect(reported(flight, { filter, outageS: [70, 110] }).said).toEqual({});
  });

  it.each([
    ['a held fix', heldFix([70, 110]), 'gnss-repeated', /^40 GNSS rows.*70\.0 to 109\.0 s/],
    ['a jump that lasts', gnssJump([70, 110], [300, 0, 0]), 'gnss-outliers', /from 70\.\d to 11[0-3]\.\d s/],
  ])('takes %s for that same gap', (_, spoil, code, words) => {
    const { track, said } = reported(spoil(flight), { filter });
    expect(said[code]).toMatch(words);
    const untilBack = ({ timeS, latitudeRad }) => latitudeRad.filter((_, row) => timeS[row] < 109.9);
    expect(untilBack(track)).toEqual(untilBack(inGap.track));
    expect(largestErrorM(track, truth, [70, 110])).toBeLessThan(3 * sigmaAt(track, 109));
  });

  it('uses the positions of rows without velocity', () => {
    const { track, said } = reported(zeroVelocities('gnss', [70, 110])(flight), { filter });
    expect(Object.keys(said)).toEqual(['gnss-without-velocity']);
    expect(largestErrorM(track, truth, [20, 160])).toBeLessThan(4);
  });

  it('says when it gives in to a receiver that came back elsewhere', () => {
    const { said } = reported(all(gnssGap([70, 80]), gnssJump([80, 999], [300, 0, 0]))(flight), { filter });
    expect(said['gnss-outliers']).toMatch(/80\.\d to 8[56]\.\d s/);
    expect(said['gnss-reset']).toMatch(/at 8[56]\.\d s/);
  });
});

describe('the VDM filter', () => {
  it('is as warm at the start of a window as without one', () => {
    const outageS = [82, 160];
    const [whole, windowed] = [undefined, [80, 160]].map((windowS) =>
      navigate(DEMO_PLATFORM, flight, { windowS, outageS }),
    );
    expect(windowed.latitudeRad.at(-1)).toBe(whole.latitudeRad.at(-1));
  });

  it('does not warm up in a hover that the log declares', () => {
    const hovered = { ...flight, excluded: [{ spanS: [0, 78], reason: 'hover' }] };
    const { windNedMps, timeS } = navigate(DEMO_PLATFORM, hovered, { windowS: [80, 160] });
    expect(timeS[windNedMps[0].findIndex((mps) => mps !== 0)]).toBeCloseTo(82, 0);
  });

  it.each([
    [30, 32],
    [75, 62],
  ])('waits for flaps that are out until %d s, but only as long as a take-off lasts', (upS, takeOverS) => {
    const { timeS } = flight.commands.get('elevator');
    const flaps = { timeS, values: timeS.map((atS) => (atS < upS ? 1800 : 1100)) };
    const log = { ...flight, commands: new Map([...flight.commands, ['ch6', flaps]]) };
    const resting = restingChannelsOf(DEMO_PLATFORM.actuators, [{ flight: log }]);
    expect(resting).toEqual({ restingChannels: { ch6: [1030, 1170] } });
    const { track, said } = reported(log, {}, asFiled({ ...DEMO_PLATFORM, ...resting }));
    expect(Math.abs(track.timeS[track.windNedMps[0].findIndex(Boolean)] - takeOverS)).toBeLessThan(2.5);
    expect(said['vdm-waited']).toContain('flaps');
  });

  it('comes through a stall in an outage with its wind, and says that it followed the IMU', () => {
    const stalled = fly({ figures: [{ kind: 'stall', atS: 80 }] });
    const { track, said } = reported(stalled.flight, { outageS: [70, 160] });
    expect(said['vdm-fell-back']).toMatch(/from 8\d\.\d to/);
    expect(largestErrorM(track, stalled.truth, [70, 160])).toBeLessThan(2.5 * sigmaAt(track, 159));
    expect(sigmaAt(track, 159)).toBeLessThan(
      1.5 * sigmaAt(reported(flight, { outageS: [70, 160] }).track, 159),
    );
  });

  it('does not diverge on a model that cannot be integrated', () => {
    const wild = withCoefficients(DEMO_PLATFORM, { CMx_p: -40 });
    const [navigator, solutions] = [new Navigator(wild), []];
    replay(flight, [0, 160], (sample) => solutions.push(...navigator.push(sample)));
    expect(navigator.findings().map(({ code }) => code)).toContain('vdm-fell-back');
    expect(largestErrorM(trackOf(solutions), truth, [20, 160])).toBeLessThan(10);
    expect(() => navigate(wild, flight)).toThrow('the model never fits');
  });
});
