import { Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { Inquiry } from '../../src/changes/inquiry.js';
import { times } from '../../src/math/symmetric.js';

const NAMES = ['a', 'b', 'c'];
const [A, B, C] = NAMES.map((name) => ({ name, pattern: { [name]: 1 }, typical: 10 }));

/** A flight that measures these sums of the parameters, each to 0.01. */
function inquiry(rows, truth, chance = [0, 0, 0], blockScores = () => []) {
  const information = new Matrix(rows).transpose().mmul(new Matrix(rows)).mul(1e4);
  const testimony = { information, score: times(information, truth), blockScores };
  return new Inquiry(NAMES, testimony, Matrix.diag(chance.map((sigma) => sigma ** 2)));
}
const EACH = Matrix.eye(3).to2DArray();
const found = (given) =>
  given.changes([A, B, C], []).map(({ suspect, alike }) => [suspect, ...alike.map((each) => each.suspect)]);

test('σ holds the measurement, chance and the scatter between blocks', () => {
  expect(inquiry(EACH, [0.2, 0, 0], [0.02, 0, 0]).sizeOf(A, [])).toEqual({
    value: expect.closeTo(0.2, 4),
    sigma: expect.closeTo(Math.hypot(0.01, 0.02), 6),
  });
  const blocks = () => [300, -300].map((score) => [score, 0, 0]);
  expect(inquiry(EACH, [0.2, 0, 0], undefined, blocks).sizeOf(A, []).sigma).toBeCloseTo(
    Math.hypot(0.01, 0.03, 0.03),
    6,
  );
});

test('what chance allows is no change, and two changes come surest first', () => {
  expect(found(inquiry(EACH, [0.2, 0, 0], [0.1, 0, 0]))).toEqual([]);
  expect(found(inquiry(EACH, [0.1, 0, 0.3]))).toEqual([[C], [A]]);
});

test('causes of which the flight shows only the sum are named together', () => {
  const rows = [
    [1, 1, 0],
    [0.01, 0, 0],
    [0, 0, 1],
  ];
  expect(found(inquiry(rows, [0.3, 0, 0]))).toEqual([[A, B]]);
});
