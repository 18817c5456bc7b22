import { describe, expect, test } from 'vitest';
import { spanOf } from '../../src/flight/series.js';
import {
  compose,
  fromEuler,
  fromMatrix,
  inverse,
  rotate,
  toEuler,
  toRotationVector,
} from '../../src/math/rotation.js';
import { cross, DEGREE, dot, norm, scaled } from '../../src/math/vector.js';
import { SIGNED_PERMUTATIONS } from '../../src/screening/imu-axes.js';
import { findingOf, screenFlights } from '../../src/screening/screen.js';
import { demoFlight } from '../../src/simulate/demo.js';
import { resolveLeverArms } from '../../src/steps/1-lever-arms/lever-arms.js';

import { readCalibration } from '../../src/files/calibration-file.js';
import { loadFlights } from '../../src/files/flights.js';
import {
  airDataAs,
  all,
  bothTriadsAs,
  channelAs,
  frozenFrom,
  gnssAs,
  gnssJumps,
  imuAs,
  mountedAt,
  noisyAround,
  stampedLate,
  swapChannels,
} from '../support/faults.js';
import { randomCase } from '../support/random-airframe.js';
import { describeWithData, sharedData } from '../support/shared-data.js';
import { shortCase } from '../support/simulated-case.js';

const demo = shortCase({ durationS: 120 });
const unchanged = (flight) => flight;
const positionsOnly = all(
  gnssAs(() => ({ velocityNedMps: undefined })),
  (flight) => ({ ...flight, ppk: undefined }),
);

function screen({ calibration, flights }, ...spoilers) {
  const inputs = flights.map((input, i) => ({
    ...input,
    flight: (spoilers[i] ?? unchanged)(input.flight),
    windowS: input.windowS ?? spanOf(input.flight.imu),
  }));
  const { platform, screenings } = screenFlights(resolveLeverArms(calibration).platform, inputs);
  const findings = screenings.flatMap(({ faults }, i) => faults.map((fault) => findingOf(inputs[i], fault)));
  return { platform, findings, suspicions: screenings.flatMap(({ suspicions }) => suspicions) };
}

const briefly = ({ findings }) =>
  findings.map(({ severity, code, message }) => `${severity} ${code}: ${message}`);
const reversed = (name) => channelAs(name, (value) => 3000 - value);

describe('healthy flights raise nothing', () => {
  test.each([0, 1, 2, 3, 4, 5])('random airframe %i', (seed) => {
    const made = randomCase(seed, { durationS: 45 + 25 * seed, imuRateHz: 50 });
    expect(briefly(screen(made))).toEqual([]);
    expect(briefly(screen(made, all(positionsOnly, gnssJumps(3)), gnssJumps(3)))).toEqual([]);
  });

  test('a straight line in gusts', () => {
    expect(
      briefly(screen(randomCase(6, { durationS: 90, route: [{ northM: 1e5, eastM: 0, upM: 100 }] }))),
    ).toEqual([]);
  });
});

describeWithData('the reference flights', () => {
  const load = async (folder) => {
    const file = await readCalibration(sharedData(folder, 'calibration.yaml'));
    return { calibration: file.calibration, flights: await loadFlights(file) };
  };
  test.each(['real/thor75', 'simulated/topo', 'simulated/trainer', 'simulated/wing'])(
    '%s raises nothing',
    async (folder) => {
      expect(briefly(screen(await load(folder)))).toEqual([]);
    },
  );

  test('faults put into the real flight are found', async () => {
    const thor = await load('real/thor75');
    const upsideDown = mountedAt([180, 0, 90]);
    expect(briefly(screen(thor, upsideDown, upsideDown))).toEqual([
      expect.stringContaining('180, 0, 90 degrees'),
    ]);
    expect(() =>
      screen(
        thor,
        channelAs('elevator_rad', (value) => -value),
      ),
    ).toThrow(/elevator_rad is reversed/);
    expect(() => screen(thor, stampedLate('gnss', 18))).toThrow(/GNSS times are 18\.[01] s later/);
  });
});

describe('mounting', () => {
  const turnedBy = (bodyFromImu) => bothTriadsAs((reading) => rotate(inverse(bodyFromImu), reading));
  const missDeg = ({ platform }, bodyFromImu) =>
    norm(toRotationVector(compose(inverse(bodyFromImu), fromEuler(platform.sensors.imu.boresightRad)))) /
    DEGREE;
  const square = SIGNED_PERMUTATIONS.slice(1)
    .filter(([x, y, z]) => dot(cross(x, y), z) > 0)
    .map(fromMatrix);
  const diagonal = [
    [0, 0, 45],
    [180, 0, -135],
    [45, 0, 0],
    [90, 0, 45],
  ].map((angles) => fromEuler(scaled(angles, DEGREE)));

  test('every square and 45° orientation is corrected exactly', () => {
    expect(square).toHaveLength(23);
    for (const bodyFromImu of [...square, ...diagonal]) {
      const result = screen(demo, turnedBy(bodyFromImu));
      expect(briefly(result), String(toEuler(bodyFromImu))).toEqual([
        expect.stringMatching(/^warning imu-mounting/),
      ]);
      expect(missDeg(result, bodyFromImu)).toBeLessThan(1e-4);
    }
  });

  test('an odd yaw is taken as measured, and an odd pitch fails', () => {
    expect(missDeg(screen(demo, mountedAt([0, 0, 25])), fromEuler([0, 0, 25 * DEGREE]))).toBeLessThan(2.5);
    expect(briefly(screen(demo, mountedAt([0, 14, 0])))).toEqual([
      expect.stringMatching(/^failure imu-mounting.*angle of attack/),
    ]);
  });

  test('half a flight upside down is no mounting error, and does not hide one', () => {
    const figures = [5, 35, 65].map((atS) => ({ kind: 'inverted', atS }));
    const inverted = shortCase({ durationS: 88, figures });
    expect(briefly(screen(inverted))).toEqual([]);
    expect(briefly(screen(inverted, mountedAt([0, 0, 90])))).toEqual([
      expect.stringMatching(/0, 90 degrees/),
    ]);
  });

  test('a declared mounting raises nothing', () => {
    const sensors = { ...demo.calibration.sensors, imu: { boresightRad: [Math.PI, 0, 0] } };
    expect(
      briefly(screen({ ...demo, calibration: { ...demo.calibration, sensors } }, mountedAt([180, 0, 0]))),
    ).toEqual([]);
  });

  test.each([
    ['calibration', 'failure'],
    ['evaluation', 'warning'],
  ])('a second %s flight that is mounted otherwise is a %s, and changes nothing', (role, severity) => {
    const result = screen(
      { ...demo, flights: [demo.flights[0], { ...demo.flights[0], name: 'second', role }] },
      unchanged,
      mountedAt([0, 0, 90]),
    );
    expect(result.findings).toMatchObject([{ severity, code: 'imu-mounting', flight: 'second' }]);
    expect(result.platform.sensors.imu.boresightRad).toEqual([0, 0, 0]);
  });
});

test.each([
  ['gyro in deg/s', imuAs('gyro', (rate) => scaled(rate, 1 / DEGREE)), /in deg\/s but named rad\/s/],
  ['gyro in rad/s named deg/s', imuAs('gyro', (rate) => scaled(rate, DEGREE)), /in rad\/s but named deg\/s/],
  ['accelerometer in g', imuAs('accelerometer', (force) => scaled(force, 1 / 9.81)), /in g but named m\/s²/],
  [
    'accelerometer in m/s² named g',
    imuAs('accelerometer', (force) => scaled(force, 9.81)),
    /in m\/s² but named g/,
  ],
  [
    'GNSS height in feet',
    gnssAs(({ heightM }) => ({ heightM: heightM.map((m) => m / 0.3048) })),
    /as if in feet/,
  ],
  [
    'GNSS velocity in knots',
    gnssAs(({ velocityNedMps: v }) => ({ velocityNedMps: v.map((axis) => axis.map((mps) => 1.944 * mps)) })),
    /as if in knots/,
  ],
  [
    'GNSS velocity upwards',
    gnssAs(({ velocityNedMps: [n, e, d] }) => ({ velocityNedMps: [n, e, d.map((mps) => -mps)] })),
    /wrong sign/,
  ],
  [
    'GNSS velocity east first',
    gnssAs(({ velocityNedMps: [n, e, d] }) => ({ velocityNedMps: [e, n, d] })),
    /do not point/,
  ],
  ['elevator as a fraction', channelAs('elevator', (us) => (us - 1500) / 500), /puts the elevator at 3.75/],
  [
    'aileron in radians for a map in degrees',
    channelAs('aileron', (us) => 1500 + (us - 1500) * DEGREE),
    /hardly moves the aileron/,
  ],
  ['throttle in percent', channelAs('throttle', (us) => (us - 1000) / 10), /puts the propeller at -1/],
  ['gyro axes swapped', imuAs('gyro', ([x, y, z]) => [y, x, z]), /: gyro x holds y, gyro y holds x\./],
  ['gyro z mirrored', imuAs('gyro', ([x, y, z]) => [x, y, -z]), /: gyro z holds -z\./],
  [
    'accelerometer x mirrored',
    imuAs('accelerometer', ([x, y, z]) => [-x, y, z]),
    /: accelerometer x holds -x\./,
  ],
  [
    'accelerometer y mirrored',
    imuAs('accelerometer', ([x, y, z]) => [x, -y, z]),
    /: accelerometer y holds -y\./,
  ],
  ['a left-handed IMU', bothTriadsAs(([x, y, z]) => [x, y, -z]), /accelerometer z holds -z, gyro z holds -z/],
  ['a gyro axis repeated', imuAs('gyro', ([x, , z]) => [x, x, z]), /x and y axes hold the same values/],
  [
    'a gyro axis frozen',
    imuAs('gyro', ([x, , z]) => [x, 0.01, z]),
    /gyro's y axis is frozen from 0 to 120 s/,
  ],
  ['aileron and elevator swapped', swapChannels('aileron', 'elevator'), /roll follows the elevator command/],
  ['aileron and rudder swapped', swapChannels('aileron', 'rudder'), /roll follows the rudder command/],
  ['throttle and rudder swapped', swapChannels('throttle', 'rudder'), /channels are swapped/],
  ...['aileron', 'elevator', 'rudder', 'throttle'].map((name) => [
    `${name} reversed`,
    reversed(name),
    `${name} is reversed`,
  ]),
  ['increments', bothTriadsAs((reading) => scaled(reading, 0.02)), /hold increments.*\n.*scale: 50 /],
  ['aileron frozen', channelAs('aileron', () => 1500), /aileron channel never moves/],
  [
    'commands 18 s late',
    stampedLate('commands', 18),
    /command times are (17\.9|18\.[01]) s later.*GPS time and UTC.*\nSubtract/,
  ],
  [
    'commands 40 s early',
    stampedLate('commands', -40),
    /command times are (39\.9|40\.[01]) s earlier.*\nAdd/,
  ],
  ['GNSS 18 s early', stampedLate('gnss', -18), /GNSS times are 17\.9 s earlier/],
  ['PPK 2 s late', stampedLate('ppk', 2), /PPK times are 2\.0 s later/],
])('going on is pointless: %s', (_, spoil, message) => {
  expect(() => screen(demo, spoil)).toThrow(message);
});

test.each([
  [
    'barometer 3 s late',
    stampedLate('baro', 3),
    /clock-offset: The barometer times are (2\.9|3\.[01]) s later/,
  ],
  [
    'airspeed 18 s late',
    stampedLate('airspeed', 18),
    /clock-offset: The airspeed times are 1[78]\.\d s later/,
  ],
  ['airspeed in km/h', airDataAs('airspeed', (mps) => 3.6 * mps), /airspeed-units.*km\/h/],
  ['airspeed in knots', airDataAs('airspeed', (mps) => 1.944 * mps), /airspeed-units.*knots/],
  ['altitude in feet', airDataAs('baro', (m) => m / 0.3048), /baro-units.*feet/],
  ['a gyro that reads double', imuAs('gyro', (rate) => scaled(rate, 2)), /imu-inconsistent/],
])('the calibration fails: %s', (_, spoil, message) => {
  const result = screen(demo, spoil);
  expect(briefly(result)).toEqual([expect.stringMatching(message)]);
  expect(result.findings[0]).toMatchObject({
    severity: 'failure',
    flight: 'calibration',
    cure: expect.any(String),
  });
});

test('one reversed elevon swaps roll and pitch', () => {
  expect(() => screen(randomCase(2, { evaluation: false, durationS: 90 }), reversed('left_elevon'))).toThrow(
    /swapped.*\n.*With elevons/,
  );
});

test.each([
  ['a covered pitot', 'airspeed', noisyAround(1, 0.6), 'pitot-blocked'],
  ['a pitot stuck at cruise speed', 'airspeed', noisyAround(17, 0.6), 'pitot-blocked'],
  ['a pitot with swapped tubes', 'airspeed', (mps) => -mps, 'pitot-reversed'],
  ['a pitot that freezes', 'airspeed', frozenFrom(0.8), 'pitot-blocked'],
  ['a pitot that clogs', 'airspeed', (mps, share) => (share > 0.7 ? 0.3 * mps : mps), 'pitot-blocked'],
  ['a barometer that reads noise', 'baro', noisyAround(500, 0.5), 'baro-dead'],
  ['a barometer that freezes', 'baro', frozenFrom(0.5), 'baro-dead'],
])('%s is left out, unless the flight only evaluates', (_, sensor, change, code) => {
  const flight = airDataAs(sensor, change)(demo.flights[0].flight);
  for (const role of ['calibration', 'evaluation']) {
    const { platform, findings } = screen({ ...demo, flights: [{ name: role, role, flight }] });
    expect(findings).toMatchObject([{ severity: 'warning', code }]);
    expect(platform.sensors[sensor].use).toBe(role === 'evaluation');
  }
});

test('a sound pitot passes on a mission whose dashes bias the wind that the turns show', () => {
  const flights = [{ name: 'survey', role: 'calibration', flight: demoFlight('evaluation') }];
  expect(briefly(screen({ ...demo, flights }))).toEqual([]);
});

test('an evaluation flight with swapped axes is left out, and stops nothing', () => {
  const flights = [demo.flights[0], { ...demo.flights[0], name: 'second', role: 'evaluation' }];
  const swapped = imuAs('gyro', ([x, y, z]) => [y, x, z]);
  expect(briefly(screen({ ...demo, flights }, unchanged, swapped))).toEqual([
    expect.stringMatching(/^warning imu-axes.*The flight is left out/),
  ]);
});

test('nothing outside the window counts', () => {
  const flights = [{ ...demo.flights[0], windowS: [0, 70] }];
  expect(
    briefly(
      screen(
        { ...demo, flights },
        all(airDataAs('airspeed', frozenFrom(0.6)), channelAs('aileron', frozenFrom(0.6))),
      ),
    ),
  ).toEqual([]);
});
