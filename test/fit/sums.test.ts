import { range, sum } from 'd3-array';
import { expect, test } from 'vitest';
import { informationsOf } from '../../src/fit/fisher.js';
import { seededRandom } from '../../src/math/random.js';

test("Fisher's information is the plain sum of products, for blocks and counts of any size", () => {
  const random = seededRandom(1);
  const count = 75;
  const base = {
    normalised: Float64Array.from(range(count), (i) => (i === 40 ? 8 : 1)),
    sigmas: new Float64Array(count),
  };
  const columns = range(5).map(() =>
    Float32Array.from(range(2 * count), (i) => (i < count ? random.normal() : 0)),
  );
  const blocks = [[0, 37], [37, 75]]; // prettier-ignore
  informationsOf(base, columns, blocks).forEach((information, block) => {
    // An innovation of 8σ counts a quarter.
    const plain = columns.map((a) =>
      columns.map((b) => sum(range(...blocks[block]), (i) => a[i] * b[i] * (i === 40 ? 0.25 : 1))),
    );
    expect(information.sub(plain).abs().max()).toBeLessThan(1e-12);
  });
});
