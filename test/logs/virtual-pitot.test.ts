import { range } from 'd3-array';
import { expect, test } from 'vitest';
import { isVirtualPitot } from '../../src/logs/blackbox/virtual-pitot.js';
import { seededRandom } from '../../src/math/random.js';

// Legs to the north at 15 m/s, in a wind of 6 m/s from the west.
const timeS = Float64Array.from(range(0, 60, 0.1));
const airspeedMps = (atS) => 15 + Math.sin(atS / 3);
const judged = (reading) =>
  isVirtualPitot(
    { timeS, values: timeS.map(reading) },
    (atS) => [airspeedMps(atS), 6, 0],
    () => [0, 6],
  );

test("INAV's virtual pitot is known in a crosswind, where it reads the whole ground speed", () => {
  expect(judged((atS) => Math.hypot(airspeedMps(atS), 6))).toBe(true);
});

test('so is one that subtracts the wind as a vector', () => {
  expect(judged(airspeedMps)).toBe(true);
});

test('a pitot that feels gusts which GNSS does not is real', () => {
  const random = seededRandom(1);
  expect(judged((atS) => airspeedMps(atS) + 0.8 * random.normal())).toBe(false);
});
