import { stripVTControlCharacters } from 'node:util';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';
import { bar, intervalBar } from '../../src/tui/charts/bars.js';
import { heatMapLines } from '../../src/tui/charts/heat-map.js';
import { plotLines } from '../../src/tui/charts/plot.js';
import { sketchLines } from '../../src/tui/charts/sketch.js';

const textOf = (rows) => stripVTControlCharacters(rows.join('\n'));
const titles = { xTitle: 'time (s)', yTitle: 'error (m)' };
const point = (x, y, mark) => ({ x: [x], y: [y], tone: 'plain', mark });

function placeOf(letter, text) {
  const rows = text.split('\n');
  const row = rows.findIndex((line) => line.includes(letter));
  return { row, column: rows[row].indexOf(letter), line: rows[row] };
}

describe('plot', () => {
  it('puts a point at the ticks of its values', () => {
    const curves = [{ x: [0, 100], y: [0, 40], tone: 'plain' }, point(60, 30, 'P')];
    const text = textOf(plotLines({ ...titles, curves }, { width: 70, height: 14 }));
    const { column, line } = placeOf('P', text);
    expect(line).toMatch(/^30┤/);
    expect(text.split('\n').at(-2)[column]).toBe('┬');
    expect(
      text
        .split('\n')
        .at(-1)
        .slice(column - 1, column + 1),
    ).toBe('60');
    expect(text).toMatch(/^error \(m\)[^]*time \(s\)/);
  });

  it('spaces decades equally on a log scale', () => {
    const curves = [point(0, 1, 'A'), point(1, 10, 'B'), point(2, 100, 'C')];
    const text = textOf(plotLines({ ...titles, kind: 'log', curves }, { width: 40, height: 14 }));
    const places = [...'ABC'].map((letter) => placeOf(letter, text));
    expect(places.map(({ line }) => parseInt(line))).toEqual([1, 10, 100]);
    expect(places[0].row - places[1].row).toBe(places[1].row - places[2].row);
  });

  it('draws a square on a map twice as many cells wide as high', () => {
    const curves = [point(0, 0, 'A'), point(100, 100, 'B')];
    const text = textOf(plotLines({ ...titles, kind: 'map', curves }, { width: 100, height: 23 }));
    const [a, b] = [...'AB'].map((letter) => placeOf(letter, text));
    expect((b.column - a.column) / (a.row - b.row)).toBeCloseTo(2, 0);
  });

  it('labels curves that end together on rows of their own', () => {
    const curves = ['VDM', 'INS'].map((label) => ({ x: [0, 1], y: [0, 1], tone: 'plain', label }));
    expect(textOf(plotLines({ ...titles, curves }, { width: 40, height: 10 }))).toMatch(/VDM\n.*INS\n/);
  });

  it('keeps the labels in the order of the ends, also at the lower edge', () => {
    const curves = [0.01, 0, 0.02].map((end, i) => ({
      x: [0, 1],
      y: [1, end],
      tone: 'plain',
      label: 'BCA'[i],
    }));
    expect(textOf(plotLines({ ...titles, curves }, { width: 40, height: 10 }))).toMatch(/A\n.*B\n.*C\n/);
  });

  it('stays inside its room and prints no NaN, whatever the data', () => {
    const values = fc.array(fc.oneof(fc.double({ min: -1e9, max: 1e9 }), fc.constantFrom(0, NaN, Infinity)));
    const size = fc.record({
      width: fc.integer({ min: 24, max: 120 }),
      height: fc.integer({ min: 1, max: 30 }),
    });
    fc.assert(
      fc.property(values, values, size, fc.constantFrom(undefined, 'log', 'map'), (x, y, room, kind) => {
        const block = plotLines({ ...titles, kind, curves: [{ x, y, tone: 'plain', label: 'a' }] }, room);
        expect(block.length).toBeLessThanOrEqual(room.height);
        expect(Math.max(...block.map((row) => textOf([row]).length))).toBeLessThanOrEqual(room.width);
        expect(textOf(block)).not.toMatch(/NaN|Infinity|undefined/);
      }),
      { seed: 3 },
    );
  });
});

it('draws bars to an eighth of a cell, and whiskers at the ends of an interval', () => {
  expect(textOf([bar(0.55, 10, 'accent')])).toBe('█████▌    ');
  expect(textOf([intervalBar(0.55, [0.35, 0.85], 10, 'accent')])).toBe('■■■├─●──┤ ');
});

it('shows the size and the sign of a correlation without colour', () => {
  const matrix = [
    [1, -0.95, 0.1],
    [-0.95, 1, 0.55],
    [0.1, 0.55, 1],
  ];
  const rows = textOf(heatMapLines(['a', 'b', 'c'], matrix, 0, { width: 30, height: 5 })).split('\n');
  expect(rows[2]).toBe(' 2 b -██  ╲+▒▒');
  expect(rows[1].endsWith('·')).toBe(true);
});

it('sketches forward, right and down where the axes say, and hides no sensor', () => {
  const marks = [
    ['+', [0, 0, 0]],
    ['I', [0, 0, 0]],
    ['G', [0.3, 0.4, -0.2]],
  ].map(([letter, positionBodyM]) => ({ letter, positionBodyM, tone: 'plain' }));
  const [top, side] = ['top', 'side'].map((from) => {
    const text = textOf(sketchLines(DEMO_PLATFORM.airframe, marks, from, { width: 60, height: 20 }));
    return { centre: placeOf('+', text), imu: placeOf('I', text), gnss: placeOf('G', text) };
  });
  for (const { centre, imu, gnss } of [top, side]) {
    expect(gnss.row).toBeLessThan(centre.row);
    expect(gnss.column).toBeGreaterThan(centre.column + 5);
    expect([imu.row, imu.column]).toEqual([centre.row, centre.column + 1]);
  }
});
