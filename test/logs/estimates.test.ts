import { max } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { readRecording } from '../../src/logs/read.js';
import { DEGREE } from '../../src/math/vector.js';
import { ardupilotLog, circlingFlight, px4Log } from './support/autopilot-logs.js';
import { blackboxLog } from './support/blackbox-writer.js';
import { codesOf } from './support/text-logs.js';

const flight = circlingFlight();
const read = (bytes, columns) => readRecording(bytes, 'a', { columns });
/** The log begins 95 s after boot, so this leaves 100 of the 151 fixes before it. */
const isLate = (stampUs) => stampUs > 115e6;
const messageOf = ({ findings }, code) => findings.find((finding) => finding.code === code)?.message;

describe('of an INAV log', () => {
  it("the airspeed is read only on the user's word, however real it looks", () => {
    const bytes = blackboxLog(flight);
    const [doubted, vouched] = [undefined, { airspeed: { indicated_airspeed_mps: 'AirSpeed' } }].map((map) =>
      read(bytes, map),
    );
    expect([doubted.airspeed, codesOf(doubted)[0]]).toEqual([undefined, 'synthetic-airspeed']);
    expect([vouched.airspeed.speedMps[0], codesOf(vouched)]).toEqual([19, ['delays-corrected']]);
    expect(read(bytes, { airspeed: { indicated_airspeed_mps: 'IAS' } }).airspeed).toBeUndefined();
  });

  it('dead reckoning that is logged as fixes is a gap', () => {
    const log = read(blackboxLog(flight, { satellitesAt: (fix) => (fix >= 60 && fix < 75 ? 99 : 14) }));
    expect(log.gnss.timeS.filter((atS) => atS > 71.9 && atS < 74.9)).toHaveLength(0);
    expect(log.gnss.timeS).toHaveLength(151 - 15);
    expect(messageOf(log, 'estimated-fixes')).toContain('15 positions');
  });
});

describe('of an ArduPilot log', () => {
  const GPS = ['QBBIHLLefffB', 'TimeUS,I,Status,GMS,GWk,Lat,Lng,Alt,Spd,GCrs,VZ,U'];
  /** The real receiver loses its fix, and the autopilot goes on with another instance, which lies a degree off. */
  const beside = (real, other, parameters) =>
    read(
      ardupilotLog(flight, { parameters })
        .rewrite('GPS', ...GPS, ([stampUs, , status, ...rest]) => [
          [stampUs, real, isLate(stampUs) ? 1 : status, ...rest, 0],
          [stampUs + 1000, other, status, ...rest.with(2, 47), 1],
        ])
        .bytes(),
    );

  it.each([
    ['fed over MAVLink', 0, 1, { GPS_TYPE: 1, GPS_TYPE2: 14 }],
    ['fed in the first slot, under the newer names', 1, 0, { GPS1_TYPE: 14, GPS2_TYPE: 2 }],
    ['blended', 0, 2, {}],
  ])('fixes that are %s never stand in for a real receiver', (_, real, other, parameters) => {
    const log = beside(real, other, parameters);
    expect([log.gnss.timeS.length, log.autopilot.instances.gnss]).toEqual([100, real]);
    expect(max(log.gnss.latitudeRad) / DEGREE).toBeLessThan(46.01);
    expect(messageOf(log, 'estimated-fixes')).toContain('151 positions');
  });

  it('a fed receiver is read where there is no other, and named', () => {
    const log = read(ardupilotLog(flight, { parameters: { GPS_TYPE: 14, GPS_TYPE2: 1 } }).bytes());
    expect([log.gnss.timeS.length, codesOf(log)]).toEqual([151, ['fed-fixes']]);
  });

  it('a ratio that follows GNSS is not in the airspeed', () => {
    const writer = ardupilotLog(flight, { parameters: { ARSPD_AUTOCAL: 1, ARSPD_RATIO: 2 } });
    writer.rewrite('ARSP', 'QBffB', 'TimeUS,I,Airspeed,DiffPress,H', ([stampUs, , speedMps]) => [
      [stampUs, 0, speedMps * (isLate(stampUs) ? 1.02 : 1), speedMps ** 2 / 2, 1],
    ]);
    const log = read(writer.bytes());
    expect(log.airspeed.speedMps[150]).toBeCloseTo(flight.airspeed.speedMps[150], 4);
    expect([log.settings.airspeedSetting, codesOf(log)]).toEqual([2, ['airspeed-from-pressure']]);
  });
});

describe('of a PX4 log', () => {
  // The lowest three bits name the bus: 5 is serial, and 6 is MAVLink.
  const [REAL, SECOND, FED] = [0xa10005, 0xa1000d, 0xaf0006];
  const formats = {
    sensor_gps:
      'uint64_t timestamp;uint32_t device_id;double latitude_deg;double longitude_deg;double altitude_msl_m;uint8_t fix_type',
  };
  /** Each device's own topic comes once a second, and is told from the selected one by its latitude. */
  function logOf(deviceAt, devices, hasFix = () => true) {
    const each = (writer, { kind, row, stampUs: timestamp }) =>
      kind === 'gnss' &&
      row % 5 === 2 &&
      devices.forEach((device_id, slot) => {
        const place = { latitude_deg: 40 + slot, longitude_deg: 7, altitude_msl_m: 570 };
        const fix_type = device_id === FED || hasFix(timestamp) ? 3 : 0;
        writer.data('sensor_gps', { timestamp, device_id, ...place, fix_type }, slot);
      });
    return read(px4Log(flight, { deviceAt, formats, each }).bytes());
  }
  const countAt = ({ gnss }, latitudeDeg) =>
    gnss.latitudeRad.filter((rad) => Math.round(rad / DEGREE) === latitudeDeg).length;

  it('a feed that takes over from a lost receiver is a gap', () => {
    const log = logOf(
      (stampUs) => (isLate(stampUs) ? FED : REAL),
      [REAL, FED],
      (stampUs) => !isLate(stampUs),
    );
    expect([log.gnss.timeS.length, countAt(log, 46)]).toEqual([100, 100]);
    expect(messageOf(log, 'estimated-fixes')).toContain('51 positions');
  });

  it('the real receiver is read where a feed was preferred to it', () => {
    const log = logOf(() => FED, [FED, REAL]);
    expect([log.gnss.timeS.length, countAt(log, 41), log.autopilot.instances.gnss]).toEqual([30, 30, 1]);
  });

  it("a receiver's own fixes take the place of a blend", () => {
    const log = logOf((stampUs) => (isLate(stampUs) ? 0 : REAL), [REAL, SECOND]);
    expect([46, 40, 41].map((latitudeDeg) => countAt(log, latitudeDeg))).toEqual([100, 10, 0]);
  });

  it('a fed receiver is read where there is no other, and named', () => {
    const log = logOf(() => FED, [FED]);
    expect([countAt(log, 46), codesOf(log)]).toEqual([151, ['fed-fixes']]);
  });

  it.each([0, 4])('airspeed source %i, which is no pitot, is not read', (airspeedSource) => {
    expect(read(px4Log(flight, { airspeedSource }).bytes()).airspeed).toBeUndefined();
  });
});
