import { max, sum } from 'd3-array';
import type { TextColumn } from '../../text/text-table.js';
import { excerpt } from './layout.js';
import { faint, fitted, retoned, spaces, widthOf, wrapped } from './line.js';
import type { Line, Piece, View } from './line.js';

type Cell = Piece | string | Line;

export interface Column<Row> extends Omit<TextColumn<Row>, 'cell'> {
  readonly cell: (row: Row) => Cell;
  /** Keeps its own tones in the selected row, where a picture would turn into its negative. */
  readonly isPicture?: boolean;
}

const lineOf = (cell: Cell): Line => (typeof cell === 'string' || 'text' in cell ? [cell] : cell);

/** Scrolls to keep the `selected` row in view. */
export const table =
  <Row>(columns: readonly Column<Row>[], rows: readonly Row[], selected?: number): View =>
  ({ width, height }) => {
    const room = width - (rows.length >= height ? 2 : 0);
    const shown = columns.map((column) => {
      const lines = rows.map((row) => lineOf(column.cell(row)));
      const warned = lines.map((line, i) => (column.warns?.(rows[i]) ? retoned(line, 'warning') : line));
      const cells = [[faint(column.title)], ...warned];
      return { ...column, cells, width: max(cells, widthOf) ?? 0 };
    });
    const widthWith = (gap: number): number => sum(shown, (column) => column.width + gap) - gap;
    while (widthWith(1) > room && shown.some((column) => column.optional))
      shown.splice(
        shown.findLastIndex((column) => column.optional),
        1,
      );
    const gap = spaces(widthWith(2) <= room ? 2 : 1);
    const line = (row: number, isSelected = false): Line =>
      shown.flatMap((column, index) => {
        const cell = [index ? gap : '', ...fitted(column.cells[row], column.width, column.align)];
        return isSelected && !column.isPicture ? retoned(cell, 'selected') : cell;
      });
    const body = rows.map((_, row) => line(row + 1, row === selected));
    const first = (selected ?? 0) - Math.floor((height - 1) / 2);
    return [line(0), ...excerpt(body, first, { width, height: height - 1 })];
  };

/** Labels with their values, aligned. */
export const facts =
  (rows: readonly (readonly [label: Piece | string, value: Cell])[]): View =>
  ({ width }) => {
    const labelWidth = (max(rows, ([label]) => widthOf([label])) ?? 0) + 2;
    return rows.flatMap(([label, value]) =>
      wrapped(
        [...fitted([typeof label === 'string' ? faint(label) : label], labelWidth), ...lineOf(value)],
        width,
        labelWidth,
      ),
    );
  };
