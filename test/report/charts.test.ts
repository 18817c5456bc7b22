import fc from 'fast-check';
import { expect, test } from 'vitest';
import { lineChart } from '../../src/report/charts/line-chart.js';

const chart = (x, y, kind?) =>
  lineChart({ title: 't', xTitle: 'x', yTitle: 'y', kind, curves: [{ x, y, tone: 'first' }] }).source;
const pointsOf = (svg) =>
  /first solid" d="M([^"]*)"/
    .exec(svg)[1]
    .split(' ')
    .map((point) => point.split(',').map(Number));

test('thinning keeps a single spike', () => {
  const x = Array.from({ length: 200_000 }, (_, row) => row);
  const points = pointsOf(
    chart(
      x,
      x.map((row) => Number(row === 123_457)),
    ),
  );
  expect(points.length).toBeLessThan(400);
  expect(points.filter(([, y]) => y !== points[0][1])).toHaveLength(1);
});

test('a map has one scale on both axes', () => {
  const [origin, east, north] = pointsOf(chart([0, 100, 0], [0, 0, 100], 'map'));
  expect(east[0] - origin[0]).toBeCloseTo(origin[1] - north[1], 0);
});

test('empty, constant and gappy series still draw', () => {
  const value = fc.oneof(
    fc.constantFrom(0, NaN, Infinity, 1e-12),
    fc.integer().map((n) => n / 1000),
  );
  fc.assert(
    fc.property(fc.array(value), fc.constantFrom(undefined, 'log', 'log-log', 'map'), (y, kind) => {
      expect(
        chart(
          y.map((_, row) => row + 1),
          y,
          kind,
        ),
      ).not.toMatch(/NaN|Infinity|undefined/);
    }),
    { seed: 1 },
  );
});

test('no line crosses a time without data', () => {
  const pieces = (x, y) => /first solid" d="([^"]*)"/.exec(chart(x, y))[1].match(/M/g).length;
  const x = Array.from({ length: 5000 }, (_, row) => row / 10 + (row >= 2000 ? 180 : 0));
  expect(pieces(x, x.map(Math.sin))).toBe(2);
  expect(pieces([0, 1, 2, 3, 4], [1, 2, NaN, 2, 1])).toBe(2);
  expect(pieces([0, 1, 3, 4, 5], [1, 2, 3, 2, 1])).toBe(1);
});
