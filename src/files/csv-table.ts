import { csvFormatRow } from 'd3-dsv';
import type { Columns3 } from '../flight/flight.js';

/** Values are divided by `unit` as they are written. */
export type Column = readonly [header: string, values: ArrayLike<number>, decimals: number, unit?: number];

const ROWS_IN_A_PIECE = 5000;

/** Columns of equal length as CSV, in pieces. */
export function* csvTable(columns: readonly Column[]): Generator<string> {
  let piece = `${csvFormatRow(columns.map(([header]) => header))}\n`;
  for (let row = 0; row < columns[0][1].length; row++) {
    const cells = columns.map(([header, values, decimals, unit = 1]) => {
      if (!Number.isFinite(values[row])) throw new Error(`${header} is ${values[row]} in row ${row + 1}`);
      return (values[row] / unit).toFixed(decimals);
    });
    piece += `${cells.join(',')}\n`;
    if (row % ROWS_IN_A_PIECE !== ROWS_IN_A_PIECE - 1) continue;
    yield piece;
    piece = '';
  }
  yield piece;
}

/** Three columns such as `vel_n_mps`, one for each letter of `axes`; none for a vector that is absent. */
export const vectorColumns = (
  name: string,
  axes: string,
  unit: string,
  decimals: number,
  columns?: Columns3,
): Column[] => columns?.map((values, axis) => [`${name}_${axes[axis]}_${unit}`, values, decimals]) ?? [];
