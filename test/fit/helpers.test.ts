import { range } from 'd3-array';
import { expect, test } from 'vitest';
import { fitWithinBounds } from '../../src/fit/bounded-fit.js';
import { centred, correlation, orthonormal, pearson } from '../../src/fit/correlation.js';
import { linearFit } from '../../src/fit/least-squares.js';
import { bestRotation } from '../../src/fit/wahba.js';
import { seededRandom } from '../../src/math/random.js';
import { compose, fromEuler, inverse, rotate, toRotationVector } from '../../src/math/rotation.js';
import { norm, triple } from '../../src/math/vector.js';

const random = seededRandom(1);
const noise = () => range(500).map(() => random.normal());

test('a linear fit recovers a map of pulse widths', () => {
  const inputs = range(20).map(() => [1500 + 100 * random.normal(), 1500 + 100 * random.normal()]);
  const { slopes, constant } = linearFit(
    inputs,
    inputs.map(([a, b]) => 0.002 * a - 0.001 * b - 1.4),
  );
  expect([...slopes, constant]).toEqual([0.002, -0.001, -1.4].map((value) => expect.closeTo(value, 9)));
});

test('a partial correlation is that of the textbook formula', () => {
  const cause = noise();
  const [a, b] = [noise(), noise()].map((own) => own.map((value, i) => value + cause[i]));
  const [ab, ac, bc] = [pearson(a, b), pearson(a, cause), pearson(b, cause)];
  expect(ab).toBeCloseTo(0.5, 0.8);
  expect(correlation(orthonormal([cause, a].map(centred)), centred(b))(0)).toBeCloseTo(
    (ab - ac * bc) / Math.sqrt((1 - ac ** 2) * (1 - bc ** 2)),
    9,
  );
});

test('two pairs of vectors give any rotation back', () => {
  for (let run = 0; run < 20; run++) {
    const truth = fromEuler(triple(() => 2 * random.normal()));
    const pairs = range(2)
      .map(() => triple(() => random.normal()))
      .map((from) => [from, rotate(truth, from)]);
    expect(norm(toRotationVector(compose(bestRotation(pairs), inverse(truth))))).toBeLessThan(1e-6);
  }
});

test('a bounded fit ends on the bound, with the other parameter at its best', () => {
  const problem = {
    residuals: ([a, b]) => [10 * (a + 1), 10 * (a + b - 2)],
    bounds: [
      [0, 5],
      [0, 5],
    ],
  };
  expect(fitWithinBounds(problem, [3, 3]).parameters).toEqual([0, expect.closeTo(2, 3)]);
});
