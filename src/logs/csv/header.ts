import { InputError } from '../../errors/input-error.js';
import { WIDEST_TABLE_COLUMNS } from '../common/limits.js';
import { quoted, SAVE_AS_UTF8, textOf } from '../common/text.js';
import { decimalMarkOf, spelledNumber, type DecimalMark } from './numbers.js';

export interface Header {
  readonly names: readonly string[];
  readonly line: number;
  /** A space stands for any run of them. */
  readonly delimiter: string;
  readonly decimalMark: DecimalMark;
}

const DELIMITERS = [',', ';', '\t', '|', ' '];
const SAMPLE_BYTES = 2 ** 17;
const LONGEST_TITLE_LINES = 200;

/** Equal for `accel_x_mps2`, `Accel X (m/s²)` and `ACCEL_X_MPS2`. A character that was lost, such as the µ of µs, still counts. */
export const headerKey = (name: string): string =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replaceAll('/', 'p')
    .replaceAll('°', 'deg')
    .replaceAll('μ', 'u')
    .replace(/[^\p{L}\p{N}\ufffd]/gu, '');

function cellsOf(line: string, delimiter: string): string[] {
  const cells = [''];
  let inQuotes = false;
  for (const character of delimiter === ' ' ? line.trim().replace(/ +/g, ' ') : line) {
    if (character === '"') inQuotes = !inQuotes;
    else if (character === delimiter && !inQuotes) cells.push('');
    else cells[cells.length - 1] += character;
  }
  return cells.map((cell) => cell.trim());
}

const isNumber = (cell: string): boolean =>
  Number.isFinite(spelledNumber(cell, '.')) || Number.isFinite(spelledNumber(cell, ','));

const holdsNumbers = (line: string): boolean => {
  const words = line.split(/[\s,;|"]+/).filter(Boolean);
  return words.filter(isNumber).length > Math.max(1, words.length / 2);
};

function refuse(lines: readonly string[], timeName: string, file: string): never {
  if (lines.every((line) => !line.trim())) {
    throw new InputError('the file is empty', 'Export or copy it again.', { file });
  }
  if (lines[0].includes('\0')) {
    throw new InputError(
      'this is not a log that vdmcal can read',
      `Give a PX4 .ulg, an ArduPilot .bin or .log, an INAV blackbox file, an RTKLIB .pos, a CSV table or a folder of them. ${SAVE_AS_UTF8}`,
      { file },
    );
  }
  const firstData = lines.findIndex(holdsNumbers);
  const likely = lines.findLastIndex(
    (line, at) => at < (firstData < 0 ? 1 : firstData) && line.trim() !== '',
  );
  throw new InputError(
    `there is no column ${quoted(timeName)}` +
      (likely < 0 ? ': the table has no header' : ` in the header ${quoted(lines[likely])}`),
    `Name the time column so, or map it: under \`columns:\` in the calibration file, or with --columns. ${SAVE_AS_UTF8}`,
    { file, line: Math.max(likely, 0) + 1 },
  );
}

/** The header is the last line above the numbers that names the time column: a title may name it too. */
export function findHeader(bytes: Uint8Array, timeNames: readonly string[], file: string): Header {
  const lastBreak = bytes.length > SAMPLE_BYTES ? bytes.lastIndexOf(10, SAMPLE_BYTES) : -1;
  const sample = bytes.subarray(0, lastBreak > 0 ? lastBreak : SAMPLE_BYTES);
  const lines = textOf(sample).split(/\r\n|\r|\n/, 2 * LONGEST_TITLE_LINES);
  const timeKeys = timeNames.map(headerKey);
  let found: Omit<Header, 'decimalMark'> | undefined;
  for (const [at, line] of lines.slice(0, LONGEST_TITLE_LINES).entries()) {
    if (found && holdsNumbers(line)) break;
    for (const delimiter of DELIMITERS) {
      const names = cellsOf(line.replace(/^\s*[#%]+/, ''), delimiter);
      if (!names.some((name) => timeKeys.includes(headerKey(name)))) continue;
      found = { names, delimiter, line: at + 1 };
      break;
    }
  }
  if (!found) refuse(lines, timeNames[0], file);
  const { names, delimiter, line } = found;
  if (names.length > WIDEST_TABLE_COLUMNS) {
    const problem = `the table has more than ${WIDEST_TABLE_COLUMNS} columns`;
    throw new InputError(problem, 'Keep only those of the flight.', { file, line });
  }
  const cells = lines.slice(line).flatMap((text) => cellsOf(text, delimiter));
  const decimalMark = decimalMarkOf(cells, delimiter);
  if (!decimalMark) {
    throw new InputError(
      `the comma in ${quoted(cells.find((cell) => /\d,\d/.test(cell)) ?? '')} may mark decimals or thousands`,
      'Save the table with decimal points and without thousands separators.',
      { file, line: line + 1 + lines.slice(line).findIndex((text) => /\d,\d/.test(text)) },
    );
  }
  return { ...found, decimalMark };
}
