import { describe, expect, it } from 'vitest';
import { assessLog } from '../../src/logs/fitness.js';
import { inspectLog } from '../../src/logs/inspection.js';
import { requireFlight } from '../../src/logs/require-flight.js';
import { circlingFlight } from './support/autopilot-logs.js';

const good = { ...circlingFlight({ durationS: 120 }), format: 'csv' };
const codes = (changes, windowS) => assessLog({ ...good, ...changes }, windowS).map(({ code }) => code);

function only(stream, keep) {
  const pick = (column) =>
    Array.isArray(column)
      ? column.map(pick)
      : column.filter((_, row) => keep(stream.timeS[row] - 210000, row));
  return Object.fromEntries(Object.entries(stream).map(([name, column]) => [name, pick(column)]));
}
const commandsOnly = (keep) =>
  new Map([...good.commands].map(([name, series]) => [name, only(series, keep)]));
const withRates = (change) => ({
  imu: { ...good.imu, angularRateRadps: good.imu.angularRateRadps.map(change) },
});

describe('the fitness of a log', () => {
  it('finds nothing wrong with a good one', () => {
    expect(inspectLog(good)).toMatchObject({
      usable: true,
      warnings: [],
      airborne_s: 120,
      streams: { imu: { samples: 6001, rate_hz: 50 } },
    });
  });

  it.each([
    ['slow-imu', { imu: only(good.imu, (_, row) => row % 2 === 0) }],
    ['slow-commands', { commands: commandsOnly((_, row) => row % 5 === 0) }],
    ['no-commands', { commands: new Map() }],
    ['no-baro', { baro: undefined }],
    ['imu-gaps', { imu: only(good.imu, (atS) => atS < 50 || atS > 50.5) }],
    ['gnss-gaps', { gnss: only(good.gnss, (atS) => atS < 50 || atS > 60) }],
    ['command-gaps', { commands: commandsOnly((atS) => atS > 30) }],
    ['poor-fix', { gnss: { ...good.gnss, sigmaHorizontalM: good.gnss.timeS.map(() => 9) } }],
    ['no-gnss-velocity', { gnss: { ...good.gnss, velocityNedMps: undefined } }],
    [
      'ppk-not-fixed',
      { ppk: { ...good.gnss, quality: Uint8Array.from(good.gnss.timeS, (_, row) => 2 + (row % 2)) } },
    ],
    ['imu-clipping', withRates((rates) => rates.map((rate) => Math.min(10 * rate, 4.36)))],
    ['weak-excitation', withRates((rates, axis) => (axis === 1 ? rates.map(() => 0.3) : rates))],
    ['no-flight', { excluded: [{ spanS: [-Infinity, Infinity], reason: 'hover' }] }],
  ])('names %s alone, with a cure', (code, changes) => {
    expect(assessLog({ ...good, ...changes })).toEqual([
      { severity: 'warning', code, message: expect.any(String), cure: expect.any(String) },
    ]);
  });

  it('judges only the window where there is one', () => {
    const changes = {
      commands: commandsOnly((atS) => atS > 20),
      excluded: [{ spanS: [210000, 210010], reason: 'flaps' }],
    };
    expect(codes(changes, [210020, 210120])).toEqual([]);
    const withActuators = (actuators) =>
      assessLog({ ...good, ...changes }, [210000, 210060], actuators).map(({ code }) => code);
    expect(withActuators({})).toEqual(['short-flight', 'window-not-clean', 'command-gaps']);
    expect(withActuators({ flap: {} })).toEqual(['short-flight', 'command-gaps']);
  });

  it('refuses as a flight what lacks a stream or a common clock', () => {
    expect(() => requireFlight({ ...good, gnss: undefined })).toThrow(/circle: there are no GNSS fixes/);
    const gnss = { ...good.gnss, timeS: good.gnss.timeS.map((atS) => atS - 210000) };
    expect(() => requireFlight({ ...good, gnss })).toThrow(
      /GNSS fixes \(0.0 to 120.0 s\) and the IMU .* do not overlap/,
    );
  });
});
