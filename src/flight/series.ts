import { bisectLeft, bisectRight, median } from 'd3-array';
import type { Vec3 } from '../math/vector.js';
import type { Columns3, Series, Span, Stream } from './flight.js';

export const columns3 = (length: number): Columns3 => [
  new Float64Array(length),
  new Float64Array(length),
  new Float64Array(length),
];

export const rowOf = (columns: Columns3, row: number): Vec3 => [
  columns[0][row],
  columns[1][row],
  columns[2][row],
];

export function setRow(columns: Columns3, row: number, value: Vec3): void {
  columns[0][row] = value[0];
  columns[1][row] = value[1];
  columns[2][row] = value[2];
}

export function asColumns(rows: readonly Vec3[]): Columns3 {
  const columns = columns3(rows.length);
  rows.forEach((row, i) => setRow(columns, i, row));
  return columns;
}

export function picked(column: Float64Array, rows: Uint32Array): Float64Array {
  const result = new Float64Array(rows.length);
  for (let at = 0; at < rows.length; at++) result[at] = column[rows[at]];
  return result;
}

/** Only these rows of all of a stream's columns. */
export function withRows<S extends Stream>(stream: S, rows: Uint32Array): S {
  const kept = (part: unknown): unknown => {
    if (part instanceof Uint8Array) return Uint8Array.from(rows, (row) => part[row]);
    return part instanceof Float64Array ? picked(part, rows) : Array.isArray(part) ? part.map(kept) : part;
  };
  return Object.fromEntries(Object.entries(stream).map(([key, part]) => [key, kept(part)])) as unknown as S;
}

export const spanOf = ({ timeS }: Stream): Span => [timeS[0], timeS[timeS.length - 1]];

/** The first row in the span and the row after its last; both ends of the span count. */
export const rowsIn = ({ timeS }: Stream, [startS, endS]: Span): [number, number] => [
  bisectLeft(timeS, startS),
  bisectRight(timeS, endS),
];

/** The usual time between rows, whatever the gaps; infinite for a single row. */
export function periodS({ timeS }: Stream): number {
  const stride = Math.max(1, Math.floor(timeS.length / 2000));
  const steps: number[] = [];
  for (let row = 1; row < timeS.length; row += stride) steps.push(timeS[row] - timeS[row - 1]);
  return median(steps) ?? Infinity;
}

/** Linear between rows, and constant beyond the ends. */
export function interpolated(timeS: Float64Array, values: Float64Array, atS: number): number {
  const after = bisectRight(timeS, atS);
  if (after === 0) return values[0];
  if (after === timeS.length) return values[after - 1];
  const share = (atS - timeS[after - 1]) / (timeS[after] - timeS[after - 1]);
  return values[after - 1] + share * (values[after] - values[after - 1]);
}

/** The same at each row's own time plus a `leadS` that is not negative, without a search. */
export function advanced(timeS: Float64Array, values: Float64Array, leadS: number): Float64Array {
  const result = new Float64Array(values.length).fill(values[values.length - 1]);
  for (let [row, after] = [0, 0]; row < timeS.length; row++) {
    const atS = timeS[row] + leadS;
    while (after < timeS.length && timeS[after] <= atS) after++;
    if (after === timeS.length) break;
    const share = (atS - timeS[after - 1]) / (timeS[after] - timeS[after - 1]);
    result[row] = values[after - 1] + share * (values[after] - values[after - 1]);
  }
  return result;
}

export const interpolated3 = (timeS: Float64Array, columns: Columns3, atS: number): Vec3 => [
  interpolated(timeS, columns[0], atS),
  interpolated(timeS, columns[1], atS),
  interpolated(timeS, columns[2], atS),
];

export const spanText = ([startS, endS]: Span): string => `${startS.toFixed(1)} to ${endS.toFixed(1)} s`;

/** The mean of the samples near a time, or the value between them where there are none. */
export function meanAround({ timeS, values }: Series, atS: number, halfWidthS: number): number {
  const [first, end] = rowsIn({ timeS }, [atS - halfWidthS, atS + halfWidthS]);
  if (end === first) return interpolated(timeS, values, atS);
  let total = 0;
  for (let row = first; row < end; row++) total += values[row];
  return total / (end - first);
}
