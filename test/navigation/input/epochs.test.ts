import { mean, range, sum } from 'd3-array';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { overlaid } from '../../../src/model/given.js';
import { Actuation } from '../../../src/navigation/input/actuation.js';
import { EpochBuilder } from '../../../src/navigation/input/epochs.js';
import { DEMO_PLATFORM } from '../../../src/simulate/demo.js';

const imuAt = (timeS) => ({
  kind: 'imu',
  timeS,
  specificForceMps2: [timeS, 0, 0],
  angularRateRadps: [0, 0, 1],
});

function build(samples, platform = DEMO_PLATFORM) {
  const epochs = [];
  const builder = new EpochBuilder(platform, 0.02, (epoch) => epochs.push(epoch));
  samples.toSorted((a, b) => a.timeS - b.timeS).forEach((sample) => builder.push(sample));
  builder.finish();
  return epochs;
}

describe('actuators', () => {
  const command = (actuation, timeS, channel, value) =>
    actuation.command({ kind: 'command', timeS, channel, value });

  it('follow a step late and with their lag', () => {
    const actuation = new Actuation({
      aileron: { channels: { a: 2 }, shift: 1, timeConstantS: 0.1, delayS: 0.05 },
    });
    command(actuation, 0, 'a', 0);
    command(actuation, 1, 'a', 1);
    const at = (timeS) => actuation.over(timeS, 1e-4)[1];
    expect(at(1.04)).toBeCloseTo(1, 9);
    expect(at(1.15)).toBeCloseTo(3 - 2 / Math.E, 6);
  });

  it('wait for all their channels, and average a step without lag exactly', () => {
    const actuation = new Actuation({
      elevator: { channels: { left: 1, right: -1 }, shift: 0, timeConstantS: 0, delayS: 0 },
    });
    command(actuation, 0, 'left', 1);
    expect(actuation.over(0.5, 0.1)).toBeUndefined();
    command(actuation, 0, 'right', 1);
    command(actuation, 1, 'right', 0);
    expect(actuation.over(1.025, 0.1).map((state) => state.toFixed(6))).toEqual(
      [0.25, 0.75].map((state) => state.toFixed(6)),
    );
  });
});

describe('epochs', () => {
  it('cover any IMU rate and jitter with short steps, and keep each reading at its own time', () => {
    const property = fc.property(
      fc.integer({ min: 10, max: 500 }),
      fc.integer({ min: 0, max: 30 }),
      (rateHz, jitterPercent) => {
        const epochs = build(
          range(3 * rateHz).map((i) => imuAt((i + (jitterPercent / 100) * Math.sin(i * i)) / rateHz)),
        );
        expect(sum(epochs.slice(1), ({ stepS }) => stepS)).toBeCloseTo(
          epochs.at(-1).timeS - epochs[0].timeS,
          9,
        );
        expect(epochs.at(-1).timeS).toBeGreaterThan(2.85);
        for (const { timeS, stepS, imu, imuLost } of epochs.slice(2)) {
          expect(stepS > 0 && stepS < 0.035 && !imuLost).toBe(true);
          expect(imu[0]).toBeCloseTo(timeS, 9);
        }
      },
    );
    fc.assert(property, { seed: 5, numRuns: 40 });
  });

  it('go on through a silence of the IMU, and say so', () => {
    const epochs = build(
      range(0, 4, 0.01)
        .filter((timeS) => timeS < 1 || timeS > 2.5)
        .map(imuAt),
    );
    const lost = epochs.filter(({ imuLost }) => imuLost);
    expect(lost[0].timeS).toBeCloseTo(1, 1);
    expect(lost.at(-1).timeS).toBeGreaterThan(2.2);
    expect(mean(epochs, ({ stepS }) => stepS)).toBeCloseTo(0.02, 3);
  });

  it('use a late fix at the instant that it describes', () => {
    const late = overlaid(DEMO_PLATFORM, { sensors: { gnss: { delayS: 0.3, velocityLagS: 0.2 } } });
    const fix = {
      kind: 'gnss',
      timeS: 2,
      latitudeRad: 0,
      longitudeRad: 0,
      heightM: 0,
      velocityNedMps: [1, 0, 0],
    };
    const aided = build([...range(0, 3, 0.01).map(imuAt), fix], late).filter(({ aids }) => aids.length > 0);
    expect(aided.map(({ timeS, aids }) => [aids[0].kind, timeS.toFixed(1)])).toEqual([
      ['velocity', '1.5'],
      ['position', '1.7'],
    ]);
  });
});
