import { greatest, sum } from 'd3-array';
import { WEEK_S } from '../../earth/gps-time.js';
import type { Finding } from '../../errors/finding.js';
import { InputError } from '../../errors/input-error.js';
import { picked } from '../../flight/series.js';
import { counted } from '../../text/wording.js';
import type { ColumnSource } from '../common/column-map.js';
import { linear, orderedRows, type Columns, type OrderedRows } from '../common/rows.js';
import { quoted, SAVE_AS_UTF8 } from '../common/text.js';
import { UNITS, type Quantity } from '../common/units.js';
import { headerKey } from './header.js';
import type { Table, TableColumn } from './table.js';

const MAP_IT =
  'Name it so, or map it: under `columns:` in the calibration file, or with --columns. ' + SAVE_AS_UTF8;
/** Headers of the EuRoC data set, which many IMU tools write. */
const EUROC_NAMES: Readonly<Record<string, readonly [header: string, size: number]>> = {
  time_s: ['timestamp [ns]', 1e-9],
  ...Object.fromEntries(
    [...'xyz'].flatMap((axis) => [
      [`accel_${axis}_mps2`, [`a_RS_S_${axis} [m s^-2]`, 1]],
      [`gyro_${axis}_radps`, [`w_RS_S_${axis} [rad s^-1]`, 1]],
    ]),
  ),
};
const INSTANCE_NAME = /^(i|inst|instance|multi_id)$/i;

/** The headers under which a standard column may stand, each with its unit's size. */
export function spellings(name: string, quantity: Quantity, source?: ColumnSource): Map<string, number> {
  const units: Readonly<Record<string, number>> = UNITS[quantity];
  const stem = name.slice(0, name.lastIndexOf('_') + 1);
  if (source === undefined) {
    const own = Object.entries(units).map(([unit, size]) => [stem + unit, size] as const);
    return new Map(name in EUROC_NAMES ? [...own, EUROC_NAMES[name]] : own);
  }
  const {
    column,
    unit = name.slice(stem.length),
    scale = 1,
  } = typeof source === 'string' ? { column: source } : source;
  return new Map([[column, units[unit] * scale]]);
}

/** A table from which streams take their columns, in SI units and in order of time. */
export class StreamTable {
  readonly findings: Finding[];
  private readonly used = new Set<TableColumn>();
  private readonly isOfInstance: (row: number) => boolean;

  /** In a `wide` table several streams share the rows, so empty cells are expected. */
  constructor(
    private readonly table: Table,
    readonly wide: boolean,
  ) {
    this.findings = [...table.findings];
    this.isOfInstance = this.oneInstance();
  }

  /** Where several sensors take turns in the rows, the one that is most often marked as in use, else the first. */
  private oneInstance(): (row: number) => boolean {
    const { file, columns } = this.table;
    const column = columns.find(({ name, text }) => INSTANCE_NAME.test(name) && !text);
    const instances =
      column && column.values.every((value) => Number.isInteger(value) && value >= 0 && value < 10)
        ? column.values
        : [];
    const all = [...new Set(instances)].sort();
    if (!column || all.length < 2) return () => true;
    const inUse = columns.find(({ name }) => name === 'U')?.values;
    const chosen = greatest(all, (instance) =>
      sum(inUse ?? [], (flag, row) => (instances[row] === instance ? flag : 0)),
    );
    const message = `${file}: the column ${quoted(column.name)} tells ${all.length} sensors apart. Only the rows of ${chosen} are read.`;
    this.findings.push({ severity: 'note', code: 'one-instance', message });
    this.used.add(column);
    return (row) => instances[row] === chosen;
  }

  /** Columns of numbers that no stream has taken. */
  get unused(): TableColumn[] {
    const isCommand = ({ text, values }: TableColumn): boolean =>
      values.some(Number.isFinite) && !(this.wide && text);
    return this.table.columns.filter((column) => !this.used.has(column) && isCommand(column));
  }

  refuse(problem: string, cure: string, row?: number): never {
    const { file, headerLine, lines } = this.table;
    throw new InputError(problem, cure, { file, line: row === undefined ? headerLine : lines[row] });
  }

  refuseMissing(name: string): never {
    const names = this.table.columns.slice(0, 12).map((column) => quoted(column.name));
    this.refuse(`there is no column ${quoted(name)} among ${names.join(', ')}`, MAP_IT);
  }

  /** The column with the first of these names that the table has, times that name's factor. */
  column(factors: ReadonlyMap<string, number>): Float64Array | undefined {
    for (const [name, factor] of factors) {
      const exact = this.table.columns.filter((column) => column.name === name);
      const [column, twin] = exact.length
        ? exact
        : this.table.columns.filter((each) => headerKey(each.name) === headerKey(name));
      if (!column) continue;
      if (twin) this.refuse(`two columns are named ${quoted(name)}`, 'Remove or rename one of them.');
      if (column.text) {
        const { line, cell } = column.text;
        throw new InputError(`${quoted(cell)} is not a number`, 'Correct the cell, or empty it.', {
          file: this.table.file,
          line,
          at: column.name,
        });
      }
      this.used.add(column);
      return factor === 1 ? column.values : linear(column.values, factor);
    }
    return undefined;
  }

  time(source?: ColumnSource): Float64Array {
    const names = spellings('time_s', 'time', source);
    const timeS = (this.column(names) ?? this.refuseMissing([...names.keys()][0])).slice();
    // Seconds of the GPS week start again on Saturday night.
    let [weeksS, previousS] = [0, NaN];
    for (let row = 0; row < timeS.length; row++) {
      if (Number.isNaN(timeS[row])) continue;
      if (Math.abs(previousS - timeS[row] - WEEK_S) < 60 && previousS < WEEK_S) weeksS += WEEK_S;
      previousS = timeS[row];
      timeS[row] += weeksS;
    }
    return timeS;
  }

  /** The complete rows of these columns, of which the first is time; undefined where there are none. */
  ordered(what: string, columns: Columns, keep?: (row: number) => boolean): Columns | undefined {
    const order = orderedRows(columns, (row) => this.isOfInstance(row) && (keep?.(row) ?? true));
    this.refuseAmbiguous(order);
    const { rows, unordered, repeated, conflicting } = order;
    const { file, lines } = this.table;
    const report = (severity: Finding['severity'], code: string, message: string): void => {
      if (!this.findings.some((finding) => finding.message === message))
        this.findings.push({ severity, code, message });
    };
    if (unordered > 0) report('note', 'unordered-rows', `${file}: the rows were put in order of time.`);
    if (repeated > 0)
      report('note', 'repeated-rows', `${file}: left out ${counted(repeated, 'repeated row')}.`);
    if (conflicting.length > 0) {
      const count = counted(conflicting.length, 'row');
      const message = `${file}:${lines[conflicting[0]]}: left out ${count} with an earlier row's time but other values.`;
      report('warning', 'duplicate-times', message);
    }
    const isPartial = (row: number): boolean => {
      const missing = columns.filter((column) => !Number.isFinite(column[row])).length;
      return missing > 0 && (missing < columns.length - 1 || Number.isNaN(columns[0][row]) || !this.wide);
    };
    if (rows.length + repeated + conflicting.length < lines.length) {
      const partial = lines.filter((_, row) => isPartial(row));
      const message = `${file}:${partial[0]}: left out ${counted(partial.length, 'row')} of ${what} with a missing value.`;
      if (partial.length > 0) report('warning', 'missing-values', message);
    }
    return rows.length > 0 ? columns.map((column) => picked(column, rows)) : undefined;
  }

  private refuseAmbiguous({ rows, unordered, conflicting }: OrderedRows): void {
    if (conflicting.length > Math.max(10, rows.length / 10)) {
      this.refuse(
        `this row and ${conflicting.length - 1} more have an earlier row's time but other values`,
        'Save the times with more digits, and keep one recording in a table.',
        conflicting[0],
      );
    }
    if (unordered === 0 || unordered > 3) return;
    // Two recordings, one after the other, would be sorted into each other like a zip.
    const leaps = rows.filter((row, at) => at > 0 && row + 50 < rows[at - 1]);
    if (leaps.length > 20) {
      const secondRun = rows[rows.indexOf(leaps[0]) - 1];
      this.refuse('the time starts again', 'Keep one recording in a table.', secondRun);
    }
  }
}
