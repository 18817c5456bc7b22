import { expect, test } from 'vitest';
import { overlaid } from '../../../src/model/given.js';
import { navigate } from '../../../src/replay/navigate.js';
import { DEMO_PLATFORM } from '../../../src/simulate/demo.js';
import { airDataAs } from '../../support/faults.js';
import { shortCase } from '../../support/simulated-case.js';

const late = (platform, delayS) => overlaid(platform, { sensors: { airspeed: { delayS } } });
const quiet = overlaid(DEMO_PLATFORM, { sensors: { airspeed: { noiseSigma: 0.1 } } });
const { platform, flights } = shortCase({}, quiet);
const [{ flight }] = flights;

test.each(['vdm', 'dead-reckoning'])('the %s filter finds the same wind from a late pitot', (filter) => {
  const lateFlight = shortCase({}, late(quiet, 0.6)).flights[0].flight;
  const northOf = (believed, log) => navigate(believed, log, { filter, windowS: [30, 90] }).windNedMps[0];
  const promptMps = northOf(platform, flight);
  const [knownMps, ignoredMps] = [late(platform, 0.6), platform].map((believed) =>
    Math.hypot(...northOf(believed, lateFlight).map((each, row) => each - promptMps[row])),
  );
  expect(knownMps).toBeLessThan(0.4 * ignoredMps);
});

test('swapped tubes are named, and their readings are not used', () => {
  const reversed = airDataAs('airspeed', (mps) => -mps)(flight);
  const codes = [];
  const track = navigate(platform, reversed, { onFinding: ({ code }) => codes.push(code) });
  expect(codes).toContain('pitot-reversed');
  const without = navigate(platform, flight, { without: ['airspeed'] });
  expect(track.windNedMps[0].at(-1)).toBeCloseTo(without.windNedMps[0].at(-1), 3);
});
