import { plainBackend, type Backend, type Combination, type Instruction, type Lanes } from './program.js';
import {
  encodeModule,
  FIRST_FUNCTION,
  HOST_FUNCTIONS,
  op,
  type Bytes,
  type WasmFunction,
} from './wasm-encoding.js';
import { combineKernel, NUMBER_BYTES, straightLine, transposeKernel } from './wasm-kernels.js';

const PAGE_BYTES = 65536;
/** V8 loads a whole row before it multiplies, so more sums than this spill out of the 16 registers of x86-64. */
const MOST_VECTORS = 7;

function piecesOf({ target, width, terms, subtract }: Combination, lanes: Lanes): Combination[] {
  const slotsPerVector = 2 / lanes;
  const vectors = width / slotsPerVector;
  const pieces = Math.ceil(vectors / MOST_VECTORS);
  const columnOf = (piece: number): number => slotsPerVector * Math.floor((piece * vectors) / pieces);
  return Array.from({ length: pieces }, (_, piece) => ({
    target: target + columnOf(piece),
    width: columnOf(piece + 1) - columnOf(piece),
    terms: terms.map(([factor, row]) => [factor, row + columnOf(piece)]),
    subtract,
  }));
}

/** Generates WebAssembly with two-lane SIMD. The tables of the combinations follow the slots in memory. */
export const wasmBackend: Backend = (programs, slots, lanes = 1) => {
  const slotBytes = lanes * NUMBER_BYTES;
  const functions: WasmFunction[] = [];
  const define = (definition: WasmFunction): number => FIRST_FUNCTION + functions.push(definition) - 1;
  const kernels = new Map<string, number>();
  const callKernel = (key: string, definition: () => WasmFunction, ...addresses: number[]): Bytes[] => {
    if (!kernels.has(key)) kernels.set(key, define(definition()));
    return [...addresses.map(op.i32.const), op.call(kernels.get(key) as number)];
  };
  const table: number[] = [];
  const tableEnd = (): number => slots * slotBytes + 4 * table.length;

  const combine = ({ target, width, terms, subtract = false }: Combination): Bytes[] => {
    const start = tableEnd();
    for (const [factor, row] of terms) table.push(factor * slotBytes, row * slotBytes);
    const kernel = (): WasmFunction => combineKernel((lanes * width) / 2, subtract, lanes);
    return callKernel(`combine ${width} ${subtract}`, kernel, target * slotBytes, start, tableEnd());
  };
  const emit = (instruction: Instruction): Bytes[] => {
    if ('assign' in instruction) return [op.call(define(straightLine(instruction.assign, lanes)))];
    if ('combine' in instruction) return piecesOf(instruction.combine, lanes).flatMap(combine);
    const { source, target, width, stride } = instruction.transpose;
    if (width === 0) return [];
    const addresses = [source, target, source + width].map((slot) => slot * slotBytes);
    return callKernel(`transpose ${stride}`, () => transposeKernel(stride, lanes), ...addresses);
  };

  const entries = programs.map((program) =>
    define({ parameters: 0, locals: [], body: program.flatMap(emit) }),
  );
  const module = new WebAssembly.Module(encodeModule(functions));
  return () => {
    const memory = new WebAssembly.Memory({ initial: Math.ceil((tableEnd() + 1) / PAGE_BYTES) });
    new Int32Array(memory.buffer, slots * slotBytes).set(table);
    const host = { memory, ...Object.fromEntries(HOST_FUNCTIONS.map((name) => [name, Math[name]])) };
    const { exports } = new WebAssembly.Instance(module, { host });
    return {
      memory: new Float64Array(memory.buffer, 0, lanes * slots),
      run: entries.map((index) => exports[index] as () => void),
    };
  };
};

export const fastestBackend = (): Backend =>
  typeof WebAssembly === 'object' && WebAssembly.validate(encodeModule([combineKernel(1, false, 1)]))
    ? wasmBackend
    : plainBackend;
