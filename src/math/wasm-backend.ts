import { plainBackend, type Backend, type Lanes, type Program } from './program.js';
import { planRegisters, type RegisterPlan } from './register-plan.js';
import { piecesOf, withTwins, type Step, type Twins } from './wasm-combinations.js';
import {
  encodeModule,
  FIRST_FUNCTION,
  HOST_FUNCTIONS,
  op,
  type Bytes,
  type WasmFunction,
} from './wasm-encoding.js';
import { combineKernel, NUMBER_BYTES, REGISTERS, straightLine, transposeKernel } from './wasm-kernels.js';

const PAGE_BYTES = 65536;

interface Generated {
  readonly module: WebAssembly.Module;
  /** Each program's function. */
  readonly entries: readonly number[];
  /** In memory, the slots are followed by spare ones, and then by this table of the combinations' addresses. */
  readonly table: Int32Array;
  readonly tableStart: number;
}

function generate(programs: readonly Program[], slots: number, lanes: Lanes): Generated {
  const slotBytes = lanes * NUMBER_BYTES;
  const functions: WasmFunction[] = [];
  const define = (definition: WasmFunction): number => FIRST_FUNCTION + functions.push(definition) - 1;
  const kernels = new Map<string, number>();
  const callKernel = (key: string, definition: () => WasmFunction, ...addresses: number[]): Bytes[] => {
    if (!kernels.has(key)) kernels.set(key, define(definition()));
    return [...addresses.map(op.i32.const), op.call(kernels.get(key) as number)];
  };
  const assigning = programs.flat().filter((instruction) => 'assign' in instruction);
  const plans = new Map(assigning.map(({ assign }) => [assign, planRegisters(assign, REGISTERS, slots)]));
  const tableStart = slotBytes * Math.max(slots, ...[...plans.values()].map(({ end }) => end));
  const table: number[] = [];
  const tableEnd = (): number => tableStart + 4 * table.length;

  const combine = (twins: Twins, column: number, width: number): Bytes[] => {
    const [start, { terms, subtract = false }] = [tableEnd(), twins[0]];
    for (const { target } of twins) table.push((target + column) * slotBytes);
    terms.forEach(([, row], term) =>
      table.push((row + column) * slotBytes, ...twins.map((each) => each.terms[term][0] * slotBytes)),
    );
    const kernel = (): WasmFunction => combineKernel(twins.length, (lanes * width) / 2, subtract, lanes);
    return callKernel(`combine ${twins.length} ${width} ${subtract}`, kernel, start, tableEnd());
  };
  const emit = (instruction: Step): Bytes[] => {
    if ('twins' in instruction)
      return piecesOf(instruction.twins, lanes).flatMap(({ column, width }) =>
        combine(instruction.twins, column, width),
      );
    if ('assign' in instruction) {
      const { moves } = plans.get(instruction.assign) as RegisterPlan;
      return [op.call(define(straightLine(moves, lanes)))];
    }
    const { source, target, width, stride } = instruction.transpose;
    if (width === 0) return [];
    const addresses = [source, target, source + width].map((slot) => slot * slotBytes);
    return callKernel(`transpose ${stride}`, () => transposeKernel(stride, lanes), ...addresses);
  };

  const entries = programs.map((program) =>
    define({ parameters: 0, locals: [], body: withTwins(program).flatMap(emit) }),
  );
  const module = new WebAssembly.Module(encodeModule(functions));
  return { module, entries, table: Int32Array.from(table), tableStart };
}

/** Generates WebAssembly with two-lane SIMD. */
export const wasmBackend: Backend = (programs, slots, lanes = 1) => {
  // Apart, so that the result does not keep the code's many small arrays alive.
  const { module, entries, table, tableStart } = generate(programs, slots, lanes);
  return () => {
    const memory = new WebAssembly.Memory({
      initial: Math.ceil((tableStart + table.byteLength + 1) / PAGE_BYTES),
    });
    new Int32Array(memory.buffer, tableStart).set(table);
    const host = { memory, ...Object.fromEntries(HOST_FUNCTIONS.map((name) => [name, Math[name]])) };
    const { exports } = new WebAssembly.Instance(module, { host });
    return {
      memory: new Float64Array(memory.buffer, 0, lanes * slots),
      run: entries.map((index) => exports[index] as () => void),
    };
  };
};

export const fastestBackend = (): Backend =>
  typeof WebAssembly === 'object' && WebAssembly.validate(encodeModule([combineKernel(1, 1, false, 1)]))
    ? wasmBackend
    : plainBackend;
