export type DecimalMark = '.' | ',';

const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const [MINUS, ZERO] = [45, 48];

/** A short plain decimal such as `-12.5`, exactly as `Number` would give it; NaN for any other spelling. */
export function plainNumber(bytes: Uint8Array, start: number, end: number, markByte: number): number {
  const negative = bytes[start] === MINUS;
  let mantissa = 0;
  let digits = 0;
  let markAt = -1;
  for (let at = negative ? start + 1 : start; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >= 0 && digit <= 9) {
      mantissa = mantissa * 10 + digit;
      digits++;
    } else if (bytes[at] === markByte && markAt < 0) markAt = at;
    else return NaN;
  }
  // Up to 15 digits, mantissa and power are both exact, so their quotient is correctly rounded.
  if (digits === 0 || digits > 15) return NaN;
  const value = markAt < 0 ? mantissa : mantissa / POWERS_OF_TEN[end - markAt - 1];
  return negative ? -value : value;
}

const bare = (cell: string): string => cell.replace(/^[\s"'=]+|[\s"']+$/g, '').replace(/^[−–]/, '-');

const MISSING = /^(|-|[+-]?nan|na|n\/a|#n\/a|null|none|[+-]?inf(inity)?)$/i;
const GROUPED = {
  '.': /^[+-]?[1-9]\d{0,2}([,'’\s]\d{3})+(\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}([.'’\s]\d{3})+(,\d*)?$/,
};
const UNGROUPED = {
  '.': /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i,
  ',': /^[+-]?(\d+(,\d*)?|,\d+)(e[+-]?\d+)?$/i,
};
const LONGEST_NUMBER = 100;

/** A number as people spell it. NaN where the cell says that there is none; undefined where it holds other text. */
export function spelledNumber(cell: string, mark: DecimalMark): number | undefined {
  if (cell.length > LONGEST_NUMBER) return cell.trim() ? undefined : NaN;
  const text = bare(cell);
  if (UNGROUPED[mark].test(text)) return Number(text.replace(',', '.'));
  if (MISSING.test(text)) return NaN;
  if (!GROUPED[mark].test(text)) return undefined;
  return Number(text.replace(mark === '.' ? /[^\d.-]/g : /[^\d,-]/g, '').replace(',', '.'));
}

/** The mark under which more cells are numbers, or undefined where `1,234` could be read either way. */
export function decimalMarkOf(cells: readonly string[], delimiter: string): DecimalMark | undefined {
  const readable = (mark: DecimalMark): number =>
    cells.filter((cell) => spelledNumber(cell, mark) !== undefined).length;
  if (!cells.some((cell) => /\d,\d/.test(cell))) return '.';
  const lead = readable('.') - readable(',');
  if (lead !== 0) return lead > 0 ? '.' : ',';
  return delimiter === ';' ? ',' : undefined;
}
