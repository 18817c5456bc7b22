import type { Finding } from '../../errors/finding.js';
import { InputError } from '../../errors/input-error.js';
import { counted } from '../../text/wording.js';
import { MOST_TABLE_CELLS } from '../common/limits.js';
import { textOf } from '../common/text.js';
import { findHeader, type Header } from './header.js';
import { plainNumber, spelledNumber } from './numbers.js';

export interface TableColumn {
  readonly name: string;
  /** NaN where a cell is empty or holds text. */
  readonly values: Float64Array;
  /** The first cell that is neither empty nor a number: an error only if the column is used. */
  readonly text?: { readonly line: number; readonly cell: string };
}

export interface Table {
  readonly file: string;
  readonly headerLine: number;
  readonly columns: readonly TableColumn[];
  /** Each row's line in the file. */
  readonly lines: Uint32Array;
  readonly findings: readonly Finding[];
}

const [LINE_FEED, RETURN, END_OF_FILE, SPACE, QUOTE, HASH] = [10, 13, 26, 32, 34, 35];

/** Such as #N/A or #DIV/0!, which is no comment. */
const SPREADSHEET_ERROR = /^#(N\/A|[A-Z/0]+[!?])$/;

/** Walks the lines of a table without making strings of them. */
class Lines {
  line = 0;
  cells = 0;
  /** False for a last line without a line break. */
  terminated = true;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  private at = 0;
  private readonly delimiter: number;

  constructor(
    readonly bytes: Uint8Array,
    header: Header,
  ) {
    this.delimiter = header.delimiter.charCodeAt(0);
    // One spare cell gathers all that lies beyond the header's width.
    this.starts = new Int32Array(header.names.length + 1);
    this.ends = new Int32Array(header.names.length + 1);
  }

  next(): boolean {
    const { bytes, delimiter } = this;
    if (this.at >= bytes.length) return false;
    this.line++;
    this.cells = 0;
    let start = this.at;
    let inQuotes = false;
    let at = start;
    for (; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === delimiter && !inQuotes) {
        if (delimiter !== SPACE || at > start) this.addCell(start, at);
        start = at + 1;
      } else if (byte > QUOTE) continue;
      else if (byte === LINE_FEED || byte === RETURN) break;
      else if (byte === QUOTE) inQuotes = !inQuotes;
    }
    this.addCell(start, at);
    this.terminated = at < bytes.length;
    this.at = bytes[at] === RETURN && bytes[at + 1] === LINE_FEED ? at + 2 : at + 1;
    return true;
  }

  text(cell: number): string {
    return textOf(this.bytes.subarray(this.starts[cell], Math.min(this.ends[cell], this.starts[cell] + 999)));
  }

  private addCell(start: number, end: number): void {
    const { bytes } = this;
    while (start < end && (bytes[start] <= SPACE || bytes[start] === QUOTE)) start++;
    while (end > start && (bytes[end - 1] <= SPACE || bytes[end - 1] === QUOTE)) end--;
    const spare = this.starts.length - 1;
    if (this.cells >= spare && start === end) return;
    const cell = Math.min(this.cells, spare);
    this.starts[cell] = start;
    this.ends[cell] = end;
    this.cells = cell + 1;
  }
}

/** A power loss leaves zeros at the end of a file, and DOS an end-of-file mark. */
function withoutPadding(bytes: Uint8Array): Uint8Array {
  let end = bytes.length;
  while (end > 0 && (bytes[end - 1] === 0 || bytes[end - 1] === END_OF_FILE)) end--;
  return bytes.subarray(0, end);
}

/** Characters after the decimal mark, or in the whole cell where it has none. */
function precisionOf({ bytes, starts, ends }: Lines, cell: number, markByte: number): number {
  let at = ends[cell];
  while (at > starts[cell] && bytes[at - 1] !== markByte) at--;
  return at > starts[cell] ? 100 + ends[cell] - at : ends[cell] - at;
}

function grown<T extends Float64Array | Uint32Array>(old: T, larger: T): T {
  larger.set(old);
  return larger;
}

function shortRowFindings(file: string, short: readonly number[], cutLine: number, rows: number): Finding[] {
  if (short.length > Math.max(3, rows / 100)) {
    throw new InputError(
      `this row and ${short.length - 1} more have fewer cells than the header`,
      'Give every row a cell for each column; an empty cell will do.',
      { file, line: short[0] },
    );
  }
  const findings: Finding[] = [];
  if (short.length > 0) {
    const message = `${file}:${short[0]}: left out ${counted(short.length, 'row')} with fewer cells than the header.`;
    findings.push({ severity: 'warning', code: 'short-rows', message });
  }
  if (cutLine > 0) {
    const message = `${file}:${cutLine}: the last row is cut off, and was left out.`;
    findings.push({ severity: 'warning', code: 'cut-off', message });
  }
  return findings;
}

/** Reads every column of a delimited table. `timeNames` are the names by which its header is known. */
export function readTable(content: Uint8Array, timeNames: readonly string[], file: string): Table {
  const bytes = withoutPadding(content);
  const header = findHeader(bytes, timeNames, file);
  const width = header.names.length;
  const namedWidth = header.names.findLastIndex(Boolean) + 1;
  const markByte = header.decimalMark.charCodeAt(0);
  const source = new Lines(bytes, header);
  const { starts, ends } = source;
  while (source.line < header.line && source.next());

  let lines = new Uint32Array(1024);
  let values = header.names.map(() => new Float64Array(lines.length));
  const texts: TableColumn['text'][] = [];
  const short: number[] = [];
  let [rows, cutLine, lastPrecision, samePrecisionRows] = [0, 0, 0, 0];

  while (source.next()) {
    const cells = Math.min(source.cells, width);
    if (bytes[starts[0]] === HASH && !SPREADSHEET_ERROR.test(source.text(0))) continue;
    if (rows === lines.length) {
      const room = Math.min(2 * rows, Math.floor(MOST_TABLE_CELLS / width));
      if (room <= rows) {
        const cure = 'Keep only the columns and the rows of the flight.';
        throw new InputError('the table has too many cells to hold in memory', cure, {
          file,
          line: source.line,
        });
      }
      lines = grown(lines, new Uint32Array(room));
      values = values.map((column) => grown(column, new Float64Array(room)));
    }
    let numbers = 0;
    let textCells: number[] | undefined;
    for (let cell = 0; cell < width; cell++) {
      let value: number | undefined = NaN;
      if (cell < cells && ends[cell] > starts[cell]) {
        value = plainNumber(bytes, starts[cell], ends[cell], markByte);
        if (Number.isNaN(value)) value = spelledNumber(source.text(cell), header.decimalMark);
      }
      if (value === undefined) (textCells ??= []).push(cell);
      else if (!Number.isNaN(value)) numbers++;
      values[cell][rows] = value ?? NaN;
    }
    // Blank rows, a row of units, a repeated header or a closing remark.
    if (numbers === 0 && (rows === 0 || !textCells?.some((cell) => /^[-+]?\d/.test(source.text(cell))))) {
      if (rows > 0 || source.line <= header.line + 2 || !textCells) continue;
    }
    if (source.cells > width) {
      throw new InputError(
        'the row has more cells than the header',
        header.delimiter === ','
          ? 'If its numbers have decimal commas, save the table with semicolons between cells, or with decimal points.'
          : 'Give each column a name, and each row one line.',
        { file, line: source.line },
      );
    }
    const precision = precisionOf(source, cells - 1, markByte);
    const lostDigits = precision < lastPrecision && samePrecisionRows >= Math.min(rows, 200);
    if (
      !source.terminated &&
      (cells < namedWidth || lostDigits || (textCells?.includes(cells - 1) && !texts[cells - 1]))
    ) {
      cutLine = source.line;
    } else if (cells < namedWidth) short.push(source.line);
    else {
      for (const cell of textCells ?? []) texts[cell] ??= { line: source.line, cell: source.text(cell) };
      samePrecisionRows = precision === lastPrecision ? samePrecisionRows + 1 : 1;
      lastPrecision = precision;
      lines[rows++] = source.line;
    }
  }

  return {
    file,
    headerLine: header.line,
    columns: header.names
      .map((name, cell) => ({ name, values: values[cell].subarray(0, rows), text: texts[cell] }))
      .filter(({ name }) => name !== ''),
    lines: lines.subarray(0, rows),
    findings: shortRowFindings(file, short, cutLine, rows),
  };
}
