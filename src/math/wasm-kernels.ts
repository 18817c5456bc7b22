import type { Assignment } from './compile-javascript.js';
import { nodesOf, slotOf, type Expr, type Operation } from './expression.js';
import type { Combination } from './program.js';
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

export const SLOT_BYTES = 8;
const VECTOR_BYTES = 16;

const OPCODES: Record<Operation, Bytes> = {
  add: op.f64.add,
  sub: op.f64.sub,
  mul: op.f64.mul,
  div: op.f64.div,
  max: op.f64.max,
  atan2: op.call(HOST_FUNCTIONS.indexOf('atan2')),
  exp: op.call(HOST_FUNCTIONS.indexOf('exp')),
  log: op.call(HOST_FUNCTIONS.indexOf('log')),
  neg: op.f64.neg,
  sqrt: op.f64.sqrt,
  step: [...op.f64.const(0), ...op.f64.gt, ...op.f64.fromI32],
};
const UNARY: readonly string[] = ['neg', 'sqrt', 'exp', 'log', 'step'];

export function straightLine(assignments: readonly Assignment[]): WasmFunction {
  const read = new Set(
    nodesOf(assignments.map(([, value]) => value)).flatMap((node) =>
      node.op === 'variable' ? [slotOf(node)] : [],
    ),
  );
  const locals = new Map<Expr, number>();
  const body: Bytes[] = [];
  const push = (x: Expr): void => {
    if (typeof x === 'number') body.push(op.f64.const(x));
    else if (locals.has(x)) body.push(op.get(locals.get(x) as number));
    else {
      if (x.op === 'variable') body.push(op.i32.const(0), op.f64.load(slotOf(x) * SLOT_BYTES));
      else {
        push(x.a);
        if (!UNARY.includes(x.op)) push(x.b);
        body.push(OPCODES[x.op]);
      }
      body.push(op.tee(locals.size));
      locals.set(x, locals.size);
    }
  };
  // Storing at once frees a register, but a slot that is also read must wait for the last read.
  const waiting: Bytes[] = [];
  for (const [slot, value] of assignments) {
    body.push(op.i32.const(0));
    push(value);
    (read.has(slot) ? waiting : body).push(op.f64.store(slot * SLOT_BYTES));
  }
  return { parameters: 0, locals: [[locals.size, F64]], body: body.concat(waiting.reverse()) };
}

/** Takes the target's address, and the start and end of a table of (factor, row) addresses. */
export function combineKernel(vectors: number, sign: Combination['sign']): WasmFunction {
  const [target, entry, end, row, factor, firstSum] = [0, 1, 2, 3, 4, 5];
  const each = (code: (sum: number, offset: number) => Bytes[]): Bytes =>
    joined(Array.from({ length: vectors }, (_, i) => joined(code(firstSum + i, i * VECTOR_BYTES))));
  return {
    parameters: 3,
    locals: [
      [1, I32],
      [1 + vectors, V128],
    ],
    body: [
      sign ? each((sum, offset) => [op.get(target), op.f64x2.load(offset), op.set(sum)]) : [],
      op.doWhile(
        ...[op.get(entry), op.i32.load(0), op.f64x2.loadSplat(0), op.set(factor)],
        ...[op.get(entry), op.i32.load(4), op.set(row)],
        each((sum, offset) => [
          ...[op.get(sum), op.get(row), op.f64x2.load(offset), op.get(factor), op.f64x2.mul],
          ...[sign === -1 ? op.f64x2.sub : op.f64x2.add, op.set(sum)],
        ]),
        ...[op.get(entry), op.i32.const(8), op.i32.add, op.tee(entry), op.get(end), op.i32.ne],
      ),
      each((sum, offset) => [op.get(target), op.get(sum), op.f64x2.store(offset)]),
    ],
  };
}

/** Takes the same addresses as `combineKernel`. */
export function projectKernel(vectors: number, sign: Combination['sign']): WasmFunction {
  const [target, entry, end, row, factor, total] = [0, 1, 2, 3, 4, 5];
  const product = (i: number): Bytes[] => [
    ...[op.get(target), op.f64x2.load(i * VECTOR_BYTES), op.get(row), op.f64x2.load(i * VECTOR_BYTES)],
    ...[op.f64x2.mul, i > 0 ? op.f64x2.add : []],
  ];
  return {
    parameters: 3,
    locals: [
      [2, I32],
      [1, V128],
    ],
    body: [
      op.doWhile(
        ...[op.get(entry), op.i32.load(4), op.set(row)],
        ...[op.get(entry), op.i32.load(0), op.tee(factor), op.get(factor), op.f64.load(0)],
        ...Array.from({ length: vectors }, (_, i) => joined(product(i))),
        ...[op.tee(total), op.f64x2.lane(0), op.get(total), op.f64x2.lane(1), op.f64.add],
        ...[sign === -1 ? op.f64.sub : op.f64.add, op.f64.store(0)],
        ...[op.get(entry), op.i32.const(8), op.i32.add, op.tee(entry), op.get(end), op.i32.ne],
      ),
    ],
  };
}

/** Takes the addresses of the source, the target and the source's end. */
export function transposeKernel(strideBytes: number, back: boolean): WasmFunction {
  const [source, target, end, upper, lower] = [0, 1, 2, 3, 4];
  const [from, to] = back ? [target, source] : [source, target];
  const write = (lane: number): Bytes[] => [
    ...[op.get(to), op.get(upper), op.get(lower), op.f64x2.zip(lane)],
    ...(back ? [op.get(to), op.f64x2.load(lane * strideBytes), op.f64x2.add] : []),
    op.f64x2.store(lane * strideBytes),
    ...(back ? [op.get(from), op.f64x2.zero, op.f64x2.store(lane * strideBytes)] : []),
  ];
  return {
    parameters: 3,
    locals: [[2, V128]],
    body: [
      op.doWhile(
        ...[op.get(from), op.f64x2.load(0), op.set(upper)],
        ...[op.get(from), op.f64x2.load(strideBytes), op.set(lower)],
        ...write(0),
        ...write(1),
        ...[op.get(target), op.i32.const(2 * strideBytes), op.i32.add, op.set(target)],
        ...[op.get(source), op.i32.const(VECTOR_BYTES), op.i32.add, op.tee(source), op.get(end), op.i32.ne],
      ),
    ],
  };
}
