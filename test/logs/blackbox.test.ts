import { max, range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { readLog } from '../../src/files/read-log.js';
import { airborneSpans } from '../../src/flight/airborne.js';
import { interpolated, spanOf } from '../../src/flight/series.js';
import { lengthS } from '../../src/flight/spans.js';
import { FieldReader } from '../../src/logs/blackbox/fields.js';
import { logStarts } from '../../src/logs/blackbox/header.js';
import { glimpsesOf } from '../../src/logs/common/limits.js';
import { readRecording } from '../../src/logs/read.js';
import { seededRandom } from '../../src/math/random.js';
import { describeWithData, sharedData } from '../support/shared-data.js';
import { circlingFlight } from './support/autopilot-logs.js';
import { blackboxLog, encoded } from './support/blackbox-writer.js';
import { codesOf } from './support/text-logs.js';

const flight = circlingFlight({ startS: 60, durationS: 40 });
const bytes = blackboxLog(flight);
const columns = { airspeed: { indicated_airspeed_mps: 'AirSpeed' } };
const read = (content) => readRecording(content, 'LOG00001.TXT', { columns });
const whole = read(bytes);
/** Of a column from another, which is read `lagS` later. */
const apart = (timeS, values, otherS, others, lagS = 0) =>
  max(timeS, (atS, row) => Math.abs(values[row] - interpolated(otherS, others, atS + lagS)));

function decoded(encodings, content) {
  const values = new Int32Array(encodings.length + 3);
  new FieldReader(Uint8Array.from(content), content.length).read(encodings, values);
  return [...values.subarray(0, encodings.length)];
}

describe("a blackbox's fields", () => {
  it("are read as in the format's own examples", () => {
    expect(decoded([1], [0xa0, 0xb7, 0x01])).toEqual([23456]);
    expect(decoded([0, 0, 0, 0], [0x9a, 0x03, 0x02, 0x01, 0x54])).toEqual([205, 1, -1, 42]);
    expect(decoded([8, 8, 8, 8], [0b01010010, 0x0d, 0x42])).toEqual([13, 0, 4, 2]);
  });

  it('come back from every encoding, at every size', () => {
    const random = seededRandom(1);
    const encodings = [0, 7, 7, 7, 8, 8, 8, 8, 6, 6, 6, 0, 6, 3];
    for (let trial = 0; trial < 500; trial++) {
      const bits = 1 + (trial % 31);
      const values = encodings.map(
        (code) =>
          Math.round((random.uniform() - 0.5) * (2 ** Math.min(bits, { 8: 16, 3: 14 }[code] ?? 32) - 2)) | 0,
      );
      expect(decoded(encodings, encoded(encodings, values))).toEqual(values);
    }
  });
});

describe('an INAV log', () => {
  it("gives back the flight, forward-right-down, without its filters' delays", () => {
    const { imu, gnss, baro, mag, airspeed, commands, supplyV, autopilot } = whole;
    expect([whole.format, autopilot.system, autopilot.version, codesOf(whole)]).toEqual([
      'blackbox',
      'inav',
      '8.0.0',
      ['delays-corrected'],
    ]);
    for (const axis of [0, 1, 2]) {
      expect(
        apart(
          imu.timeS,
          imu.specificForceMps2[axis],
          flight.imu.timeS,
          flight.imu.specificForceMps2[axis],
          0.015,
        ),
      ).toBeLessThan(0.003);
      expect(
        apart(
          imu.timeS,
          imu.angularRateRadps[axis],
          flight.imu.timeS,
          flight.imu.angularRateRadps[axis],
          0.008,
        ),
      ).toBeLessThan(0.01);
      expect(
        apart(gnss.timeS, gnss.velocityNedMps[axis], flight.gnss.timeS, flight.gnss.velocityNedMps[axis]),
      ).toBeLessThan(0.006);
    }
    expect([imu.timeS.length, gnss.timeS.length]).toEqual([2001, 201]);
    expect(apart(gnss.timeS, gnss.longitudeRad, flight.gnss.timeS, flight.gnss.longitudeRad)).toBeLessThan(
      2e-9,
    );
    expect([
      mag.fieldUt.map((each) => each[0]),
      baro.altitudeM[0],
      airspeed.speedMps[0],
      supplyV.values[0],
    ]).toEqual([[20, -3, 42], 0, 19, 12.6]);
    expect([...commands].map(([name, { values }]) => [name, values[0]])).toEqual([
      ['motor0', 1600],
      ['servo0', 1500],
      ['servo1', 1500],
    ]);
  });

  it('puts the logs of one file after one another, also after a reboot and when the counter wraps', () => {
    const log = read(
      Buffer.concat([Buffer.from('end of an older log'), bytes, blackboxLog(flight, { bootS: 130 }), bytes]),
    );
    expect(airborneSpans(log).map((span) => span.map(Math.round))).toEqual([
      [60, 100],
      [130, 170],
      [260, 300],
    ]);
    expect(codesOf(log)).toEqual(['times-shifted', 'delays-corrected']);
    expect(read(blackboxLog(flight, { bootS: 4280 })).imu.timeS.at(-1)).toBeCloseTo(4320, 5);
  });

  it('shows nearly its whole length in glimpses, through reboots and wraps of the counter', () => {
    const long = blackboxLog(circlingFlight({ durationS: 900 }), { bootS: 4000 });
    const file = Buffer.concat([long, bytes, long]);
    const glimpses = glimpsesOf(file, logStarts(file));
    expect(glimpses.length).toBeLessThan(file.length / 10);
    const [seenS, trueS] = [glimpses, file].map((content) => lengthS(spanOf(read(content).imu)));
    expect(trueS - seenS).toBeGreaterThanOrEqual(0);
    expect(trueS - seenS).toBeLessThan(1);
  });

  it('holds the times of its channels once', () => {
    const [first, ...others] = read(Buffer.concat([bytes, bytes])).commands.values();
    expect(others.map(({ timeS }) => timeS === first.timeS)).toEqual([true, true]);
  });

  it('does not trust a home that moves once', () => {
    const homeAt = (row, [latitude, longitude]) => [latitude + (row === 510 ? 5000 : 0), longitude];
    expect(read(blackboxLog(flight, { homeAt })).gnss.latitudeRad).toEqual(whole.gnss.latitudeRad);
  });

  it('does not read the log of another firmware', () => {
    expect(() => read(blackboxLog(flight, { firmware: 'Betaflight 4.5.0' }))).toThrow(/Betaflight/);
  });

  it.each(range(40))(
    'with bytes lost, noise put in or its end cut off, gives only true samples (seed %i)',
    (seed) => {
      const random = seededRandom(seed);
      const at = 1500 + Math.floor(random.uniform() * (bytes.length - 3000));
      const size = 40 + Math.floor(random.uniform() * 500);
      const noise = Buffer.from(range(size).map(() => 256 * random.uniform()));
      const rest = [[bytes.subarray(at + size)], [noise, bytes.subarray(at)], []][seed % 3];
      const log = read(Buffer.concat([bytes.subarray(0, at), ...rest]));
      const [found, real] = [log, whole].map(({ commands }) => commands.get('servo0'));
      expect(apart(found.timeS, found.values, real.timeS, real.values)).toBeLessThan(1e-6);
      expect(
        apart(log.gnss.timeS, log.gnss.latitudeRad, whole.gnss.timeS, whole.gnss.latitudeRad),
      ).toBeLessThan(1e-6);
      if (seed % 3 === 2) return;
      expect(found.timeS.length).toBeGreaterThan(1940);
      expect(codesOf(log)).toContain('damaged-log');
    },
  );
});

describeWithData('real blackbox files', () => {
  it.each([
    ['a.TXT', 'a', 0],
    ['b-and-c.TXT', 'b', 0],
    ['b-and-c.TXT', 'c', 400],
  ])('%s holds the samples of the tables of %s', async (file, folder, shiftS) => {
    const [log, tables] = await Promise.all(
      [`blackbox/${file}`, folder].map((path) => readLog(sharedData('real/hobby-wing', path))),
    );
    /** The largest difference of all but a hundredth of the tables' samples, since both decoders lose some to damage. */
    function differs(stream, read) {
      const [ours, theirs] = [log, tables].map(stream);
      const errors = read(theirs).map((value, row) =>
        Math.abs(value - interpolated(ours.timeS, read(ours), theirs.timeS[row] + shiftS)),
      );
      return errors.sort()[Math.floor(0.99 * errors.length)];
    }
    for (const axis of [0, 1, 2]) {
      expect(
        differs(
          ({ imu }) => imu,
          (imu) => imu.specificForceMps2[axis],
        ),
      ).toBeLessThan(0.05);
      expect(
        differs(
          ({ imu }) => imu,
          (imu) => imu.angularRateRadps[axis],
        ),
      ).toBeLessThan(0.02);
      expect(
        differs(
          ({ gnss }) => gnss,
          (gnss) => gnss.velocityNedMps[axis],
        ),
      ).toBeLessThan(0.01);
    }
    expect(
      differs(
        ({ gnss }) => gnss,
        (gnss) => gnss.latitudeRad,
      ),
    ).toBeLessThan(2e-9);
    expect(
      differs(
        ({ gnss }) => gnss,
        (gnss) => gnss.heightM,
      ),
    ).toBeLessThan(0.01);
    expect(
      differs(
        ({ commands }) => commands.get('servo1'),
        ({ values }) => values,
      ),
    ).toBeLessThan(0.1);
  });
});
