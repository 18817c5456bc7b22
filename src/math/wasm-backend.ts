import {
  plainBackend,
  type Backend,
  type Combination,
  type Instruction,
  type Transposition,
} from './program.js';
import {
  encodeModule,
  FIRST_FUNCTION,
  HOST_FUNCTIONS,
  op,
  type Bytes,
  type WasmFunction,
} from './wasm-encoding.js';
import { combineKernel, projectKernel, SLOT_BYTES, straightLine, transposeKernel } from './wasm-kernels.js';

const PAGE_BYTES = 65536;
/** V8 loads a whole row before it multiplies, so more sums than this spill out of the 16 registers of x86-64. */
const MOST_VECTORS = 7;

function piecesOf({ target, width, terms, sign }: Combination): Combination[] {
  const pieces = Math.ceil(width / 2 / MOST_VECTORS);
  const columnOf = (piece: number): number => 2 * Math.floor((piece * width) / 2 / pieces);
  return Array.from({ length: pieces }, (_, piece) => ({
    target: target + columnOf(piece),
    width: columnOf(piece + 1) - columnOf(piece),
    terms: terms.map(([factor, row]) => [factor, row + columnOf(piece)]),
    sign,
  }));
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

  const transposition = ({ source, target, width, stride }: Transposition, back: boolean): Bytes[] => {
    if (width === 0) return [];
    const addresses = [source, target, source + width].map((slot) => slot * SLOT_BYTES);
    const kernel = (): WasmFunction => transposeKernel(stride * SLOT_BYTES, back);
    return callKernel(`transpose ${stride} ${back}`, kernel, ...addresses);
  };
  const tabled = (kernel: typeof combineKernel, { target, width, terms, sign }: Combination): Bytes[] => {
    const start = tableEnd();
    for (const [factor, row] of terms) table.push(factor * SLOT_BYTES, row * SLOT_BYTES);
    const key = `${kernel.name} ${width} ${sign}`;
    return callKernel(key, () => kernel(width / 2, sign), target * SLOT_BYTES, start, tableEnd());
  };
  const emit = (instruction: Instruction): Bytes[] => {
    if ('assign' in instruction) return [op.call(define(straightLine(instruction.assign)))];
    if ('combine' in instruction)
      return piecesOf(instruction.combine).flatMap((piece) => tabled(combineKernel, piece));
    if ('project' in instruction) return tabled(projectKernel, instruction.project);
    if ('transpose' in instruction) return transposition(instruction.transpose, false);
    return transposition(instruction.transposeBack, true);
  };

  const entries = programs.map((program) =>
    define({ parameters: 0, locals: [], body: program.flatMap(emit) }),
  );
  const module = new WebAssembly.Module(encodeModule(functions));
  return () => {
    const memory = new WebAssembly.Memory({ initial: Math.ceil((tableEnd() + 1) / PAGE_BYTES) });
    new Int32Array(memory.buffer, slots * SLOT_BYTES).set(table);
    const host = { memory, ...Object.fromEntries(HOST_FUNCTIONS.map((name) => [name, Math[name]])) };
    const { exports } = new WebAssembly.Instance(module, { host });
    return {
      memory: new Float64Array(memory.buffer, 0, slots),
      run: entries.map((index) => exports[index] as () => void),
    };
  };
};

export const fastestBackend = (): Backend =>
  typeof WebAssembly === 'object' && WebAssembly.validate(encodeModule([combineKernel(1, 1)]))
    ? wasmBackend
    : plainBackend;
