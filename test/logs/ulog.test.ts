import { describe, expect, it } from 'vitest';
import { airborneSpans } from '../../src/flight/airborne.js';
import { interpolated, periodS } from '../../src/flight/series.js';
import { assessLog } from '../../src/logs/fitness.js';
import { readRecording } from '../../src/logs/read.js';
import { openUlog } from '../../src/logs/ulog/container.js';
import { circlingFlight, GPS_WEEK, px4Log } from './support/autopilot-logs.js';
import { codesOf } from './support/text-logs.js';
import { ulogRecord, UlogWriter } from './support/ulog-writer.js';

const flight = circlingFlight();
const read = (options, flown = flight) => readRecording(px4Log(flown, options).bytes(), 'a.ulg');
const worst = (a, b) =>
  a.reduce((most, value, row) => Math.max(most, Math.abs(value - b[row])), Math.abs(a.length - b.length));

describe('the ULog container', () => {
  const counter = () => new UlogWriter().format('count', 'uint64_t timestamp;int16_t value');
  const valuesIn = (bytes) => [...openUlog(bytes, 'a.ulg').topic('count').column('value')];

  it('reads nested formats, arrays and instances', () => {
    const writer = new UlogWriter()
      .format('status', 'uint64_t timestamp;uint8_t count;report[3] esc;uint8_t[3] _padding0')
      .format('report', 'int32_t rpm;float[2] volts;uint8_t[4] _padding0')
      .data('status', { esc: [{ rpm: 1 }, { rpm: -2, volts: [0, 12.5] }] })
      .data('status', { esc: [{}, { rpm: 7 }] }, 1);
    const ulog = openUlog(writer.bytes(), 'a.ulg');
    expect([
      ulog.topic('status').column('absent', 'esc[1].rpm')[0],
      ulog.topic('status').column('esc[1].volts[1]')[0],
    ]).toEqual([-2, 12.5]);
    expect(ulog.topic('status', 1).column('esc[1].rpm')[0]).toBe(7);
    expect([ulog.topic('status').column('esc[3].rpm'), ulog.topic('status', 2), ulog.findings]).toEqual([
      undefined,
      undefined,
      [],
    ]);
  });

  it("gives a parameter's value at each time, never its default", () => {
    const writer = counter()
      .parameterDefault('A', 1)
      .parameters({ A: 2 })
      .parameterDefault('A', 3)
      .data('count', { timestamp: 5e6 });
    const { history } = openUlog(writer.parameters({ A: 4 }, writer.records).bytes(), 'a.ulg');
    expect([4, 6].map((atS) => history.valueAt('A', atS))).toEqual([2, 4]);
  });

  it('reads appended data after a record that it interrupted', () => {
    const writer = counter().data('count', { value: 1 }).data('count', { value: 2 });
    writer.records.push(writer.records.pop().subarray(0, 7));
    const appendedAt = writer.bytes().length;
    const bytes = writer.data('count', { value: 3 }).bytes({ incompatibleFlags: 1, appendedAt });
    expect([valuesIn(bytes), openUlog(bytes, 'a.ulg').findings]).toEqual([[1, 3], []]);
  });

  it('skips records of unknown types, reports dropouts, and refuses unknown features', () => {
    const writer = counter().data('count', { value: 1 });
    writer.records.push(ulogRecord('Z', Buffer.alloc(9)), ulogRecord('O', Buffer.from([0xe8, 3])));
    const bytes = writer.data('count', { value: 2 }).bytes();
    expect(valuesIn(bytes)).toEqual([1, 2]);
    expect(openUlog(bytes, 'a.ulg').findings).toMatchObject([
      { message: expect.stringContaining('1.00 s in 1 dropout') },
    ]);
    expect(() => openUlog(writer.bytes({ incompatibleFlags: 2 }), 'a.ulg')).toThrow(/feature/);
  });

  it.each(['count:count again;', 'count:double[99999999999] huge;', 'count:absent thing;'])(
    'ignores a topic defined as %s',
    (text) => {
      const writer = counter().data('count', {});
      writer.definitions = [ulogRecord('F', Buffer.from(text))];
      expect(openUlog(writer.bytes(), 'a.ulg').topic('count')).toBeUndefined();
    },
  );
});

describe('a PX4 log', () => {
  it.each(['allocation', 'mixer'])('gives back the flight under the names of the %s era', (era) => {
    const log = read({ era });
    expect([log.gpsWeek, log.findings, log.airspeed.kind]).toEqual([GPS_WEEK, [], 'indicated']);
    expect(worst(log.imu.timeS, flight.imu.timeS)).toBeLessThan(1e-5);
    expect(log.gnss.timeS).toEqual(flight.gnss.timeS);
    expect(worst(log.imu.angularRateRadps[1], flight.imu.angularRateRadps[1])).toBeLessThan(1e-6);
    expect(worst(log.gnss.latitudeRad, flight.gnss.latitudeRad)).toBeLessThan(1e-9);
    expect(worst(log.gnss.heightM, flight.gnss.heightM)).toBeLessThan(1e-3);
    expect(worst(log.baro.altitudeM, flight.baro.altitudeM)).toBeLessThan(0.01);
    expect(log.gnss.sigmaHorizontalM[0]).toBeCloseTo(0.99, 2);
    expect([...log.commands.keys()].sort().join()).toBe(
      era === 'mixer' ? 'output1,output2,output3,output4,output5' : 'motor1,servo1,servo2,servo3',
    );
  });

  it('reads the nested receiver of the newest logs', () => {
    const bytes = new UlogWriter()
      .format(
        'sensor_gnss',
        'uint64_t timestamp;double latitude;double longitude;double altitude_ellipsoid;uint8_t fix_type',
      )
      .format('vehicle_gnss', 'uint64_t timestamp;sensor_gnss receiver')
      .data('vehicle_gnss', {
        timestamp: 6e6,
        receiver: { timestamp: 5e6, latitude: 45, longitude: 7, altitude_ellipsoid: 300, fix_type: 6 },
      })
      .data('vehicle_gnss', {
        timestamp: 7e6,
        receiver: { timestamp: 6e6, latitude: 45, longitude: 7, altitude_ellipsoid: 301, fix_type: 8 },
      })
      .bytes();
    const { gnss } = readRecording(bytes, 'a.ulg');
    expect([[...gnss.heightM], gnss.latitudeRad[0], gnss.quality[0]]).toEqual([[300], Math.PI / 4, 3]);
  });

  it('fits the clock through drift, jitter and the end of a week', () => {
    const long = circlingFlight({ startS: 604700, durationS: 200, imuHz: 5 });
    const log = read(
      { drift: 1e-4, jitterS: 0.06, latencyS: 0.2, parameters: { EKF2_GPS_DELAY: 200 }, commandStride: 50 },
      long,
    );
    expect(worst(log.imu.timeS, long.imu.timeS)).toBeLessThan(0.004);
    expect(worst(log.gnss.timeS, long.gnss.timeS)).toBeLessThan(1e-6);
  });

  it("can keep an outage's fixes out of the clock fit", () => {
    const cut = {
      ...flight,
      gnss: { ...flight.gnss, timeS: flight.gnss.timeS.filter((atS) => atS < 210010) },
    };
    const imuTimes = (flown, clockUntilS) =>
      readRecording(px4Log(flown, { jitterS: 0.06 }).bytes(), 'a.ulg', { clockUntilS }).imu.timeS;
    expect(imuTimes(flight, 210010)).toEqual(imuTimes(cut));
    expect(imuTimes(flight)).not.toEqual(imuTimes(cut));
  });

  it('stays on the boot clock without GNSS time, and says so', () => {
    const log = read({ noUtc: true });
    expect([log.gpsWeek, log.imu.timeS[0], codesOf(log)]).toEqual([undefined, 95, ['gnss-time']]);
    expect(log.gnss.timeS[0]).toBeCloseTo(95, 6);
  });

  it.each([-1, 0, 4])('never takes the airspeed of source %i for a measured one', (airspeedSource) => {
    expect(read({ airspeedSource }).airspeed).toBeUndefined();
  });

  it('fills in slow commands, better with demands than without, and names the setting either way', () => {
    const steps = (series) => ({
      ...series,
      values: series.values.map((value) => 0.3 * Math.sign(value) + 0.2 * value),
    });
    const stepping = {
      ...flight,
      commands: new Map([...flight.commands].map(([name, series]) => [name, steps(series)])),
    };
    const truth = read({ layout: 'flying-wing' }, stepping).commands.get('servo1');
    const errors = [false, true].map((demands) => {
      const log = read({ layout: 'flying-wing', commandStride: 5, demands }, stepping);
      const { timeS, values } = log.commands.get('servo1');
      expect(periodS({ timeS })).toBeCloseTo(0.02, 6);
      expect(assessLog(log).find(({ code }) => code === 'slow-commands')).toMatchObject({
        message: expect.stringContaining('10 Hz'),
        cure: expect.stringContaining('SDLOG_PROFILE'),
      });
      return worst(
        truth.timeS.map((atS) => interpolated(timeS, values, atS)),
        truth.values,
      );
    });
    expect(errors[0]).toBeGreaterThan(0.1);
    expect(errors[1]).toBeLessThan(1e-4);
  });

  it('does not rebuild from demands that have nothing to do with the servos', () => {
    const each = (writer, { kind, row, stampUs }) =>
      kind === 'demands' &&
      writer.data('vehicle_torque_setpoint', {
        timestamp: stampUs,
        xyz: [Math.sin(row), Math.cos(row / 3), 0],
      });
    expect(codesOf(read({ commandStride: 5, each }))).toEqual([]);
  });

  it("leaves out a VTOL's hover and transition", () => {
    const each = (writer, { kind, row, stampUs }) => {
      if (kind !== 'baro') return;
      if (row === 0) writer.format('vtol_vehicle_status', 'uint64_t timestamp;uint8_t vehicle_vtol_state');
      writer.data('vtol_vehicle_status', {
        timestamp: stampUs,
        vehicle_vtol_state: row < 25 ? 3 : row < 50 ? 1 : 4,
      });
    };
    const [[startS, endS], ...more] = airborneSpans(read({ each }));
    expect([Math.round(startS), Math.round(endS), more]).toEqual([210012, 210030, []]);
  });

  it('takes lever-arms from the parameters, and zero as not set', () => {
    const { autopilot } = read({
      parameters: { EKF2_IMU_POS_X: 0, EKF2_GPS_POS_X: 0, SENS_GPS0_OFFX: 0.25, SENS_GPS0_OFFZ: -0.5 },
    });
    expect([autopilot.version, autopilot.imuLeverArmBodyM, autopilot.gnssLeverArmBodyM]).toEqual([
      '1.15.4',
      undefined,
      [0.25, 0, -0.5],
    ]);
  });
});

it('reads the voltage, and the ambient temperature only where a sensor gives it', () => {
  const logged = (source) => {
    const writer = new UlogWriter()
      .format('battery_status', 'uint64_t timestamp;float voltage_v')
      .format(
        'vehicle_air_data',
        'uint64_t timestamp;float baro_pressure_pa;float ambient_temperature;uint8_t temperature_source',
      );
    for (const row of [1, 2]) {
      const timestamp = row * 1e6;
      writer.data('battery_status', { timestamp, voltage_v: 17 - row });
      writer.data('vehicle_air_data', {
        timestamp,
        baro_pressure_pa: 95000,
        ambient_temperature: 20 + row,
        temperature_source: source,
      });
    }
    return readRecording(writer.bytes(), 'a.ulg');
  };
  expect([...logged(2).supplyV.values]).toEqual([16, 15]);
  expect([...logged(2).airTemperatureK.values]).toEqual([294.15, 295.15]);
  expect([logged(0).airTemperatureK, logged(0).baro.fromPressure]).toEqual([undefined, true]);
});
