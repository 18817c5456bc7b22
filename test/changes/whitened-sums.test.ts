import { expect, test } from 'vitest';
import { WhitenedSums } from '../../src/changes/whitened-sums.js';
import { seededRandom } from '../../src/math/random.js';

const SLOPE = 0.4;

/** A controller that answers the last residual, in noise that is far from white. */
function fitted(about, colour) {
  const [random, sums] = [seededRandom(3), new WhitenedSums(1, 1, colour)];
  let [noise, plain, squares] = [0, 0, 0];
  for (let i = 1; i <= 40_000; i++) {
    const command = -noise + 0.5 * random.normal();
    noise = 0.8 * noise + 0.5 * random.normal();
    const innovation = (SLOPE - about) * command + noise;
    [plain, squares] = [plain + command * innovation, squares + command ** 2];
    sums.row[0] = command;
    sums.add(0, innovation);
    if (i % 10_000 === 0) sums.endBlock();
  }
  const testimony = sums.testimony([about]);
  const slope = testimony.score[0] / testimony.information.get(0, 0);
  return { testimony, slope, plain: about + plain / squares };
}

test('a controller that answers coloured noise does not pass for a change', () => {
  const { slope, plain } = fitted(SLOPE);
  expect(plain).toBeLessThan(0);
  expect(slope).toBeCloseTo(SLOPE, 1);
});

test('with the colour of the noise, one step from afar finds the slope', () => {
  const colour = fitted(SLOPE).testimony.colourAt([SLOPE]);
  expect(Math.abs(fitted(0, colour).slope - SLOPE)).toBeLessThan(0.02);
});

test("the blocks' scores add up to the whole flight's", () => {
  const { testimony } = fitted(0.3);
  const blocks = testimony.blockScores([0.1]);
  expect(blocks).toHaveLength(4);
  expect(blocks.reduce((total, [score]) => total + score, 0)).toBeCloseTo(
    testimony.score[0] - 0.1 * testimony.information.get(0, 0),
    3,
  );
});
