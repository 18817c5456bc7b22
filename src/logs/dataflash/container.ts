import type { Finding } from '../../errors/finding.js';
import {
  Damage,
  gather,
  Offsets,
  SCALAR_BYTES,
  textIn,
  viewOf,
  type Messages,
  type Scalar,
} from '../autopilot/messages.js';
import { linear } from '../common/rows.js';

export interface DataflashMessages extends Messages {
  texts(name: string): string[] | undefined;
}

/** A DataFlash log in either form, binary or text. Values are already scaled as their format codes say. */
export interface Dataflash {
  /** Undefined where there is no message of that name. */
  messages(name: string): DataflashMessages | undefined;
  readonly findings: readonly Finding[];
}

export const CUT_OFF_CURE = 'ArduPilot logs for 15 s after disarming, so wait 20 s before cutting the power.';

const NUMBER_CODES: Readonly<Record<string, readonly [Scalar, number]>> = {
  b: ['i8', 1],
  B: ['u8', 1],
  M: ['u8', 1],
  h: ['i16', 1],
  H: ['u16', 1],
  i: ['i32', 1],
  I: ['u32', 1],
  q: ['i64', 1],
  Q: ['u64', 1],
  g: ['f16', 1],
  f: ['f32', 1],
  d: ['f64', 1],
  c: ['i16', 0.01],
  C: ['u16', 0.01],
  e: ['i32', 0.01],
  E: ['u32', 0.01],
  L: ['i32', 1e-7],
};
const BLOCK_BYTES: Readonly<Record<string, number>> = { n: 4, N: 16, Z: 64, a: 64 };

const [FIRST_MARK, SECOND_MARK, FORMAT_TYPE] = [0xa3, 0x95, 128];
const [HEADER_BYTES, FORMAT_BYTES] = [3, 89];
/** Flash memory is written in pages, whose unused ends are left as they were. */
const LONGEST_PADDING_BYTES = 528;

interface Format {
  readonly name: string;
  readonly bytes: number;
  readonly fields: ReadonlyMap<string, { readonly code: string; readonly offset: number }>;
  readonly starts: Offsets;
}

const isMark = (bytes: Uint8Array, at: number): boolean =>
  bytes[at] === FIRST_MARK && bytes[at + 1] === SECOND_MARK;

function formatAt(bytes: Uint8Array, at: number): Format | undefined {
  const name = textIn(bytes, at + 5, at + 9);
  const labels = textIn(bytes, at + 25, at + FORMAT_BYTES).split(',');
  const fields = new Map<string, { code: string; offset: number }>();
  let offset = HEADER_BYTES;
  for (const [field, code] of [...textIn(bytes, at + 9, at + 25)].entries()) {
    const size = code in NUMBER_CODES ? SCALAR_BYTES[NUMBER_CODES[code][0]] : BLOCK_BYTES[code];
    // The record's length is known even where a code is not, so the fields before that one can be read.
    if (!(offset + size <= bytes[at + 4])) break;
    fields.set(labels[field]?.trim(), { code, offset });
    offset += size;
  }
  if (!/^\w+$/.test(name) || bytes[at + 4] < HEADER_BYTES) return undefined;
  return { name, bytes: bytes[at + 4], fields, starts: new Offsets() };
}

/** A format record near the start: logs that were downloaded by radio may begin with a damaged one. */
export function isDataflash(bytes: Uint8Array): boolean {
  const isFormat = (at: number): boolean => isMark(bytes, at) && bytes[at + 2] === FORMAT_TYPE;
  return bytes
    .subarray(0, 1024)
    .some((_, at) => isFormat(at) && (at === 0 || isMark(bytes, at + FORMAT_BYTES)));
}

function messagesOf(bytes: Uint8Array, { fields, starts: { all: starts } }: Format): DataflashMessages {
  return {
    count: starts.length,
    column(...names) {
      const field = names.map((name) => fields.get(name)).find((each) => each && each.code in NUMBER_CODES);
      if (!field) return undefined;
      const [type, scale] = NUMBER_CODES[field.code];
      const [values] = gather(viewOf(bytes), starts, [{ offset: field.offset, type }]);
      return scale === 1 ? values : linear(values, scale);
    },
    texts(name) {
      const field = fields.get(name);
      if (!field || !(field.code in BLOCK_BYTES)) return undefined;
      return Array.from(starts, (start) =>
        textIn(bytes, start + field.offset, start + field.offset + BLOCK_BYTES[field.code]),
      );
    },
  };
}

/** Indexes a binary DataFlash log in one pass. */
export function openDataflash(bytes: Uint8Array, file: string): Dataflash {
  const formats = new Array<Format | undefined>(256).fill(undefined);
  const damage = new Damage();
  const sizeAt = (at: number): number =>
    !isMark(bytes, at)
      ? 0
      : bytes[at + 2] === FORMAT_TYPE
        ? FORMAT_BYTES
        : (formats[bytes[at + 2]]?.bytes ?? 0);
  const isPadding = (start: number, end: number): boolean =>
    (end - start <= LONGEST_PADDING_BYTES || end === bytes.length) &&
    bytes.subarray(start, end).every((byte) => byte === 0xff || (byte === 0 && end === bytes.length));

  const writtenEnd = bytes.findLastIndex(Boolean) + 1;
  let skippedFrom = -1;
  let at = 0;
  while (at < bytes.length) {
    const size = sizeAt(at);
    const next = at + size;
    // Records carry no checksum: one is trusted only if the next begins where it should.
    const isSound =
      size > 0 &&
      next <= bytes.length &&
      (next + 2 > bytes.length || next === writtenEnd || isMark(bytes, next) || isPadding(next, next + 2));
    if (!isSound) {
      if (skippedFrom < 0) skippedFrom = at;
      at = bytes.indexOf(FIRST_MARK, at + 1);
      if (at < 0) break;
      continue;
    }
    if (skippedFrom >= 0 && !isPadding(skippedFrom, at)) damage.skip(skippedFrom, at);
    skippedFrom = -1;
    if (bytes[at + 2] === FORMAT_TYPE) formats[bytes[at + 3]] ??= formatAt(bytes, at);
    else formats[bytes[at + 2]]!.starts.push(at);
    at = next;
  }
  damage.cutOff = skippedFrom >= 0 && !isPadding(skippedFrom, bytes.length);
  return {
    findings: damage.findings(file, CUT_OFF_CURE),
    messages(name) {
      const format = formats.find((each) => each?.name === name && each.starts.count > 0);
      return format && messagesOf(bytes, format);
    },
  };
}
