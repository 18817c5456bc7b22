import { expect, test } from 'vitest';
import { asColumns } from '../../../src/flight/series.js';
import { overlaid } from '../../../src/model/given.js';
import { navigate } from '../../../src/replay/navigate.js';
import { DEMO_PLATFORM } from '../../../src/simulate/demo.js';
import { referencesOf } from '../../support/calibrate-case.js';
import { shortCase } from '../../support/simulated-case.js';
import { largestErrorM } from '../../support/track-errors.js';

const platform = overlaid(DEMO_PLATFORM, { sensors: { mag: { use: false } } });
const flownWith = (leverArmBodyM) =>
  shortCase({ gnssRateHz: 5 }, overlaid(platform, { sensors: { gnss: { leverArmBodyM } } }));
const [made, other] = [flownWith([-0.3, 0, -0.09]), flownWith([0.1, 0, -0.09])];
const [{ flight }, { flight: otherFlight }] = [made.flights[0], other.flights[0]];

test("a PPK receiver's own antenna does not move the platform's", () => {
  const flights = [{ ...made.flights[0], flight: { ...flight, ppk: otherFlight.ppk } }];
  const {
    platform: found,
    flights: [reference],
    findings,
  } = referencesOf({ ...made, flights });
  expect(found.sensors.gnss.leverArmBodyM[0]).toBeCloseTo(-0.3, 1);
  expect(reference.receiver.leverArmBodyM[0]).toBeCloseTo(0.1, 1);
  expect(findings.map(({ code }) => code)).toContain('ppk-own-antenna');
});

test("a second receiver's fixes are moved to the platform's antenna", () => {
  const antennaShiftBodyM = asColumns(Array.from(otherFlight.gnss.timeS, () => [0.4, 0, 0]));
  const [own, moved] = [flight, { ...otherFlight, gnss: { ...otherFlight.gnss, antennaShiftBodyM } }].map(
    (log) => navigate(platform, log, { filter: 'ins' }),
  );
  expect(largestErrorM(moved, own, [30, 90])).toBeLessThan(0.05);
});

test('the filter starts afresh after a time in which nothing is logged', () => {
  const again = (stream) =>
    Object.fromEntries(
      Object.entries(stream).map(([key, column]) => {
        const twice = (values) =>
          Float64Array.from([...values, ...values.map((value) => value + (key === 'timeS' ? 200 : 0))]);
        return [key, Array.isArray(column) ? column.map(twice) : twice(column)];
      }),
    );
  const track = navigate(
    platform,
    { source: 'two armings', imu: again(flight.imu), gnss: again(flight.gnss), commands: new Map() },
    { filter: 'ins' },
  );
  const half = track.timeS.length / 2;
  expect(track.timeS[half] - track.timeS[0]).toBeCloseTo(200, 1);
  expect(Math.abs(track.heightM.at(-1) - track.heightM[half - 1])).toBeLessThan(0.1);
});
