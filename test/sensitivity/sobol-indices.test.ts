import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../src/math/random.js';
import { writeNormals } from '../../src/sensitivity/normal-quantile.js';
import { sobolIndices } from '../../src/sensitivity/sobol-indices.js';
import { sobolPoints } from '../../src/sensitivity/sobol-points.js';

const modelOf = (inputs, f) => ({
  inputs,
  ranked: [inputs],
  evaluate(pair, [outputs]) {
    const a = pair.slice(0, inputs);
    for (let i = 0; i < inputs; i++) {
      a[i] = pair[inputs + i];
      outputs[i] = f(a);
      a[i] = pair[i];
    }
    outputs[inputs] = f(a);
    outputs[inputs + 1] = f(pair.subarray(inputs));
  },
});

function ishigami() {
  const angle = (unit) => Math.PI * (2 * unit - 1);
  const [v1, v2, v13] = [(1 + (0.1 * Math.PI ** 4) / 5) ** 2 / 2, 49 / 8, (0.08 * Math.PI ** 8) / 225];
  const share = (part) => part / (v1 + v2 + v13);
  return {
    model: modelOf(
      3,
      (x) => Math.sin(angle(x[0])) * (1 + 0.1 * angle(x[2]) ** 4) + 7 * Math.sin(angle(x[1])) ** 2,
    ),
    firstOrder: [v1, v2, 0].map(share),
    total: [v1 + v13, v2, v13].map(share),
  };
}

function sobolG() {
  const weights = [0, 1, 4.5, 9, 99, 99];
  const parts = weights.map((weight) => 1 / (3 * (1 + weight) ** 2));
  const product = parts.reduce((all, part) => all * (1 + part), 1);
  return {
    model: modelOf(6, (x) =>
      weights.reduce((all, a, i) => (all * (Math.abs(4 * x[i] - 2) + a)) / (1 + a), 1),
    ),
    firstOrder: parts.map((part) => part / (product - 1)),
    total: parts.map((part) => (part * product) / (1 + part) / (product - 1)),
  };
}

describe.each([
  ['Ishigami', ishigami()],
  ['Sobol-g', sobolG()],
])('%s', (_, { model, firstOrder, total }) => {
  test('is within 0.01 of the exact indices', () => {
    sobolIndices(model, 2 ** 16, 1)[0].forEach((index, i) => {
      expect(Math.abs(index.firstOrder - firstOrder[i])).toBeLessThan(0.01);
      expect(Math.abs(index.total - total[i])).toBeLessThan(0.01);
    });
  });

  test('has intervals that cover about 95 times in 100', () => {
    const covers = ([low, high], exact) => low <= exact && exact <= high;
    const hits = Array.from({ length: 100 }, (_, seed) =>
      sobolIndices(model, 2 ** 11, seed)[0].flatMap((index, i) => [
        covers(index.firstOrderInterval, firstOrder[i]),
        covers(index.totalInterval, total[i]),
      ]),
    ).flat();
    const rate = hits.filter(Boolean).length / hits.length;
    expect(rate).toBeGreaterThan(0.92);
    expect(rate).toBeLessThan(0.98);
  }, 30_000);
});

test('a constant has indices of zero', () => {
  expect(
    sobolIndices(
      modelOf(1, () => 0),
      256,
      1,
    )[0],
  ).toEqual([{ firstOrder: 0, total: 0, firstOrderInterval: [0, 0], totalInterval: [0, 0] }]);
});

test('every dimension has one point in each cell, and none on the boundary', () => {
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 1, max: 9 }), (seed, power) => {
      const next = sobolPoints(128, power, seededRandom(seed));
      const points = Array.from({ length: 2 ** power }, () => next().slice());
      expect(points.every((point) => point.every((x) => x > 0 && x < 1))).toBe(true);
      for (let d = 0; d < 128; d++)
        expect(new Set(points.map((point) => Math.floor(point[d] * 2 ** power))).size).toBe(2 ** power);
    }),
    { seed: 1, numRuns: 10 },
  );
});

test("without scrambling, the points are scipy's", () => {
  const next = sobolPoints(128, 11, { uniform: () => 0, normal: () => 0 });
  const point = Array.from({ length: 2048 }, () => next().slice())[1500];
  expect([0, 1, 2, 9, 50, 127].map((d) => Math.floor(point[d] * 2048))).toEqual([
    615, 807, 881, 1699, 647, 963,
  ]);
});

test.each([
  [0.5, 0],
  [0.975, 1.959963985],
  [0.004, -2.652069808],
  [0.001, -3.090232306],
  [1 - 1e-9, 5.997807015],
])('the normal quantile of %f', (probability, exact) => {
  const normals = new Float64Array(1);
  writeNormals(Float64Array.of(probability), normals);
  expect(Math.abs(normals[0] - exact)).toBeLessThan(2e-4);
});
