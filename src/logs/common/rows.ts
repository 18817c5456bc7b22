/** Parallel columns, of which the first is time. */
export type Columns = readonly Float64Array[];

export interface OrderedRows {
  /** Complete rows, in strictly rising time. */
  readonly rows: Uint32Array;
  /** Rows that came before an earlier one. */
  readonly unordered: number;
  /** Rows dropped for repeating an earlier one exactly. */
  readonly repeated: number;
  /** Rows dropped for giving other values for an earlier row's time. */
  readonly conflicting: readonly number[];
}

/** The rows without a missing value that `keep` accepts, sorted by time. Of rows with one time, the first stays. */
export function orderedRows(columns: Columns, keep?: (row: number) => boolean): OrderedRows {
  const [timeS] = columns;
  const incomplete = new Uint8Array(timeS.length);
  for (const column of columns) {
    for (let row = 0; row < column.length; row++) if (!Number.isFinite(column[row])) incomplete[row] = 1;
  }
  const all = new Uint32Array(timeS.length);
  let [count, unordered] = [0, 0];
  for (let row = 0; row < timeS.length; row++) {
    if (incomplete[row] || (keep && !keep(row))) continue;
    if (count > 0 && timeS[row] < timeS[all[count - 1]]) unordered++;
    all[count++] = row;
  }
  const rows = all.subarray(0, count);
  if (unordered > 0) rows.sort((a, b) => timeS[a] - timeS[b] || a - b);

  const conflicting: number[] = [];
  const alike = (a: number, b: number): boolean => columns.every((column) => column[a] === column[b]);
  let kept = Math.min(count, 1);
  for (let at = 1; at < count; at++) {
    if (timeS[rows[at]] > timeS[rows[kept - 1]]) rows[kept++] = rows[at];
    else if (!alike(rows[at], rows[kept - 1])) conflicting.push(rows[at]);
  }
  return {
    rows: rows.subarray(0, kept),
    unordered,
    repeated: count - kept - conflicting.length,
    conflicting,
  };
}

/** Faster than a typed array's own `map`. */
export function linear(column: Float64Array, scale: number, offset = 0): Float64Array {
  const result = new Float64Array(column.length);
  for (let row = 0; row < column.length; row++) result[row] = column[row] * scale + offset;
  return result;
}

export function endToEnd(columns: readonly Float64Array[]): Float64Array {
  const all = new Float64Array(columns.reduce((total, { length }) => total + length, 0));
  let at = 0;
  for (const column of columns) {
    all.set(column, at);
    at += column.length;
  }
  return all;
}
