import { compileJavaScript, type Assignment } from './compile-javascript.js';

// A tiny instruction set over one flat array of numbers, enough for a Kalman filter. Addresses are slots.

/** `width` (even) numbers at `target` become Σ factor × row, or lose that sum. No row may overlap the target. */
export interface Combination {
  readonly target: number;
  readonly width: number;
  readonly terms: readonly (readonly [factor: number, row: number])[];
  readonly subtract?: boolean;
}

/** Two rows of `width` (even) numbers at `source` become two columns at `target`. */
export interface Transposition {
  readonly source: number;
  readonly target: number;
  readonly width: number;
  /** From one row to the next, at both ends. */
  readonly stride: number;
}

export type Instruction =
  | { readonly assign: readonly Assignment[] }
  | { readonly combine: Combination }
  | { readonly transpose: Transposition };

export type Program = readonly Instruction[];
export type Lanes = 1 | 2;

/** Compiled programs on a memory of their own. With two lanes, each slot is two numbers that never mix. */
export interface Machine {
  readonly memory: Float64Array;
  readonly run: readonly (() => void)[];
}

/** Compiles once; each call of the result gives a fresh machine. */
export type Backend = (programs: readonly Program[], slots: number, lanes?: Lanes) => () => Machine;

function interpret(instruction: Instruction): (memory: Float64Array) => void {
  if ('assign' in instruction) return compileJavaScript(instruction.assign);
  if ('transpose' in instruction) {
    const { source, target, width, stride } = instruction.transpose;
    return (memory) => {
      for (let column = 0; column < width; column++) {
        memory[target + column * stride] = memory[source + column];
        memory[target + column * stride + 1] = memory[source + stride + column];
      }
    };
  }
  const { target, width, terms, subtract } = instruction.combine;
  return (memory) => {
    if (!subtract) memory.fill(0, target, target + width);
    for (const [factorSlot, row] of terms) {
      const factor = subtract ? -memory[factorSlot] : memory[factorSlot];
      for (let column = 0; column < width; column++) memory[target + column] += factor * memory[row + column];
    }
  };
}

/** For runtimes without WebAssembly SIMD. It does the same operations in the same order. */
export const plainBackend: Backend = (programs, slots, lanes = 1) => {
  const compiled = programs.map((program) => program.map(interpret));
  return () => {
    const [memory, lane] = [new Float64Array(lanes * slots), new Float64Array(slots)];
    const runner = (steps: (typeof compiled)[number]) => (): void => {
      if (lanes === 1) return steps.forEach((step) => step(memory));
      for (const which of [0, 1]) {
        for (let slot = 0; slot < slots; slot++) lane[slot] = memory[2 * slot + which];
        steps.forEach((step) => step(lane));
        for (let slot = 0; slot < slots; slot++) memory[2 * slot + which] = lane[slot];
      }
    };
    return { memory, run: compiled.map(runner) };
  };
};
