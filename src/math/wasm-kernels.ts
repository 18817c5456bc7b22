import { cross, range } from 'd3-array';
import type { Operation } from './expression.js';
import type { Lanes } from './program.js';
import type { Move, Operand } from './register-plan.js';
import {
  F64,
  HOST_FUNCTIONS,
  I32,
  joined,
  op,
  V128,
  type Bytes,
  type WasmFunction,
} from './wasm-encoding.js';

// The WebAssembly function behind each kind of instruction.

export const NUMBER_BYTES = 8;
const VECTOR_BYTES = 16;
/** Of the 16 that x86-64 has. V8 needs the others for constants and for itself. */
export const REGISTERS = 12;

/** How the values of a slot are computed: one number, or a vector of two. */
interface Arithmetic {
  readonly type: number;
  readonly constant: (value: number) => Bytes;
  readonly load: (offset: number) => Bytes;
  readonly store: (offset: number) => Bytes;
  readonly operations: Record<Operation, Bytes>;
}

const callHost = (name: (typeof HOST_FUNCTIONS)[number]): Bytes => op.call(HOST_FUNCTIONS.indexOf(name));
const splat = (value: number): Bytes => [...op.f64.const(value), ...op.f64x2.splat];

/** The first locals of a function, which hold the operands of a call. */
const OPERANDS = [0, 1];

function callForEachLane(name: (typeof HOST_FUNCTIONS)[number]): Bytes {
  const operands = OPERANDS.slice(0, Math[name].length);
  const call = (lane: number): Bytes[] => [
    ...operands.flatMap((local) => [op.get(local), op.f64x2.lane(lane)]),
    callHost(name),
  ];
  return joined([
    ...operands.toReversed().map(op.set),
    ...call(0),
    op.f64x2.splat,
    ...call(1),
    op.f64x2.replaceLane(1),
  ]);
}

const ARITHMETICS: Record<Lanes, Arithmetic> = {
  1: {
    type: F64,
    constant: op.f64.const,
    load: op.f64.load,
    store: op.f64.store,
    operations: {
      ...op.f64,
      atan2: callHost('atan2'),
      exp: callHost('exp'),
      log: callHost('log'),
      step: joined([op.f64.const(0), op.f64.gt, op.f64.fromI32]),
    },
  },
  2: {
    type: V128,
    constant: splat,
    load: op.f64x2.load,
    store: op.f64x2.store,
    operations: {
      ...op.f64x2,
      atan2: callForEachLane('atan2'),
      exp: callForEachLane('exp'),
      log: callForEachLane('log'),
      step: joined([splat(0), op.f64x2.gt, splat(1), op.f64x2.and]),
    },
  },
};

export function straightLine(moves: readonly Move[], lanes: Lanes): WasmFunction {
  const { type, constant, load, store, operations } = ARITHMETICS[lanes];
  const slotBytes = lanes * NUMBER_BYTES;
  const base = op.i32.const(0);
  const [gets, sets] = [op.get, op.set].map((access) =>
    range(REGISTERS).map((register) => access(OPERANDS.length + register)),
  );
  const get = (operand: Operand): Bytes =>
    'register' in operand ? gets[operand.register] : constant(operand.constant);
  const body: Bytes[] = [];
  for (const move of moves) {
    if ('load' in move) body.push(base, load(move.load * slotBytes), sets[move.into]);
    else if ('store' in move) body.push(base, get(move.from), store(move.store * slotBytes));
    else body.push(...move.operands.map(get), operations[move.compute], sets[move.into]);
  }
  return { parameters: 0, locals: [[OPERANDS.length + REGISTERS, type]], body };
}

/**
 * For `targets` sums of the same rows. It takes the start and end of a table of addresses: first the targets, and then for
 * each term its row and each target's factor.
 */
export function combineKernel(
  targets: number,
  vectors: number,
  subtract: boolean,
  lanes: Lanes,
): WasmFunction {
  const [entry, end, start, address, loaded, firstFactor] = [0, 1, 2, 3, 4, 5];
  const sumOf = (target: number, vector: number): number => firstFactor + targets + target * vectors + vector;
  const eachSum = (code: (sum: number, offset: number) => Bytes[]): Bytes[] =>
    range(targets).flatMap((target) => [
      ...[op.get(start), op.i32.load(4 * target), op.set(address)],
      ...range(vectors).flatMap((vector) => code(sumOf(target, vector), vector * VECTOR_BYTES)),
    ]);
  const advance = (addresses: number): Bytes[] => [op.get(entry), op.i32.const(4 * addresses), op.i32.add];
  const loadFactor = (lanes === 1 ? op.f64x2.loadSplat : op.f64x2.load)(0);
  return {
    parameters: 2,
    locals: [
      [2, I32],
      [1 + targets * (1 + vectors), V128],
    ],
    body: [
      ...[op.get(entry), op.set(start), ...advance(targets), op.set(entry)],
      ...(subtract ? eachSum((sum, offset) => [op.get(address), op.f64x2.load(offset), op.set(sum)]) : []),
      op.doWhile(
        ...range(targets).flatMap((target) => [
          op.get(entry),
          op.i32.load(4 + 4 * target),
          loadFactor,
          op.set(firstFactor + target),
        ]),
        ...[op.get(entry), op.i32.load(0), op.set(address)],
        ...range(vectors).flatMap((vector) => [
          ...[op.get(address), op.f64x2.load(vector * VECTOR_BYTES), op.set(loaded)],
          ...range(targets).flatMap((target) => [
            ...[op.get(sumOf(target, vector)), op.get(loaded), op.get(firstFactor + target), op.f64x2.mul],
            ...[subtract ? op.f64x2.sub : op.f64x2.add, op.set(sumOf(target, vector))],
          ]),
        ]),
        ...[...advance(1 + targets), op.tee(entry), op.get(end), op.i32.ne],
      ),
      ...eachSum((sum, offset) => [op.get(address), op.get(sum), op.f64x2.store(offset)]),
    ],
  };
}

/** Takes the addresses of the source, the target and the source's end. It moves two rows and two columns at a time. */
export function transposeKernel(stride: number, lanes: Lanes): WasmFunction {
  const [source, target, end, upper, lower] = [0, 1, 2, 3, 4];
  const slotBytes = lanes * NUMBER_BYTES;
  const strideBytes = stride * slotBytes;
  const zipped = [
    ...[op.get(source), op.f64x2.load(0), op.set(upper)],
    ...[op.get(source), op.f64x2.load(strideBytes), op.set(lower)],
    ...[0, 1].flatMap((column) => [
      op.get(target),
      op.get(upper),
      op.get(lower),
      op.f64x2.zip(column),
      op.f64x2.store(column * strideBytes),
    ]),
  ];
  const copied = cross([0, 1], [0, 1]).flatMap(([row, column]) => [
    ...[op.get(target), op.get(source), op.f64x2.load(row * strideBytes + column * slotBytes)],
    op.f64x2.store(column * strideBytes + row * slotBytes),
  ]);
  return {
    parameters: 3,
    locals: [[2, V128]],
    body: [
      op.doWhile(
        ...(lanes === 1 ? zipped : copied),
        ...[op.get(target), op.i32.const(2 * strideBytes), op.i32.add, op.set(target)],
        ...[op.get(source), op.i32.const(2 * slotBytes), op.i32.add, op.tee(source), op.get(end), op.i32.ne],
      ),
    ],
  };
}
