import { max, range } from 'd3-array';
import { clamp } from '../../math/vector.js';
import { excerpt } from '../text/layout.js';
import { faint, fitted, spaces, toned, widthOf, type Line, type Piece, type View } from '../text/line.js';

/** Shade gives the size of a correlation and a sign its direction, so colour only repeats them. */
const SHADES = [
  [0.9, '█'],
  [0.7, '▓'],
  [0.5, '▒'],
  [0.3, '░'],
] as const;

function cell(correlation: number, width: number): Piece {
  const shade = SHADES.find(([least]) => Math.abs(correlation) >= least)?.[1];
  if (!shade) return faint('·'.padStart(width));
  const text = (correlation < 0 ? '-' : '+') + shade.repeat(width - 1);
  return toned(correlation < 0 ? 'second' : 'accent', text);
}

export const HEAT_MAP_LEGEND = `|r| from ${SHADES.map(([least, shade]) => `${shade} ${least}`)
  .reverse()
  .join('  ')}`;

/** Rows and columns share their numbers. Scrolls both ways to keep the `selected` row and column in view. */
export const heatMap =
  (names: readonly string[], matrix: readonly (readonly number[])[], selected: number): View =>
  ({ width, height }) => {
    const labels = names.map((name, index) => `${String(index + 1).padStart(2)} ${name}`);
    const labelWidth = (max(labels, (label) => widthOf([label])) ?? 0) + 1;
    const room = Math.max(2, width - labelWidth - (names.length >= height ? 2 : 0));
    const cellWidth = clamp(Math.floor(room / names.length), 2, 3);
    const count = Math.min(names.length, Math.floor(room / cellWidth));
    const first = clamp(selected - Math.floor(count / 2), 0, names.length - count);
    const columns = range(first, first + count);
    // Two cells hold a number but no gap, so only every other column is then numbered.
    const isNumbered = (column: number): boolean => cellWidth > 2 || (column - selected) % 2 === 0;
    const header: Line = columns.map((column) =>
      toned(
        column === selected ? 'selected' : 'faint',
        (isNumbered(column) ? String(column + 1) : '').padStart(cellWidth),
      ),
    );
    const rows = labels.map((label, row) => [
      ...fitted([toned(row === selected ? 'selected' : 'plain', label)], labelWidth),
      ...columns.map((column) =>
        column === row ? faint('╲'.padStart(cellWidth)) : cell(matrix[row][column], cellWidth),
      ),
    ]);
    return [
      [spaces(labelWidth), ...header],
      ...excerpt(rows, selected - Math.floor((height - 1) / 2), { width, height: height - 1 }),
    ];
  };
