import { compileJavaScript, type Assignment } from './compile-javascript.js';

// A tiny instruction set over one flat array of numbers, enough for a Kalman filter. Addresses are slots.

/** `width` (even) numbers at `target` become Σ factor × row, or lose that sum. No row may overlap the target. */
interface Combination {
  readonly target: number;
  readonly width: number;
  readonly terms: readonly (readonly [factor: number, row: number])[];
  readonly subtract?: boolean;
}

/** Two rows of `width` (even) numbers at `source` become two columns at `target`. */
interface Transposition {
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

/** Compiled programs on a memory of their own. */
export interface Machine {
  readonly memory: Float64Array;
  readonly run: readonly (() => void)[];
}

/** Compiles once; each call of the result gives a fresh machine. */
export type Backend = (programs: readonly Program[], slots: number) => () => Machine;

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
export const plainBackend: Backend = (programs, slots) => {
  const compiled = programs.map((program) => program.map(interpret));
  return () => {
    const memory = new Float64Array(slots);
    return { memory, run: compiled.map((steps) => () => steps.forEach((step) => step(memory))) };
  };
};
