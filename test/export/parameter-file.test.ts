import { expect, test } from 'vitest';
import { parameterFile } from '../../src/export/parameter-file.js';
import { overlaid } from '../../src/model/given.js';
import { ENVELOPE_QUANTITIES } from '../../src/model/platform.js';
import { trimLevelFlight } from '../../src/model/trim.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';

const spread = (mean, width) => ({ mean, sigma: width / 3, min: mean - width, max: mean + width });

const PLATFORM = overlaid(DEMO_PLATFORM, {
  sensors: {
    gnss: { leverArmSigmaM: [0.01, 0.01, 0.01], delayS: 0.02 },
    airspeed: { scale: 0.8, scaleSigma: 0.01 },
  },
  envelope: {
    ...Object.fromEntries(ENVELOPE_QUANTITIES.map((quantity) => [quantity, spread(0, 0.3)])),
    airspeedMps: spread(20, 4),
    propellerRadps: spread(700, 400),
    airDensityKgpm3: spread(1.225 * 0.81, 0.01),
  },
});

const recordOf = (system, version, airspeedSetting = 2) => ({
  checks: { passed: true },
  estimates: [{ name: 'GNSS delay', value: 0.02, sigma: 0.003, priorSigma: 0.2, unit: 's' }],
  provenance: {
    autopilot: {
      system,
      version,
      gnssLatencyS: 0.11,
      gnssTimedBy: 'delay',
      airspeedSetting,
      propellerRangeRadps: [100, 1100],
      levelPitchRad: system === 'px4' ? undefined : 0.01,
    },
  },
});

const rows = (text) => text.split('\n').filter((line) => line && !line.startsWith('#'));
const ardupilot = (record, platform = PLATFORM) =>
  Object.fromEntries(
    rows(parameterFile(platform, record, 'ardupilot').text)
      .map((row) => row.split(','))
      .map(([name, value]) => [name, Number(value)]),
  );

const flown = trimLevelFlight(PLATFORM, 20, 1.225 * 0.81);
const pitchDeg = (flown.pitchRad * 180) / Math.PI;

test('ArduPilot 4.6', () => {
  expect(ardupilot(recordOf('ardupilot', '4.6.1'))).toEqual({
    ...{
      INS_POS1_X: 0.08,
      INS_POS1_Y: 0,
      INS_POS1_Z: 0.02,
      GPS1_POS_X: -0.3,
      GPS1_POS_Y: 0,
      GPS1_POS_Z: -0.09,
    },
    GPS1_DELAY_MS: 130,
    ARSPD_RATIO: 3.125,
    ARSPD_AUTOCAL: 0,
    AIRSPEED_CRUISE: 18,
    PTCH_TRIM_DEG: expect.closeTo(pitchDeg - 0.573, 1),
    TRIM_THROTTLE: Math.round((flown.actuators.propeller - 100) / 10),
  });
});

test('ArduPilot 4.4 has other names and units', () => {
  expect(ardupilot(recordOf('ardupilot', '4.4.4'))).toMatchObject({
    GPS_POS1_X: -0.3,
    GPS_DELAY_MS: 130,
    TRIM_ARSPD_CM: 1800,
    TRIM_PITCH_CD: Math.round(100 * (pitchDeg - 0.573)),
  });
});

test.each([
  [
    '1.11.3',
    ['EKF2_GPS_POS_X\t-0.300\t9', 'EKF2_GPS_DELAY\t130.0\t9', 'ASPD_SCALE\t1.250\t9', 'FW_THR_CRUISE'],
  ],
  [
    '1.14.0',
    ['EKF2_IMU_POS_X\t0.080\t9', 'ASPD_SCALE_1\t1.250\t9', 'FW_AIRSPD_TRIM\t18.0\t9', 'FW_THR_TRIM'],
  ],
  [
    '1.18.0',
    ['SENS_GPS0_OFFZ\t-0.090\t9', 'SENS_GPS0_DELAY\t130\t6', `FW_PSP_OFF\t${pitchDeg.toFixed(1)}\t9`],
  ],
])('PX4 %s', (version, expected) => {
  const { text } = parameterFile(PLATFORM, recordOf('px4', version, 1), 'px4');
  for (const row of expected) expect(text).toContain(`\n1\t1\t${row}`);
});

test("a given version overrides the log's, unless it is another autopilot's", () => {
  const record = recordOf('px4', '1.18.0');
  expect(parameterFile(PLATFORM, record, 'px4', 'v1.15').written).toContain('EKF2_GPS_POS_X');
  expect(() => parameterFile(PLATFORM, record, 'px4', '4.5')).toThrow(/not a version of PX4/);
});

test.each([
  [
    'an uncertain axis',
    { sensors: { gnss: { leverArmSigmaM: [0.01, 0.01, 0.12] } } },
    ['INS_POS1_Z', 'GPS1_POS_Z'],
  ],
  ['no pitot', { sensors: { airspeed: { scaleSigma: 0.1 } } }, ['ARSPD_RATIO', 'ARSPD_AUTOCAL']],
  ['a clock offset', { sensors: { gnss: { delayS: 18 } } }, ['GPS1_DELAY_MS']],
  ['a turned IMU', { sensors: { imu: { boresightRad: [Math.PI, 0, 0] } } }, ['PTCH_TRIM_DEG']],
  [
    'a trim that was not flown',
    { envelope: { alphaRad: spread(0.2, 0.01) } },
    ['AIRSPEED_CRUISE', 'PTCH_TRIM_DEG', 'TRIM_THROTTLE'],
  ],
])('with %s, only what it affects is left out', (_, change, missing) => {
  const record = recordOf('ardupilot', '4.6.1');
  const expected = Object.keys(ardupilot(record)).filter((name) => !missing.includes(name));
  expect(Object.keys(ardupilot(record, overlaid(PLATFORM, change)))).toEqual(expected);
});

test("what builds on another autopilot's settings is left out, with the reason", () => {
  const { written, text } = parameterFile(PLATFORM, recordOf('px4', '1.14.0'), 'ardupilot');
  expect(written.filter((name) => !name.includes('POS'))).toEqual(['AIRSPEED_CRUISE', 'PTCH_TRIM_DEG']);
  expect(text).toMatch(/# Left out ARSPD_RATIO: .* by 1\.56/);
});

test('a failed or absent calibration gives no parameter, nor does a line break in its name', () => {
  const platform = { ...PLATFORM, name: 'a\nARMING_CHECK,0' };
  expect(ardupilot({ ...recordOf('ardupilot', '4.6.1'), checks: { passed: false } }, platform)).toEqual({});
  expect(ardupilot({}, platform)).toEqual({});
});

const flownWith = (changes, system = 'ardupilot', version = '4.5.7') => {
  const record = recordOf(system, version);
  return { ...record, provenance: { autopilot: { ...record.provenance.autopilot, ...changes } } };
};

test('the parameters are those of the sensors that were in use, named as in the log', () => {
  const instances = { imu: 1, gnss: 1, airspeed: 1 };
  expect(Object.keys(ardupilot(flownWith({ instances })))).toEqual(
    expect.arrayContaining(['INS_POS2_X', 'GPS_POS2_X', 'GPS_DELAY_MS2', 'ARSPD2_RATIO']),
  );
  const { written } = parameterFile(
    PLATFORM,
    flownWith({ instances, flownValues: { SENS_GNSS1_OFFX: -0.3 } }, 'px4', '1.18.0'),
    'px4',
  );
  expect(written).toEqual(expect.arrayContaining(['SENS_GNSS1_OFFY', 'ASPD_SCALE_2']));
});

test("battery compensation and the throttle's pitch are undone", () => {
  const plain = ardupilot(flownWith({}));
  const undone = ardupilot(flownWith({ throttleGain: 1.25, throttlePitchRad: (4 * Math.PI) / 180 }));
  expect(Math.abs(undone.TRIM_THROTTLE - plain.TRIM_THROTTLE / 1.25)).toBeLessThan(1);
  expect(Math.abs(plain.PTCH_TRIM_DEG - 0.04 * undone.TRIM_THROTTLE - undone.PTCH_TRIM_DEG)).toBeLessThan(
    0.13,
  );
  expect(ardupilot(flownWith({ throttleGain: 'unknown' })).TRIM_THROTTLE).toBeUndefined();
});

test('a measured propeller speed gives the throttle too', () => {
  const measured = flownWith({ propellerRangeRadps: undefined, measuredRangeRadps: [100, 1100] });
  expect(ardupilot(measured).TRIM_THROTTLE).toBe(ardupilot(flownWith({})).TRIM_THROTTLE);
});

test("each value stands beside the log's, and one that is far from the user's own is commented out", () => {
  const record = flownWith({ flownValues: { GPS_DELAY_MS: 110, TRIM_THROTTLE: 10 } });
  const taped = { ...record, provenance: { ...record.provenance, measuredAntennaM: [0.1, 0, -0.09] } };
  const { text, written } = parameterFile(PLATFORM, taped, 'ardupilot');
  expect(text).toMatch(/GPS_DELAY_MS was 110 in the log.*\nGPS_DELAY_MS,130\n/);
  expect(text).toMatch(/0\.40 m from where the calibration file had it\.\n# GPS_POS1_X,-0\.300\n/);
  expect(written.filter((name) => /POS|THROTTLE/.test(name))).toEqual([]);
});

test("a tailsitter's lever-arms go back into the axes of hover", () => {
  const platform = overlaid(PLATFORM, { sensors: { imu: { boresightRad: [0, -Math.PI / 2, 0] } } });
  const { text } = parameterFile(platform, flownWith({ hoverAxes: true }, 'px4', '1.15.0'), 'px4');
  expect(text).toMatch(/\tEKF2_GPS_POS_X\t-0.090[^]*\tEKF2_GPS_POS_Z\t0.300[^]*\tFW_PSP_OFF\t/);
});

test("PX4's own estimate of the airspeed scale is switched off with the scale, and only then", () => {
  const file = (version, flownValues) =>
    parameterFile(PLATFORM, flownWith({ airspeedSetting: 1, flownValues }, 'px4', version), 'px4');
  expect(file('1.15.0', { ASPD_SCALE_APPLY: 2 }).text).toMatch(
    /APPLY was 2 .*\n1\t1\tASPD_SCALE_APPLY\t0\t6\n/,
  );
  expect(file('1.12.0').text).not.toContain('ASPD_SCALE_APPLY');
  expect(rows(file('1.15.0', { ASPD_SCALE_1: 0.8 }).text).join()).not.toContain('ASPD');
});

test.each([
  ['driver', /driver gives each fix its time/],
  ['pps', /PPS gives each fix its time/],
  [undefined, /only a new run/],
])('a delay that PX4 may ignore (%s) is left out, with the reason', (gnssTimedBy, reason) => {
  const record = flownWith({ gnssTimedBy }, 'px4', '1.18.0');
  const { text, leftOut } = parameterFile(PLATFORM, record, 'px4');
  expect(rows(text).join()).not.toContain('DELAY');
  expect(leftOut.find((line) => line.startsWith('SENS_GPS0_DELAY'))).toMatch(reason);
  expect(parameterFile(PLATFORM, record, 'px4', '1.16').written).toContain('EKF2_GPS_DELAY');
});

test.each([
  ['ardupilot', '4.6.1', 'GPS1_DELAY_MS'],
  ['px4', '1.15.0', 'EKF2_GPS_DELAY and ASPD_SCALE_1'],
  ['px4', '1.18.0', 'ASPD_SCALE_1'],
])('%s %s needs a reboot for %s', (system, version, names) => {
  expect(parameterFile(PLATFORM, recordOf(system, version), system).text).toContain(
    `# Reboot the autopilot after loading, for ${names} to`,
  );
});

test.each([
  ['ardupilot', '4.6', /^GPS2_TYPE,14$[^]*^GPS_AUTO_SWITCH,4$[^]*^GPS_PRIMARY,0$[^]*^GPS2_DELAY_MS,20$/m],
  ['ardupilot', '4.5', /^GPS_TYPE2,14$[^]*^GPS_DELAY_MS2,20$/m],
  ['px4', '1.18', /\tEKF2_AGP0_CTRL\t1\t6$[^]*\tEKF2_AGP0_ID\t1\t6$/m],
])('the feed is set up on %s %s only when asked for', (system, version, feed) => {
  const [plain, fed] = [false, true].map((feeds) =>
    parameterFile(PLATFORM, recordOf(system, version), system, undefined, feeds),
  );
  expect(fed.text).toMatch(feed);
  expect(plain.text).not.toMatch(/GPS2_|GPS_TYPE|AUTO_SWITCH|AGP/);
  expect(fed.written).toEqual(expect.arrayContaining(plain.written));
});
