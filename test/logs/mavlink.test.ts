import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { encodeFrame, frameAt, FrameSplitter, messageIn } from '../../src/logs/mavlink/frames.js';
import { LAYOUTS } from '../../src/logs/mavlink/messages.js';
import { inspectLog } from '../../src/logs/inspection.js';
import { readRecording } from '../../src/logs/read.js';
import { requireFlight } from '../../src/logs/require-flight.js';
import { DEGREE } from '../../src/math/vector.js';
import { oracleFrame, oracleMessages, oracleTlog, TYPES } from '../support/mavlink-oracle.js';
import { describeWithData, sharedData } from '../support/shared-data.js';

/** The oracle has an older message under the id of GLOBAL_POSITION_SENSOR, which the mock autopilot reads by hand. */
const KNOWN = [...LAYOUTS.values()].filter(({ name }) => name in TYPES);
const UNIX_US = 1_797_743_000e6;

describe('the codec', () => {
  it.each(KNOWN.map((layout) => [layout.name, layout]))(
    'agrees with node-mavlink on %s',
    (name, { fields, crcExtra }) => {
      const values = fields.map(({ name, type, count }, i) => {
        const value = (at = 0) =>
          (type === 'uint64' ? 2 ** 50 : 0) +
          (type.startsWith('int') ? -1 : 1) * (i + at + (type === 'float' ? 1.5 : 1));
        return [
          name,
          type === 'char'
            ? 'SIXTEEN_LETTERS_'
            : count
              ? Array.from({ length: count }, (_, at) => value(at))
              : value(),
        ];
      });
      const message = { name, ...Object.fromEntries(values) };
      expect(crcExtra).toBe(TYPES[name].MAGIC_NUMBER);
      expect(messageIn(frameAt(oracleFrame(message), 0))).toMatchObject(message);
      expect(oracleMessages(encodeFrame(message, { systemId: 1, componentId: 1 }, 0))).toMatchObject([
        message,
      ]);
    },
  );

  it('loses no frame to the borders of pieces, or to garbage between frames', () => {
    const frame = fc.record({ version: fc.constantFrom(1, 2), lat: fc.integer(), isKnown: fc.boolean() });
    const garbage = fc.array(fc.oneof(fc.constantFrom(0xfd, 0xfe, 0), fc.nat(255)), { maxLength: 20 });
    fc.assert(
      fc.property(
        fc.array(fc.tuple(garbage, frame), { maxLength: 20 }),
        fc.integer({ min: 1, max: 200 }),
        (parts, size) => {
          const bytes = Buffer.concat(
            parts.flatMap(([noise, { version, lat, isKnown }]) => [
              Buffer.from(noise),
              oracleFrame({ name: isKnown ? 'GPS_RAW_INT' : 'ATTITUDE', lat }, { version }),
            ]),
          );
          const [splitter, found] = [new FrameSplitter(), []];
          for (let at = 0; at < bytes.length; at += size)
            found.push(...splitter.push(bytes.subarray(at, at + size)));
          const wanted = parts.filter(([, { isKnown }]) => isKnown).map(([, { lat }]) => lat);
          expect(found.flatMap((each) => messageIn(each)?.lat ?? [])).toEqual(wanted);
        },
      ),
      { seed: 1, numRuns: 200 },
    );
  });
});

/** Ten seconds at 10 Hz of whatever `messagesAt` gives for a boot time in microseconds. */
function tlogOf(messagesAt, { autopilot = 3, parameters = {}, fromS = 20, ...sender } = {}) {
  const head = [
    { name: 'HEARTBEAT', type: 1, autopilot },
    ...Object.entries(parameters).map(([param_id, param_value]) => ({
      name: 'PARAM_VALUE',
      param_id,
      param_value,
      param_type: 9,
    })),
  ];
  const body = Array.from({ length: 100 }, (_, i) => messagesAt(1e6 * fromS + 1e5 * i, i)).flat();
  return oracleTlog([...head, ...body].map((message) => [UNIX_US, oracleFrame(message, sender)]));
}
const read = (...parts) => readRecording(Buffer.concat(parts), 'flight.tlog');
const fix = (time_usec, more) => ({
  name: 'GPS_RAW_INT',
  time_usec,
  fix_type: 3,
  lat: 465e6,
  lon: 65e6,
  alt: 400_000,
  alt_ellipsoid: 450_000,
  vel: 1000,
  cog: 9000,
  ...more,
});
const usual = (atUs, aheadUs = UNIX_US - 20e6) => [
  { name: 'RAW_IMU', time_usec: atUs, zacc: -1000, xgyro: 20, xmag: 200 },
  fix(atUs),
  { name: 'SYSTEM_TIME', time_unix_usec: atUs + aheadUs, time_boot_ms: atUs / 1000 },
  { name: 'SERVO_OUTPUT_RAW', time_usec: atUs % 2 ** 32, servo1_raw: 1500 + ((atUs / 1e5) % 7) },
];

describe('a telemetry log', () => {
  it("has ArduPlane's readings in SI, on GPS time", () => {
    const pressure = (atUs, i) => ({
      name: 'SCALED_PRESSURE',
      time_boot_ms: atUs / 1000,
      press_abs: 1013.25,
      press_diff: 2 + i / 100,
    });
    const log = read(
      tlogOf((atUs, i) => [...usual(atUs), fix(atUs), pressure(atUs, i)], {
        parameters: { ARSPD_RATIO: 2, GPS1_DELAY_MS: 150 },
      }),
    );
    const { streams, gps_week, usable, warnings } = inspectLog(log);
    expect([gps_week, streams.gnss.samples, usable]).toEqual([2450, 100, false]);
    expect(streams.gnss.first).toMatchObject({
      lat_deg: 46.5,
      height_m: 450,
      vel_e_mps: 10,
      time_s: expect.closeTo(18_218, 3),
    });
    expect(streams.imu.first).toMatchObject({
      time_s: expect.closeTo(18_218.15, 3),
      accel_z_mps2: expect.closeTo(-9.81, 2),
      gyro_x_radps: 0.0205,
    });
    expect([log.airspeed.speedMps[0], log.baro.altitudeM[0], log.mag.fieldUt[0][0]]).toEqual(
      [20, 0, 20.05].map((value) => expect.closeTo(value, 3)),
    );
    expect(warnings.join()).toMatch(/SRn_RAW_SENS.*50 Hz, with SCHED_LOOP_RATE/);
    expect(() => requireFlight(log)).toThrow(/far too slow/);
  });

  it.each([1, 100])("has PX4's pressures in units of %i Pa, and its fixes in UTC", (unitPa) => {
    const imu = (time_usec) => ({
      name: 'HIGHRES_IMU',
      time_usec,
      zacc: -9.8,
      xmag: 0.2,
      abs_pressure: 101_325 / unitPa,
      diff_pressure: 245 / unitPa,
    });
    const log = read(tlogOf((atUs) => [imu(atUs), fix(atUs + UNIX_US - 20e6)], { autopilot: 12 }));
    expect([
      log.airspeed.speedMps[0],
      log.baro.altitudeM[0],
      log.mag.fieldUt[0][0],
      log.gnss.timeS[0],
      log.imu.timeS[0],
    ]).toEqual([20, 0, 20, 18_218, 18_218.1075].map((value) => expect.closeTo(value, 3)));
  });

  it('is of one vehicle, through a reboot, damage and a cut', () => {
    const first = tlogOf((atUs) => usual(atUs));
    const other = tlogOf((atUs) => [fix(atUs, { lat: 1 })], { systemId: 2 });
    const later = tlogOf((atUs) => usual(atUs, UNIX_US + 95e6), { fromS: 5 });
    const log = read(first, Buffer.from('noise\xfd\x20\0', 'latin1'), other, later.subarray(0, -3));
    expect([log.imu.timeS.length, log.gnss.timeS.length]).toEqual([200, 200]);
    expect(log.gnss.timeS[100]).toBeCloseTo(18_318, 3);
    expect(log.gnss.latitudeRad.every((latitudeRad) => latitudeRad > 46 * DEGREE)).toBe(true);
    expect(log.findings.map(({ code }) => code)).toEqual(
      expect.arrayContaining(['damaged-log', 'cut-off', 'other-vehicles', 'rebooted']),
    );
  });

  it('is not thrown by one wild stamp, or by the wrap of the servos', () => {
    const log = read(tlogOf((atUs, i) => [...usual(atUs), ...(i === 20 ? usual(1e6) : [])], { fromS: 4290 }));
    expect([log.imu.timeS.length, log.autopilot.commandSamples]).toEqual([100, 100]);
    expect(log.commands.get('servo1').timeS.at(-1)).toBeCloseTo(log.imu.timeS.at(-1), 3);
  });

  it('has the real receiver, where the first is fed', () => {
    const both = (atUs) => [...usual(atUs), fix(atUs, { name: 'GPS2_RAW', lat: 47e7 })];
    expect(
      read(tlogOf(both, { parameters: { GPS1_TYPE: 14, GPS2_TYPE: 1 } })).gnss.latitudeRad[0],
    ).toBeCloseTo(47 * DEGREE, 9);
    expect(
      read(tlogOf(both, { parameters: { GPS1_TYPE: 1, GPS2_TYPE: 14, GPS_PRIMARY: 1 } })).gnss.latitudeRad[0],
    ).toBeCloseTo(46.5 * DEGREE, 9);
  });
});

describeWithData("a ground station's own log", () => {
  it('is read whole, and is unfit', () => {
    const { streams, usable } = inspectLog(read(readFileSync(sharedData('formats/tlog/vtol.tlog'))));
    expect([streams.imu.samples, streams.gnss.samples, usable]).toEqual([795, 799, false]);
    expect(streams.gnss.first).toMatchObject({ lat_deg: -35.3629847, lon_deg: 149.1649392 });
  });
});
