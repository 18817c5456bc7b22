import { max, range } from 'd3-array';
import { clamp } from '../../math/vector.js';
import { paint } from '../base/tones.js';
import { scrollBar } from './bars.js';
import type { Size } from './canvas.js';

/** Shade gives the size of a correlation and a sign its direction, so colour only repeats them. */
const SHADES = [
  [0.9, '█'],
  [0.7, '▓'],
  [0.5, '▒'],
  [0.3, '░'],
] as const;

function cell(correlation: number, width: number): string {
  const shade = SHADES.find(([least]) => Math.abs(correlation) >= least)?.[1];
  if (!shade) return paint('faint', '·'.padStart(width));
  const text = (correlation < 0 ? '-' : '+') + shade.repeat(width - 1);
  return paint(correlation < 0 ? 'second' : 'accent', text);
}

export const HEAT_MAP_LEGEND = `|r| from ${SHADES.map(([least, shade]) => `${shade} ${least}`)
  .reverse()
  .join('  ')}`;

/** Rows and columns share their numbers. Scrolls both ways to keep the `selected` row and column in view. */
export function heatMapLines(
  names: readonly string[],
  matrix: readonly (readonly number[])[],
  selected: number,
  { width, height }: Size,
): string[] {
  const labels = names.map((name, index) => `${String(index + 1).padStart(2)} ${name}`);
  const labelWidth = (max(labels, (label) => label.length) ?? 0) + 1;
  const room = Math.max(2, width - labelWidth - (names.length >= height ? 2 : 0));
  const cellWidth = clamp(Math.floor(room / names.length), 2, 3);
  const count = Math.min(names.length, Math.floor(room / cellWidth));
  const first = clamp(selected - Math.floor(count / 2), 0, names.length - count);
  const columns = range(first, first + count);
  // Two cells hold a number but no gap, so only every other column is then numbered.
  const isNumbered = (column: number): boolean => cellWidth > 2 || (column - selected) % 2 === 0;
  const header = columns.map((column) =>
    paint(
      column === selected ? 'selected' : 'faint',
      (isNumbered(column) ? String(column + 1) : '').padStart(cellWidth),
    ),
  );
  const top = clamp(selected - Math.floor((height - 1) / 2), 0, Math.max(0, names.length - height + 1));
  const bar = scrollBar(top, names.length, height - 1);
  const rows = range(top, Math.min(names.length, top + height - 1)).map((row) =>
    [
      paint(row === selected ? 'selected' : 'plain', labels[row].padEnd(labelWidth)),
      ...columns.map((column) =>
        column === row ? paint('faint', '╲'.padStart(cellWidth)) : cell(matrix[row][column], cellWidth),
      ),
      bar.length > 0 ? ' '.repeat(room - count * cellWidth + 1) + bar[row - top] : '',
    ].join(''),
  );
  return [' '.repeat(labelWidth) + header.join(''), ...rows];
}
