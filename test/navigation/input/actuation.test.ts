import { mean, range } from 'd3-array';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { clamp } from '../../../src/math/vector.js';
import { Actuation } from '../../../src/navigation/input/actuation.js';
import { Servo } from '../../../src/navigation/input/servo.js';

function stepped(dynamics, ...changes) {
  const servo = new Servo(dynamics);
  for (const [timeS, target] of [[0, 0], ...changes]) servo.command(timeS, target);
  return (timeS) => servo.mean(timeS, 1e-5);
}

describe('a servo', () => {
  it('ramps at its rate limit until its lag takes over', () => {
    const at = stepped({ timeConstantS: 0.05, rateLimitPerS: 4 }, [1, 1]);
    expect(at(1.1)).toBeCloseTo(0.4, 6);
    expect(at(1.25)).toBeCloseTo(1 - 0.2 / Math.E, 6);
  });

  it('stops half its play short, and stays there while the shaft turns back within the play', () => {
    const at = stepped({ timeConstantS: 0, backlash: 0.1 }, [1, 0.5], [2, 0.42], [3, 0.2]);
    expect([1.5, 2.5, 3.5].map((timeS) => Number(at(timeS).toFixed(6)))).toEqual([0.45, 0.45, 0.25]);
  });

  it('agrees with small steps of its equations, for any commands', () => {
    const between = (min, max) => fc.double({ min, max, noNaN: true });
    const dynamics = fc.record({
      timeConstantS: between(0.01, 0.2),
      rateLimitPerS: between(1, 30),
      backlash: between(0, 0.3),
    });
    const property = fc.property(
      dynamics,
      fc.array(between(-1, 1), { minLength: 8, maxLength: 8 }),
      (given, targets) => {
        const { timeConstantS, rateLimitPerS, backlash } = given;
        const servo = new Servo(given);
        targets.forEach((target, i) => servo.command(0.1 * i, target));
        let [shaft, output] = [targets[0], targets[0]];
        const outputs = range(8000).map((step) => {
          shaft +=
            1e-4 *
            clamp((targets[Math.floor(step / 1000)] - shaft) / timeConstantS, -rateLimitPerS, rateLimitPerS);
          return (output = clamp(output, shaft - backlash / 2, shaft + backlash / 2));
        });
        for (const centre of range(200, 7800, 370))
          expect(
            Math.abs(servo.mean(centre * 1e-4, 0.04) - mean(outputs.slice(centre - 200, centre + 200))),
          ).toBeLessThan(0.004);
      },
    );
    fc.assert(property, { seed: 12, numRuns: 40 });
  });
});

describe('actuators', () => {
  const instant = { timeConstantS: 0, delayS: 0, shift: 0 };
  const send = (actuation, timeS, values) =>
    Object.entries(values).forEach(([channel, value]) =>
      actuation.command({ kind: 'command', timeS, channel, value }),
    );

  it('take up the play of each elevon, whichever stick moves it', () => {
    const actuation = new Actuation({
      aileron: { ...instant, channels: { left: 0.5, right: -0.5 }, backlash: 0.1 },
      elevator: { ...instant, channels: { left: 0.5, right: 0.5 }, backlash: 0.1 },
    });
    send(actuation, 0, { left: 0, right: 0 });
    send(actuation, 1, { left: 0.4, right: 0.4 });
    // The left servo is pushing already, and the right one only turns back within its play.
    send(actuation, 2, { left: 0.46, right: 0.34 });
    const states = actuation.over(2.5, 0.04);
    expect(states[1]).toBeCloseTo(0.03, 9);
    expect(states[3]).toBeCloseTo(0.38, 9);
  });

  const speedAt = (effects, values, runBeforeS) => {
    const actuation = new Actuation(
      { propeller: { ...instant, channels: { throttle: 1000 }, ...effects } },
      runBeforeS,
    );
    send(actuation, 0, values);
    return actuation.over(1, 1e-3)[1];
  };

  it("bend the propeller's speed about the pivot", () => {
    const curve = { exponent: 0.5, pivotRadps: 400 };
    expect(speedAt({ curve }, { throttle: 0.4 })).toBeCloseTo(400, 6);
    expect(speedAt({ curve }, { throttle: 0.1 })).toBeCloseTo(200, 6);
  });

  it('follow the voltage, and take the battery as full where it is not logged or its sensor has failed', () => {
    const supply = { channel: 'battery_v', fullV: 16, exponent: 1 };
    expect(speedAt({ supply }, { throttle: 0.5, battery_v: 12 })).toBeCloseTo(375, 6);
    expect(speedAt({ supply }, { throttle: 0.5 })).toBeCloseTo(500, 6);
    expect(speedAt({ supply }, { throttle: 0.5, battery_v: 0 })).toBeCloseTo(500, 6);
  });

  it('sag with the time that the motor has run, and no further than was seen', () => {
    const sag = { share: 0.2, overS: 400 };
    expect(speedAt({ sag }, { throttle: 0.5 }, 200)).toBeCloseTo(450, 2);
    expect(speedAt({ sag }, { throttle: 0.5 }, 4000)).toBeCloseTo(400, 6);
  });
});
