import { expect, test } from 'vitest';
import { seededRandom } from '../../src/math/random.js';
import { Servos } from '../../src/simulate/servos.js';

const REST = { propeller: 0, aileron: 0, elevator: 0, rudder: 0 };
const timing = { timeConstantS: 0.05, delayS: 0.033 };
const ELEVONS = {
  propeller: { channels: { throttle: 900 }, shift: 0, ...timing },
  aileron: { channels: { left: 0.00125, right: 0.00125 }, shift: -3.75, ...timing },
  elevator: { channels: { left: 0.00125, right: -0.00125 }, shift: 0, ...timing },
};

function stepped(actuators) {
  const servos = new Servos(actuators, REST, 0, seededRandom(1));
  servos.command(1, { propeller: 450, aileron: 0.5, elevator: -0.25, rudder: 0 });
  const at = (timeS) => {
    const states = { ...REST };
    servos.advanceTo(timeS, states);
    return states;
  };
  return { at, log: servos.log(100) };
}

test('elevons are mixed into pulse widths, and a fraction stays a fraction', () => {
  const { log } = stepped(ELEVONS);
  expect([log.get('left').values[0], log.get('right').values[0]]).toEqual([1600, 1800]);
  expect(log.get('throttle').values[0]).toBeCloseTo(0.5, 9);
});

test('a step arrives after the delay, through a first-order lag', () => {
  const { at } = stepped(ELEVONS);
  expect(at(1.032).aileron).toBe(0);
  expect(at(1.083).aileron).toBeCloseTo(0.5 * (1 - Math.exp(-1)), 9);
  expect(at(3).elevator).toBeCloseTo(-0.25, 9);
});

test('a negative delay makes the log late', () => {
  const { at, log } = stepped({ aileron: { ...ELEVONS.aileron, delayS: -0.04, timeConstantS: 0 } });
  expect(log.get('left').timeS[0]).toBeCloseTo(101.04, 9);
  expect(at(1.001).aileron).toBeCloseTo(0.5, 9);
});
