import { describe, expect, it } from 'vitest';
import { airborneSpans } from '../../src/flight/airborne.js';
import { fitClock } from '../../src/logs/autopilot/clock.js';
import { finished, readRecording } from '../../src/logs/read.js';
import { ardupilotLog, circlingFlight, GPS_WEEK, UNDULATION_M } from './support/autopilot-logs.js';
import { DataflashWriter } from './support/dataflash-writer.js';
import { codesOf } from './support/text-logs.js';

const flight = circlingFlight({ durationS: 60 });
const read = (options, flown = flight) => readRecording(ardupilotLog(flown, options).bytes(), 'a.bin');
const worst = (a, b) =>
  a.reduce((most, value, row) => Math.max(most, Math.abs(value - b[row])), Math.abs(a.length - b.length));
const flownS = (log) => airborneSpans(log, {}).map((span) => span.map((atS) => Math.round(atS) - 210000));

describe('an ArduPilot log', () => {
  it.each(['bytes', 'text'])('gives back the flight from its %s', (form) => {
    const log = readRecording(ardupilotLog(flight)[form](), 'a');
    expect([log.format, log.gpsWeek, log.autopilot.version, log.findings]).toEqual([
      'dataflash',
      GPS_WEEK,
      '4.5.7',
      [],
    ]);
    expect(worst(log.imu.timeS, flight.imu.timeS)).toBeLessThan(1e-5);
    expect(worst(log.imu.specificForceMps2[2], flight.imu.specificForceMps2[2])).toBeLessThan(1e-5);
    expect(worst(log.gnss.longitudeRad, flight.gnss.longitudeRad)).toBeLessThan(1e-9);
    expect(worst(log.gnss.heightM, flight.gnss.heightM)).toBeLessThan(0.006);
    for (const axis of [0, 1, 2])
      expect(worst(log.gnss.velocityNedMps[axis], flight.gnss.velocityNedMps[axis])).toBeLessThan(1e-4);
    expect(worst(log.baro.altitudeM, flight.baro.altitudeM)).toBeLessThan(0.01);
    expect(worst(log.airspeed.speedMps, flight.airspeed.speedMps)).toBeLessThan(1e-5);
    expect(log.autopilot.outputs[1]).toEqual({
      channel: 'servo2',
      neutral: 1520,
      travel: -400,
      role: { kind: 'surface', effect: [0, 1, 0] },
    });
  });

  it('reads the names of 2015', () => {
    const bytes = new DataflashWriter()
      .format('IMU', 'Iffffff', 'TimeMS,GyrX,GyrY,GyrZ,AccX,AccY,AccZ')
      .format('IMU2', 'Iffffff', 'TimeMS,GyrX,GyrY,GyrZ,AccX,AccY,AccZ')
      .format('GPS', 'BIHLLeI', 'Status,TimeMS,Week,Lat,Lng,Alt,T')
      .format('RCOU', 'Ihh', 'TimeMS,Ch1,Ch2')
      .add('IMU2', 5000, 0, 0, 0, 0, 0, -5)
      .add('IMU', 5000, 0, 0, 0, 0, 0, -9.5)
      .add('GPS', 1, 0, 0, 0, 0, 0, 4000)
      .add('GPS', 3, 100000, 1840, 45, 7, 300, 5120)
      .add('RCOU', 5000, 1400, 0)
      .bytes();
    const { imu, gnss, commands, gpsWeek, autopilot } = readRecording(bytes, 'old.bin');
    expect([[...imu.specificForceMps2[2]], [...gnss.timeS], gpsWeek, [...commands.keys()]]).toEqual([
      [-9.5],
      [100],
      1840,
      ['servo1'],
    ]);
    expect(imu.timeS[0]).toBeCloseTo(100, 5);
    expect(autopilot.outputs[0].role.kind).toBe('unknown');
  });

  it('uses the geoid model only where the log has no separation of its own', async () => {
    const heightM = async (options) => (await finished(read(options))).gnss.heightM[0];
    expect(await heightM({})).toBe(600);
    expect(await heightM({ parameters: { GPS_DRV_OPTIONS: 16 } })).toBe(600 - UNDULATION_M);
    // The geoid is about 51 m up in the western Alps.
    expect(Math.abs((await heightM({ undulation: false })) - (600 - UNDULATION_M + 51))).toBeLessThan(3);
  });

  it("counts on past the end of a week, and allows for the IMU's filter", () => {
    const late = circlingFlight({ startS: 604790 });
    const log = read({ parameters: { INS_GYRO_FILTER: 20, INS_ACCEL_FILTER: 20 } }, late);
    expect(worst(log.gnss.timeS, late.gnss.timeS)).toBeLessThan(1e-6);
    expect(log.imu.timeS[0]).toBeCloseTo(604790 - 0.01125, 4);
  });

  it('leaves out flaps and running lift motors', () => {
    const pulse = (rest, active) => (atS) => (atS > 20 && atS < 30 ? active : rest);
    const both = [
      [0, 18],
      [32, 60],
    ];
    expect(flownS(read({ parameters: { SERVO5_FUNCTION: 2 }, extra: pulse(1000, 1600) }))).toEqual(both);
    expect(flownS(read({ parameters: { SERVO5_FUNCTION: 2 }, extra: pulse(1500, 1900) }))).toEqual(both);
    expect(flownS(read({ parameters: { SERVO5_FUNCTION: 33 }, extra: pulse(1000, 1600) }))).toEqual(both);
    expect(flownS(read({ parameters: { SERVO5_FUNCTION: 33, Q_TILT_MASK: 1 }, extra: () => 1600 }))).toEqual([
      [0, 60],
    ]);
  });

  it.each([0, 0xff])('takes a tail of bytes %i for padding, not damage', (fill) => {
    const padded = Buffer.concat([
      ardupilotLog(flight).add('BARO', 2e8, 1, 9e4).bytes(),
      Buffer.alloc(5000, fill),
    ]);
    expect(codesOf(readRecording(padded, 'a.bin'))).toEqual([]);
  });
});

describe('the clock fit', () => {
  it('follows the majority when a receiver corrects its leap seconds late, and ignores a wild stamp', () => {
    const arrivalS = Float64Array.from({ length: 600 }, (_, row) => 50 + row);
    const gpsS = arrivalS.map((atS, row) =>
      row === 400 ? 0 : 1.4e9 + atS * (1 - 3e-5) + (row < 150 ? 2 : 0),
    );
    const { offsetS, drift, agreement } = fitClock(arrivalS, gpsS, 0.1);
    expect(offsetS).toBeCloseTo(1.4e9 + 0.1, 4);
    expect(drift).toBeCloseTo(-3e-5, 7);
    expect(agreement).toBeCloseTo(449 / 600, 9);
  });
});

it("reads the first battery's voltage and the pitot's thermometer, unless that is a constant", () => {
  const logged = (secondC) =>
    readRecording(
      new DataflashWriter()
        .format('BAT', 'QBf', 'TimeUS,Inst,Volt')
        .format('ARSP', 'Qff', 'TimeUS,Airspeed,Temp')
        .add('BAT', 1e6, 0, 16.5)
        .add('BAT', 1.1e6, 1, 8)
        .add('BAT', 2e6, 0, 16)
        .add('ARSP', 1e6, 15, 25)
        .add('ARSP', 2e6, 16, secondC)
        .bytes(),
      'a.bin',
    );
  expect([...logged(26).supplyV.values]).toEqual([16.5, 16]);
  expect([...logged(26).airTemperatureK.values]).toEqual([298.15, 299.15]);
  expect(logged(25).airTemperatureK).toBeUndefined();
});
