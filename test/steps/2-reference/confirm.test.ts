import { describe, expect, test } from 'vitest';
import { spanOf } from '../../../src/flight/series.js';
import { screenFlights } from '../../../src/screening/screen.js';
import { resolveLeverArms } from '../../../src/steps/1-lever-arms/lever-arms.js';
import { confirmed } from '../../../src/steps/2-reference/confirm.js';
import { checkReference } from '../../../src/steps/2-reference/reference-check.js';
import { referencesOf } from '../../support/calibrate-case.js';
import { airDataAs, channelAs, frozenFrom, stampedLate } from '../../support/faults.js';
import { shortCase } from '../../support/simulated-case.js';

/** These faults leave the reference track as it is, so one step 2 serves them all. */
function prepared(scenario) {
  const made = shortCase({ ppk: false, ...scenario });
  const references = referencesOf(made);
  const given = resolveLeverArms(made.calibration).platform;
  const { delayS, velocityLagS } = given.sensors.gnss;
  const gnss = { ...references.platform.sensors.gnss, delayS, velocityLagS };
  const platform = { ...references.platform, sensors: { ...references.platform.sensors, gnss } };
  const [reference] = references.flights;
  const sound = { ...made.flights[0], windowS: spanOf(made.flights[0].flight.imu) };
  const check = (spoil, role = 'calibration') => {
    const input = { ...sound, role, flight: spoil(sound.flight) };
    const [screening] = screenFlights(given, [input]).screenings;
    const checked = checkReference(platform, input, reference, screening);
    const said = checked.findings
      .filter(({ code }) => code !== 'air-density')
      .map(({ severity, code, message }) => `${severity} ${code}: ${message}`);
    return { ...checked, said };
  };
  return { check, confirm: (suspicion) => confirmed(suspicion, platform, sound, reference) };
}

const plain = prepared({ durationS: 120 });

test.each([
  [
    'commands 0.5 s late',
    stampedLate('commands', 0.5),
    /clock-offset: The command times are 0\.[45] s later/,
  ],
  [
    'commands 0.5 s early',
    stampedLate('commands', -0.5),
    /clock-offset: The command times are 0\.[56] s earlier/,
  ],
  ['GNSS 0.4 s late', stampedLate('gnss', 0.4), /clock-offset: The GNSS times are 0\.5 s later/],
  ['GNSS 0.9 s early', stampedLate('gnss', -0.9), /clock-offset: The GNSS times are 0\.8 s earlier/],
  ...['aileron', 'elevator', 'rudder', 'throttle'].map((name) => [
    `${name} frozen half way`,
    channelAs(name, frozenFrom(0.5)),
    /command-frozen.* from (59|60) to 120 s/,
  ]),
])('a true suspicion fails the calibration: %s', (_, spoil, message) => {
  const { said } = plain.check(spoil);
  expect(said).toEqual([expect.stringMatching(message)]);
  expect(said[0]).toMatch(/^failure/);
});

test('the same fault in an evaluation flight only marks that flight', () => {
  const { said, reference } = plain.check(stampedLate('commands', 0.5), 'evaluation');
  expect(said).toEqual([expect.stringMatching(/^warning clock-offset.*no fair test/)]);
  expect(reference.faulty).toBe(true);
});

describe('a false suspicion gives way', () => {
  test.each([{ kind: 'receiver-clock', source: 'gnss', lagS: 0.45 }, { kind: 'command-clock' }])(
    'to the estimate: $kind',
    (suspicion) => expect(plain.confirm(suspicion)).toEqual([]),
  );

  test('to the model, when throttle and rudder are held through a loop', () => {
    const looping = prepared({ durationS: 100, figures: [{ kind: 'loop', atS: 50 }] });
    const held = (actuator, channel) =>
      looping.confirm({ kind: 'frozen', actuator, channel, spansS: [[50, 64]] });
    expect([...held('propeller', 'throttle'), ...held('rudder', 'rudder')]).toEqual([]);
    expect(looping.check((flight) => flight).said).toEqual([]);
  });
});

describe('a pitot whose scale changes', () => {
  const long = prepared({ durationS: 240, windNedMps: [4, -3, 0] });
  const ramp = (from, to) =>
    airDataAs('airspeed', (mps, share) => mps * (1 - to * Math.min(1, Math.max(0, 6 * (share - from)))));

  test.each([0.15, 0.6])('is left out from %f of the flight on', (from) => {
    const { said, reference } = long.check(ramp(from, 0.25));
    expect(said).toEqual([expect.stringMatching(/^warning pitot-drift: .*falls to [78]\d%/)]);
    const [[startS, endS]] = reference.pitotFaultsS;
    expect(240 * from - startS).toBeGreaterThan(-5);
    expect(240 * from - startS).toBeLessThan(45);
    expect(endS).toBeGreaterThan(239);
  });

  test('is not seen in a sound one, whatever its scale', () => {
    expect(long.check(airDataAs('airspeed', (mps) => 0.8 * mps)).said).toEqual([]);
  });
});
