import type { Finding } from '../../errors/finding.js';
import { counted } from '../../text/wording.js';

/** All messages of one kind in a log, read a column at a time. */
export interface Messages {
  readonly count: number;
  /** The first of these fields that the messages have. */
  column(...names: string[]): Float64Array | undefined;
}

export const SCALAR_BYTES = {
  i8: 1,
  u8: 1,
  i16: 2,
  u16: 2,
  f16: 2,
  i32: 4,
  u32: 4,
  f32: 4,
  i64: 8,
  u64: 8,
  f64: 8,
};
export type Scalar = keyof typeof SCALAR_BYTES;

export interface Field {
  /** From the start of its message. */
  readonly offset: number;
  readonly type: Scalar;
}

/** Where each message starts in the file. */
export class Offsets {
  count = 0;
  private values = new Uint32Array(4);

  push(offset: number): void {
    if (this.count === this.values.length) {
      const larger = new Uint32Array(2 * this.count);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.count++] = offset;
  }

  get all(): Uint32Array {
    return this.values.subarray(0, this.count);
  }
}

function halfFloat(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  const size =
    exponent === 31 ? NaN : exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15);
  return bits & 0x8000 ? -size : size;
}

/** Each type has its own loop, so that each compiles to a plain load. */
function fill(
  values: Float64Array,
  view: DataView,
  starts: Uint32Array,
  { offset, type }: Field,
  first: number,
  end: number,
): void {
  switch (type) {
    case 'f32':
      for (let row = first; row < end; row++) values[row] = view.getFloat32(starts[row] + offset, true);
      break;
    case 'f64':
      for (let row = first; row < end; row++) values[row] = view.getFloat64(starts[row] + offset, true);
      break;
    case 'u64':
    case 'i64':
      for (let row = first; row < end; row++) {
        const at = starts[row] + offset;
        const high = type === 'u64' ? view.getUint32(at + 4, true) : view.getInt32(at + 4, true);
        values[row] = high * 2 ** 32 + view.getUint32(at, true);
      }
      break;
    case 'u32':
      for (let row = first; row < end; row++) values[row] = view.getUint32(starts[row] + offset, true);
      break;
    case 'i32':
      for (let row = first; row < end; row++) values[row] = view.getInt32(starts[row] + offset, true);
      break;
    case 'u16':
      for (let row = first; row < end; row++) values[row] = view.getUint16(starts[row] + offset, true);
      break;
    case 'i16':
      for (let row = first; row < end; row++) values[row] = view.getInt16(starts[row] + offset, true);
      break;
    case 'f16':
      for (let row = first; row < end; row++)
        values[row] = halfFloat(view.getUint16(starts[row] + offset, true));
      break;
    case 'u8':
      for (let row = first; row < end; row++) values[row] = view.getUint8(starts[row] + offset);
      break;
    case 'i8':
      for (let row = first; row < end; row++) values[row] = view.getInt8(starts[row] + offset);
  }
}

/** Few enough messages to stay in the processor's cache while one field after another is read from them. */
const BLOCK_ROWS = 256;

/** These little-endian fields of every message, as columns. */
export function gather(view: DataView, starts: Uint32Array, fields: readonly Field[]): Float64Array[] {
  const columns = fields.map(() => new Float64Array(starts.length));
  for (let first = 0; first < starts.length; first += BLOCK_ROWS) {
    const end = Math.min(first + BLOCK_ROWS, starts.length);
    for (let at = 0; at < fields.length; at++) fill(columns[at], view, starts, fields[at], first, end);
  }
  return columns;
}

export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

const decoder = new TextDecoder();

/** The text in a range of bytes, up to its first zero. */
export function textIn(bytes: Uint8Array, start: number, end: number): string {
  const range = bytes.subarray(start, end);
  const zero = range.indexOf(0);
  return decoder.decode(zero < 0 ? range : range.subarray(0, zero));
}

/** What a reader had to skip. */
export class Damage {
  cutOff = false;
  private places = 0;
  private bytes = 0;
  private firstAt = 0;

  skip(start: number, end: number): void {
    if (this.places++ === 0) this.firstAt = start;
    this.bytes += end - start;
  }

  findings(file: string, cutOffCure: string): Finding[] {
    const findings: Finding[] = [];
    if (this.places > 0) {
      findings.push({
        severity: 'warning',
        code: 'damaged-log',
        message: `${file} is damaged in ${counted(this.places, 'place')}, first at byte ${this.firstAt}. ${counted(this.bytes, 'byte')} were skipped, and the rest was read.`,
        cure: 'Copy the log from the card again. If the damage stays, replace the card.',
      });
    }
    if (this.cutOff) {
      findings.push({
        severity: 'warning',
        code: 'cut-off',
        message: `${file} is cut off in the middle of a message. All before that was read.`,
        cure: cutOffCure,
      });
    }
    return findings;
  }
}
