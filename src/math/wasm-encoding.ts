// The parts of the WebAssembly binary format (core specification 2.0, chapter 5) that the filters need.

export type Bytes = number[];

export const I32 = 0x7f;
export const F64 = 0x7c;
export const V128 = 0x7b;

/** As `flat`, which is many times slower. */
export function joined(parts: readonly Bytes[]): Bytes {
  const bytes: Bytes = [];
  for (const part of parts) for (let i = 0; i < part.length; i++) bytes.push(part[i]);
  return bytes;
}

/** Appends a number that is not negative. The last byte stays below `limit`: 0x40 where a sign bit is read. */
function leb128(bytes: Bytes, value: number, limit = 0x80): Bytes {
  let rest = value;
  for (; rest >= limit; rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest);
  return bytes;
}

const unsigned = (value: number): Bytes => leb128([], value);
const simd = (code: number): Bytes => [0xfd, ...unsigned(code)];
const access = (code: Bytes) => (offset: number) => leb128(code.concat(0), offset);

export const op = {
  get: (local: number): Bytes => leb128([0x20], local),
  set: (local: number): Bytes => leb128([0x21], local),
  tee: (local: number): Bytes => leb128([0x22], local),
  call: (index: number): Bytes => leb128([0x10], index),
  /** Runs the body, and again for as long as it leaves a true value. */
  doWhile: (...body: Bytes[]): Bytes => [0x03, 0x40, ...joined(body), 0x0d, 0, 0x0b],
  i32: {
    const: (value: number): Bytes => leb128([0x41], value, 0x40),
    load: access([0x28]),
    add: [0x6a],
    ne: [0x47],
  },
  f64: {
    const: (value: number): Bytes => {
      const view = new DataView(new ArrayBuffer(8));
      view.setFloat64(0, value, true);
      return [0x44, ...new Uint8Array(view.buffer)];
    },
    load: access([0x2b]),
    store: access([0x39]),
    gt: [0x64],
    neg: [0x9a],
    sqrt: [0x9f],
    add: [0xa0],
    sub: [0xa1],
    mul: [0xa2],
    div: [0xa3],
    max: [0xa5],
    fromI32: [0xb7],
  },
  f64x2: {
    load: access(simd(0x00)),
    loadSplat: access(simd(0x0a)),
    store: access(simd(0x0b)),
    /** Takes the same lane from each of two vectors. */
    zip: (lane: number): Bytes => [
      ...simd(0x0d),
      ...Array.from({ length: 16 }, (_, byte) => (byte < 8 ? byte : byte + 8) + 8 * lane),
    ],
    splat: simd(0x14),
    lane: (lane: number): Bytes => [...simd(0x21), lane],
    replaceLane: (lane: number): Bytes => [...simd(0x22), lane],
    gt: simd(0x4a),
    and: simd(0x4e),
    neg: simd(0xed),
    sqrt: simd(0xef),
    add: simd(0xf0),
    sub: simd(0xf1),
    mul: simd(0xf2),
    div: simd(0xf3),
    max: simd(0xf5),
  },
};

export interface WasmFunction {
  /** How many i32 parameters it takes; it returns nothing. */
  readonly parameters: number;
  readonly locals: readonly (readonly [count: number, type: number])[];
  readonly body: readonly Bytes[];
}

/** Imported from `Math` as the first functions, so that they round as JavaScript's do. */
export const HOST_FUNCTIONS = ['atan2', 'exp', 'log'] as const;
/** The given functions start here. Each is exported under its index. */
export const FIRST_FUNCTION = HOST_FUNCTIONS.length;

const list = (items: readonly Bytes[]): Bytes => unsigned(items.length).concat(joined(items));
const sized = (bytes: Bytes): Bytes => unsigned(bytes.length).concat(bytes);
const name = (text: string): Bytes => sized([...text].map((letter) => letter.charCodeAt(0)));
const section = (id: number, items: readonly Bytes[]): Bytes => [id].concat(sized(list(items)));

/** A module that imports `memory` and the `HOST_FUNCTIONS` from `host`. */
export function encodeModule(functions: readonly WasmFunction[]): Uint8Array<ArrayBuffer> {
  const procedures = [0, 1, 2, 3].map((count) => [0x60, ...list(Array<Bytes>(count).fill([I32])), 0]);
  const code = ({ locals, body }: WasmFunction): Bytes =>
    sized(list(locals.map(([count, type]) => [...unsigned(count), type])).concat(joined(body), 0x0b));
  return Uint8Array.from(
    [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0].concat(
      section(1, [...procedures, [0x60, 1, F64, 1, F64], [0x60, 2, F64, F64, 1, F64]]),
      section(2, [
        ...HOST_FUNCTIONS.map((key) => [
          ...name('host'),
          ...name(key),
          0x00,
          procedures.length + Math[key].length - 1,
        ]),
        [...name('host'), ...name('memory'), 0x02, 0, 1],
      ]),
      section(
        3,
        functions.map(({ parameters }) => [parameters]),
      ),
      section(
        7,
        functions.map((_, i) => [...name(`${FIRST_FUNCTION + i}`), 0x00, ...unsigned(FIRST_FUNCTION + i)]),
      ),
      section(10, functions.map(code)),
    ),
  );
}
