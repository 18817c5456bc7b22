import type { Assignment } from './compile-javascript.js';
import { nodesOf, slotOf, type Expr, type Operation } from './expression.js';
import { plainBackend, type Backend, type Instruction } from './program.js';
import {
  ATAN2_FUNCTION,
  encodeModule,
  F64,
  FIRST_FUNCTION,
  I32,
  joined,
  op,
  V128,
  type Bytes,
  type WasmFunction,
} from './wasm-encoding.js';

const SLOT_BYTES = 8;
const VECTOR_BYTES = 16;
const PAGE_BYTES = 65536;
/** V8 loads a whole row before it multiplies, so more sums than this spill out of the 16 registers of x86-64. */
const MOST_VECTORS = 7;

const OPCODES: Record<Operation, Bytes> = {
  add: op.f64.add,
  sub: op.f64.sub,
  mul: op.f64.mul,
  div: op.f64.div,
  max: op.f64.max,
  atan2: op.call(ATAN2_FUNCTION),
  neg: op.f64.neg,
  sqrt: op.f64.sqrt,
  step: [...op.f64.const(0), ...op.f64.gt, ...op.f64.fromI32],
};
const UNARY: readonly string[] = ['neg', 'sqrt', 'step'];

function straightLine(assignments: readonly Assignment[]): WasmFunction {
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
function combineKernel(vectors: number, subtract: boolean): WasmFunction {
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
      subtract ? each((sum, offset) => [op.get(target), op.f64x2.load(offset), op.set(sum)]) : [],
      op.doWhile(
        ...[op.get(entry), op.i32.load(0), op.f64x2.loadSplat(0), op.set(factor)],
        ...[op.get(entry), op.i32.load(4), op.set(row)],
        each((sum, offset) => [
          ...[op.get(sum), op.get(row), op.f64x2.load(offset), op.get(factor), op.f64x2.mul],
          ...[subtract ? op.f64x2.sub : op.f64x2.add, op.set(sum)],
        ]),
        ...[op.get(entry), op.i32.const(8), op.i32.add, op.tee(entry), op.get(end), op.i32.ne],
      ),
      each((sum, offset) => [op.get(target), op.get(sum), op.f64x2.store(offset)]),
    ],
  };
}

/** Takes the addresses of the source, the target and the source's end. */
function transposeKernel(strideBytes: number): WasmFunction {
  const [source, target, end, upper, lower] = [0, 1, 2, 3, 4];
  const column = (lane: number): Bytes[] => [
    ...[op.get(target), op.get(upper), op.get(lower)],
    ...[op.f64x2.zip(lane), op.f64x2.store(lane * strideBytes)],
  ];
  return {
    parameters: 3,
    locals: [[2, V128]],
    body: [
      op.doWhile(
        ...[op.get(source), op.f64x2.load(0), op.set(upper)],
        ...[op.get(source), op.f64x2.load(strideBytes), op.set(lower)],
        ...column(0),
        ...column(1),
        ...[op.get(target), op.i32.const(2 * strideBytes), op.i32.add, op.set(target)],
        ...[op.get(source), op.i32.const(VECTOR_BYTES), op.i32.add, op.tee(source), op.get(end), op.i32.ne],
      ),
    ],
  };
}

/** Generates WebAssembly with two-lane SIMD. The tables of the combinations follow the slots in memory. */
export const wasmBackend: Backend = (programs, slots) => {
  const functions: WasmFunction[] = [];
  const define = (definition: WasmFunction): number => FIRST_FUNCTION + functions.push(definition) - 1;
  const kernels = new Map<string, number>();
  const callKernel = (key: string, definition: () => WasmFunction, ...addresses: number[]): Bytes[] => {
    if (!kernels.has(key)) kernels.set(key, define(definition()));
    return [...addresses.map(op.i32.const), op.call(kernels.get(key) as number)];
  };
  const table: number[] = [];
  const tableEnd = (): number => slots * SLOT_BYTES + 4 * table.length;

  const emit = (instruction: Instruction): Bytes[] => {
    if ('assign' in instruction) return [op.call(define(straightLine(instruction.assign)))];
    if ('transpose' in instruction) {
      const { source, target, width, stride } = instruction.transpose;
      if (width === 0) return [];
      const addresses = [source, target, source + width].map((slot) => slot * SLOT_BYTES);
      return callKernel(`transpose ${stride}`, () => transposeKernel(stride * SLOT_BYTES), ...addresses);
    }
    const { target, width, terms, subtract = false } = instruction.combine;
    const pieces = Math.ceil(width / 2 / MOST_VECTORS);
    const columnOf = (piece: number): number => 2 * Math.floor((piece * width) / 2 / pieces);
    return Array.from({ length: pieces }, (_, piece) => {
      const [column, vectors] = [columnOf(piece), (columnOf(piece + 1) - columnOf(piece)) / 2];
      const start = tableEnd();
      for (const [factor, row] of terms) table.push(factor * SLOT_BYTES, (row + column) * SLOT_BYTES);
      const kernel = (): WasmFunction => combineKernel(vectors, subtract);
      return callKernel(
        `combine ${vectors} ${subtract}`,
        kernel,
        (target + column) * SLOT_BYTES,
        start,
        tableEnd(),
      );
    }).flat();
  };

  const entries = programs.map((program) =>
    define({ parameters: 0, locals: [], body: program.flatMap(emit) }),
  );
  const module = new WebAssembly.Module(encodeModule(functions));
  return () => {
    const memory = new WebAssembly.Memory({ initial: Math.ceil((tableEnd() + 1) / PAGE_BYTES) });
    new Int32Array(memory.buffer, slots * SLOT_BYTES).set(table);
    const { exports } = new WebAssembly.Instance(module, { host: { memory, atan2: Math.atan2 } });
    return {
      memory: new Float64Array(memory.buffer, 0, slots),
      run: entries.map((index) => exports[index] as () => void),
    };
  };
};

export const fastestBackend = (): Backend =>
  typeof WebAssembly === 'object' && WebAssembly.validate(encodeModule([combineKernel(1, false)]))
    ? wasmBackend
    : plainBackend;
