import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/errors/input-error.js';
import { inspectLog } from '../../src/logs/inspection.js';
import { readRecording } from '../../src/logs/read.js';
import { seededRandom } from '../../src/math/random.js';
import { ardupilotLog, circlingFlight, px4Log } from './support/autopilot-logs.js';
import { codesOf } from './support/text-logs.js';

const flight = circlingFlight({ durationS: 12 });
const LOGS = Object.entries({
  ULog: px4Log(flight, { commandStride: 5, demands: true }).bytes(),
  'old ULog': px4Log(flight, { era: 'mixer' }).bytes(),
  DataFlash: ardupilotLog(flight, {
    rpm: 9000,
    parameters: { SERVO5_FUNCTION: 2 },
    extra: () => 1000,
  }).bytes(),
  'DataFlash text': ardupilotLog(flight).text(),
});

function noise(length, seed) {
  const random = seededRandom(seed);
  return Buffer.from(Array.from({ length }, () => Math.floor(256 * random.uniform())));
}

const HARMS = {
  flip: (bytes, at, length) =>
    Buffer.from(bytes).fill(bytes[at] ^ (1 << (length % 8)), at, Math.min(at + 1, bytes.length)),
  overwrite: (bytes, at, length) =>
    Buffer.concat([bytes.subarray(0, at), noise(length, at), bytes.subarray(at + length)]),
  zero: (bytes, at, length) => Buffer.from(bytes).fill(0, at, Math.min(at + length, bytes.length)),
  erase: (bytes, at, length) => Buffer.from(bytes).fill(0xff, at, Math.min(at + length, bytes.length)),
  drop: (bytes, at, length) => Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + length)]),
  repeat: (bytes, at, length) => Buffer.concat([bytes.subarray(0, at + length), bytes.subarray(at)]),
  cut: (bytes, at) => bytes.subarray(0, at),
};

function expectSound(log, fileBytes) {
  const streams = [log.imu, log.gnss, log.baro, log.airspeed, ...log.commands.values()].filter(Boolean);
  let values = 0;
  for (const stream of streams) {
    const columns = Object.values(stream).flat().filter(ArrayBuffer.isView);
    values += columns.length * stream.timeS.length;
    expect(stream.timeS.length).toBeGreaterThan(0);
    expect(stream.timeS.every((atS, row) => row === 0 || atS > stream.timeS[row - 1])).toBe(true);
    expect(
      columns.every((column) => column.length === stream.timeS.length && column.every(Number.isFinite)),
    ).toBe(true);
  }
  expect(values).toBeLessThan(4 * fileBytes + 1000);
  expect(JSON.stringify(inspectLog(log))).not.toMatch(/null|NaN|Infinity/);
}

describe.each(LOGS)('a damaged %s', (_, clean) => {
  const whole = readRecording(clean, 'log');

  it('gives sound streams of bounded size, or a clear refusal', () => {
    // Half of the harm falls on the definitions, which are a small part of the file.
    const place = fc.oneof(fc.nat(2500), fc.nat(clean.length));
    const harms = fc.array(
      fc.tuple(fc.constantFrom(...Object.keys(HARMS)), place, fc.integer({ min: 1, max: 600 })),
      { minLength: 1, maxLength: 12 },
    );
    const property = fc.property(harms, (list) => {
      const bytes = list.reduce(
        (old, [harm, at, length]) => HARMS[harm](old, Math.min(at, old.length), length),
        clean,
      );
      let log;
      try {
        log = readRecording(bytes, 'log');
      } catch (error) {
        if (error instanceof InputError) return;
        throw error;
      }
      expectSound(log, bytes.length);
    });
    fc.assert(property, { seed: 4, numRuns: 150 });
  });

  it('gives all that lies before a cut', () => {
    const property = fc.property(fc.integer({ min: 6000, max: clean.length }), (length) => {
      const log = readRecording(clean.subarray(0, length), 'log');
      const rates = log.imu.angularRateRadps[0];
      expect(rates).toEqual(whole.imu.angularRateRadps[0].subarray(0, rates.length));
      expect(rates.length / whole.imu.timeS.length).toBeGreaterThan((length - 3000) / clean.length - 0.01);
      expect(codesOf(log)).not.toContain('damaged-log');
    });
    fc.assert(property, { seed: 5, numRuns: 25 });
    expect(codesOf(readRecording(clean.subarray(0, -5), 'log'))).toContain('cut-off');
  });

  it('gives what lies on both sides of a ruined block, and warns', () => {
    const property = fc.property(
      fc.constantFrom('overwrite', 'zero'),
      fc.integer({ min: 6000, max: clean.length - 3000 }),
      (harm, at) => {
        const log = readRecording(HARMS[harm](clean, at, 512), 'log');
        expect(codesOf(log)).toContain('damaged-log');
        expect(log.imu.timeS.length).toBeGreaterThan(whole.imu.timeS.length - 12);
        expect(log.imu.timeS.at(-1)).toBeCloseTo(whole.imu.timeS.at(-1), 3);
        const logged = new Set(whole.imu.specificForceMps2[2]);
        expect(log.imu.specificForceMps2[2].every((value) => logged.has(value))).toBe(true);
      },
    );
    fc.assert(property, { seed: 6, numRuns: 40 });
  });
});
