import { max } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { readRecording } from '../../src/logs/read.js';
import { ardupilotLog, circlingFlight, px4Log } from './support/autopilot-logs.js';
import { codesOf } from './support/text-logs.js';

const flight = circlingFlight();
const worst = (a, b) =>
  Math.max(
    Math.abs(a.length - b.length),
    max(a, (value, row) => Math.abs(value - b[row])),
  );
/** The log begins 95 s after boot. */
const isLate = (stampUs) => stampUs > 115e6;

/** An ArduPilot log in which `change` gives the rows that replace each message of these names. */
function ardupilot(changes, parameters = {}) {
  const writer = ardupilotLog(flight, { parameters });
  for (const [name, [codes, labels, change]] of Object.entries(changes))
    writer.rewrite(name, codes, labels, change);
  return writer;
}
const read = (writer) => readRecording(writer.bytes(), 'a');

describe('of an ArduPilot log', () => {
  const GPS = ['QBBIHLLefffB', 'TimeUS,I,Status,GMS,GWk,Lat,Lng,Alt,Spd,GCrs,VZ,U'];

  it('the receiver in use is followed, each with its own antenna and delay', () => {
    const parameters = { GPS_POS1_X: -0.3, GPS_POS2_X: 0.2, GPS_DELAY_MS2: 220 };
    const both = ([stampUs, , ...rest]) => [
      [stampUs, 0, ...rest.with(3, isLate(stampUs) ? 47 : rest[3]), +!isLate(stampUs)],
      [stampUs + 1e5, 1, ...rest, +isLate(stampUs + 2e5)],
    ];
    const log = read(ardupilot({ GPS: [...GPS, both] }, parameters));
    expect(worst(log.gnss.latitudeRad, flight.gnss.latitudeRad)).toBeLessThan(1e-9);
    expect(worst(log.imu.timeS, flight.imu.timeS)).toBeLessThan(1e-4);
    expect([0, 150].map((row) => log.gnss.antennaShiftBodyM[0][row].toFixed(2))).toEqual(['0.00', '0.50']);
    expect([log.autopilot.instances.gnss, codesOf(log).at(-1)]).toEqual([0, 'sensor-switched']);
  });

  it('a second pitot and receiver, without a first, have their own parameters', () => {
    const second = ([stampUs, , ...rest]) => [[stampUs, 1, ...rest]];
    const parameters = { ARSPD_RATIO: 2, ARSPD2_RATIO: 1.5, GPS_POS2_X: -0.25, GPS_DELAY_MS2: 80 };
    const { autopilot, settings, findings } = read(
      ardupilot(
        {
          GPS: [undefined, undefined, second],
          GPA: [undefined, undefined, second],
          ARSP: [undefined, undefined, second],
        },
        parameters,
      ),
    );
    expect([autopilot.instances, autopilot.gnssLeverArmBodyM, findings]).toEqual([
      { imu: 0, gnss: 1, airspeed: 1 },
      [-0.25, 0, 0],
      [],
    ]);
    expect(settings).toMatchObject({ airspeedSetting: 1.5, gnssLatencyS: 0.08 });
  });

  it('an IMU, barometer or pitot that fails gives way to another, without a step', () => {
    const failing =
      (wrong) =>
      ([stampUs, instance, ...values]) =>
        instance === 0
          ? [
              [stampUs, 0, ...values.map((value) => (isLate(stampUs) ? 0 : value)), +!isLate(stampUs)],
              [stampUs, 1, ...values.map(wrong), 1],
            ]
          : [];
    const log = read(
      ardupilot({
        IMU: ['QBffffffB', 'TimeUS,I,GyrX,GyrY,GyrZ,AccX,AccY,AccZ,GH', failing((value) => value + 0.05)],
        BARO: ['QBfB', 'TimeUS,I,Press,Health', failing((value) => value + 90)],
        ARSP: ['QBfBB', 'TimeUS,I,Airspeed,U,H', failing((value) => 1.1 * value)],
      }),
    );
    expect(worst(log.imu.angularRateRadps[0], flight.imu.angularRateRadps[0])).toBeLessThan(1e-5);
    expect(worst(log.baro.altitudeM, flight.baro.altitudeM)).toBeLessThan(0.01);
    expect(worst(log.airspeed.speedMps, flight.airspeed.speedMps)).toBeLessThan(1e-4);
    expect(codesOf(log)).toEqual(Array(3).fill('sensor-switched'));
  });

  it("the IMU of the EKF's primary lane is read, with its own lever-arm", () => {
    const two = ([stampUs, , ...values]) => [
      [stampUs, 0, ...values.map((value) => 2 * value)],
      [stampUs, 1, ...values],
    ];
    const writer = ardupilot({ IMU: [undefined, undefined, two] }, { INS_POS1_X: 0.5, INS_POS2_X: 0.25 });
    const log = read(writer.format('XKF4', 'QBB', 'TimeUS,C,PI').add('XKF4', 95e6, 0, 1));
    expect(worst(log.imu.angularRateRadps[0], flight.imu.angularRateRadps[0])).toBeLessThan(1e-6);
    expect(log.autopilot.imuLeverArmBodyM).toEqual([0.25, 0, 0]);
  });

  it('unknown markers are no heights or accuracies, and a PPP fix is a fix', () => {
    const unknown = ([stampUs]) => [[stampUs, 0, 655.35, 655.35, 1, -21474836.48]];
    const log = read(
      ardupilot({
        GPA: ['QBCCBe', 'TimeUS,I,HAcc,VAcc,VV,AEl', unknown],
        GPS: [undefined, undefined, (row) => [row.with(2, 8)]],
      }),
    );
    expect([log.gnss.timeS.length, log.gnssAboveGeoid, log.gnss.sigmaHorizontalM]).toEqual([
      151,
      true,
      undefined,
    ]);
  });

  it('the option for ellipsoidal heights acts only with an undulation', () => {
    const aboveGeoid = (undulation) =>
      read(ardupilotLog(flight, { undulation, parameters: { GPS_DRV_OPTIONS: 16 } })).gnssAboveGeoid;
    expect([true, false].map(aboveGeoid)).toEqual([false, true]);
  });

  it('the settings are those of the flight, and readings from before a change are converted', () => {
    const writer = ardupilot({}, { ARSPD_RATIO: 2, GPS_POS1_X: 1 });
    writer
      .add('PARM', 90e6, 'GPS_POS1_X', -0.5)
      .add('PARM', 100e6, 'ARSPD_RATIO', 0.5)
      .add('PARM', 100e6, 'SERVO1_REVERSED', 0)
      .add('PARM', 101e6, 'SERVO1_REVERSED', 1);
    const [log, plain] = [writer.add('PARM', 120e6, 'SERVO3_FUNCTION', 0), ardupilot({})].map(read);
    expect([
      log.autopilot.gnssLeverArmBodyM[0],
      log.settings.airspeedSetting,
      log.autopilot.outputs[0].travel,
    ]).toEqual([-0.5, 0.5, -400]);
    expect([0, 150].map((row) => log.airspeed.speedMps[row] / plain.airspeed.speedMps[row])).toEqual([
      0.5, 1,
    ]);
    const [ours, theirs] = [log, plain].map(({ commands }) => commands.get('servo1').values);
    expect([ours[10] + theirs[10], ours[900]]).toEqual([3000, theirs[900]]);
    expect(log.findings.map(({ message }) => message)).toEqual([
      expect.stringContaining('SERVO3_FUNCTION changed'),
    ]);
  });
});

describe('of a PX4 log', () => {
  it('the selected pitot is read, and none where the autopilot gave its pitots up', () => {
    const each = (writer, { kind, row, stampUs }) => {
      if (kind !== 'airspeed') return;
      writer.data('airspeed', { timestamp: stampUs, indicated_airspeed_m_s: 3 });
      writer.data(
        'airspeed',
        { timestamp: stampUs, indicated_airspeed_m_s: flight.airspeed.speedMps[row] },
        1,
      );
    };
    const formats = { airspeed: 'uint64_t timestamp;float indicated_airspeed_m_s' };
    const log = read(
      px4Log(flight, { each, formats, airspeedSource: (stampUs) => (isLate(stampUs) ? 0 : 2) }),
    );
    expect(worst(log.airspeed.speedMps, flight.airspeed.speedMps.subarray(0, 101))).toBeLessThan(1e-5);
    expect(log.autopilot.instances.airspeed).toBe(1);
  });

  it("the receiver's slot is found by its device, under the main branch's names too", () => {
    const parameters = { SENS_GNSS1_ID: 9, SENS_GNSS0_OFFX: 1, SENS_GNSS1_OFFX: -0.25, SENS_GNSS1_DELAY: 60 };
    const { autopilot, gnss } = read(
      px4Log(flight, { parameters, deviceAt: (stampUs) => (isLate(stampUs) ? 4 : 9) }),
    );
    expect([autopilot.instances.gnss, autopilot.gnssLeverArmBodyM, autopilot.gnssLatencyS]).toEqual([
      1,
      [-0.25, 0, 0],
      0.06,
    ]);
    expect(gnss.antennaShiftBodyM[0].at(-1)).toBe(1.25);
  });

  it('the parameters are those of the flight', () => {
    const each = (writer, { kind, row }) =>
      kind === 'imu' &&
      [1, 1400].includes(row) &&
      writer.parameters({ EKF2_GPS_DELAY: row === 1 ? 90 : 10 }, writer.records);
    expect(read(px4Log(flight, { each, parameters: { EKF2_GPS_DELAY: 200 } })).autopilot.gnssLatencyS).toBe(
      0.09,
    );
  });
});
