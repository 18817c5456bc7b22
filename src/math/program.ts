import { compileJavaScript, type Assignment } from './compile-javascript.js';

// A tiny instruction set over one flat array of numbers, enough for a Kalman filter. Addresses are slots.

/** `width` (even) numbers at `target` become Σ factor × row. No row may overlap the target. */
export interface Combination {
  readonly target: number;
  readonly width: number;
  readonly terms: readonly (readonly [factor: number, row: number])[];
  /** The target gains the sum, or loses it, instead. */
  readonly sign?: 1 | -1;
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
  | { readonly transpose: Transposition }
  // These two serve adjoints. Each factor gains the inner product of its row and the target, times the sign.
  | { readonly project: Combination }
  // The rows at the source gain the columns at the target, which become zero.
  | { readonly transposeBack: Transposition };

export type Program = readonly Instruction[];

/** Compiled programs on a memory of their own. */
export interface Machine {
  readonly memory: Float64Array;
  readonly run: readonly (() => void)[];
}

/** Compiles once; each call of the result gives a fresh machine. */
export type Backend = (programs: readonly Program[], slots: number) => () => Machine;

type Step = (memory: Float64Array) => void;

const combining =
  ({ target, width, terms, sign }: Combination): Step =>
  (memory) => {
    if (!sign) memory.fill(0, target, target + width);
    for (const [factorSlot, row] of terms) {
      const factor = (sign ?? 1) * memory[factorSlot];
      for (let column = 0; column < width; column++) memory[target + column] += factor * memory[row + column];
    }
  };

/** Even and odd columns are summed apart, as the two lanes of SIMD do it. */
const projecting =
  ({ target, width, terms, sign = 1 }: Combination): Step =>
  (memory) => {
    for (const [factorSlot, row] of terms) {
      const lanes = [0, 0];
      for (let column = 0; column < width; column++)
        lanes[column % 2] += memory[target + column] * memory[row + column];
      memory[factorSlot] += sign * (lanes[0] + lanes[1]);
    }
  };

const transposing =
  ({ source, target, width, stride }: Transposition, back: boolean): Step =>
  (memory) => {
    for (let column = 0; column < width; column++)
      for (const row of [0, 1]) {
        const [from, to] = [source + row * stride + column, target + column * stride + row];
        if (back) [memory[from], memory[to]] = [memory[from] + memory[to], 0];
        else memory[to] = memory[from];
      }
  };

function interpret(instruction: Instruction): Step {
  if ('assign' in instruction) return compileJavaScript(instruction.assign);
  if ('combine' in instruction) return combining(instruction.combine);
  if ('project' in instruction) return projecting(instruction.project);
  if ('transpose' in instruction) return transposing(instruction.transpose, false);
  return transposing(instruction.transposeBack, true);
}

/** For runtimes without WebAssembly SIMD. It does the same operations in the same order. */
export const plainBackend: Backend = (programs, slots) => {
  const compiled = programs.map((program) => program.map(interpret));
  return () => {
    const memory = new Float64Array(slots);
    return { memory, run: compiled.map((steps) => () => steps.forEach((step) => step(memory))) };
  };
};
