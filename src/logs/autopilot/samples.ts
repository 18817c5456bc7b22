import { bisectLeft } from 'd3-array';
import type { Finding } from '../../errors/finding.js';
import { picked } from '../../flight/series.js';
import { counted } from '../../text/wording.js';
import type { Columns } from '../common/rows.js';

/** A column, and the range outside which its values can only be damage. */
export type Bounded = readonly [values: Float64Array | undefined, low: number, high: number];

/** A stamp this far from all others is damage, not a late sample. */
const LONELY_S = 600;

/** The largest set of these rows whose times rise: one damaged stamp then costs one row, not all after it. */
function risingRows(timeS: Float64Array, rows: Uint32Array): Uint32Array {
  const [tailTimesS, tails] = [new Float64Array(rows.length), new Int32Array(rows.length)];
  const before = new Int32Array(rows.length);
  let length = 0;
  rows.forEach((row, at) => {
    const place =
      length > 0 && timeS[row] > tailTimesS[length - 1]
        ? length
        : bisectLeft(tailTimesS, timeS[row], 0, length);
    if (place < length && tailTimesS[place] === timeS[row]) return;
    tailTimesS[place] = timeS[row];
    tails[place] = at;
    before[at] = place > 0 ? tails[place - 1] : -1;
    length = Math.max(length, place + 1);
  });
  const rising = new Uint32Array(length);
  for (let at = tails[length - 1]; length > 0; at = before[at]) rising[--length] = rows[at];
  return rising;
}

/** Takes the sound samples from a log's messages, and counts the others. */
export class Sampler {
  private implausible = 0;

  /**
   * Time and the columns, for rows that `keep` accepts and that hold a number in each column.
   * Undefined where a column is missing or no row is left.
   */
  take(
    timeS: Float64Array | undefined,
    columns: readonly Bounded[],
    keep?: (row: number) => boolean,
  ): Columns | undefined {
    if (!timeS || columns.some(([values]) => !values)) return undefined;
    const [MISSING, IMPLAUSIBLE] = [1, 2];
    const faults = new Uint8Array(timeS.length);
    for (const [values, low, high] of [[timeS, 0, 1e10] as const, ...columns]) {
      for (let row = 0; row < faults.length; row++) {
        const value = values![row];
        if (!(value >= low && value <= high)) faults[row] |= Number.isNaN(value) ? MISSING : IMPLAUSIBLE;
      }
    }
    let rows: Uint32Array = new Uint32Array(timeS.length);
    let [count, rises] = [0, true];
    for (let row = 0; row < faults.length; row++) {
      if (faults[row] & MISSING || (keep && !keep(row))) continue;
      if (faults[row]) this.implausible++;
      else {
        rises &&= count === 0 || timeS[row] > timeS[rows[count - 1]];
        rows[count++] = row;
      }
    }
    rows = rises ? rows.subarray(0, count) : risingRows(timeS, rows.subarray(0, count));
    const gapS = (at: number): number => timeS[rows[at]] - timeS[rows[at - 1]];
    while (rows.length > 2 && gapS(rows.length - 1) > LONELY_S) rows = rows.subarray(0, -1);
    while (rows.length > 2 && gapS(1) > LONELY_S) rows = rows.subarray(1);
    this.implausible += count - rows.length;
    if (rows.length === 0) return undefined;
    const all = [timeS, ...columns.map(([values]) => values!)];
    return rows.length === timeS.length ? all : all.map((values) => picked(values, rows));
  }

  findings(file: string): Finding[] {
    if (this.implausible === 0) return [];
    const message = `${file}: left out ${counted(this.implausible, 'sample')} with an impossible value, or a time that repeats or is out of order.`;
    return [{ severity: this.implausible > 20 ? 'warning' : 'note', code: 'implausible-samples', message }];
  }
}
