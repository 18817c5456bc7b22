import { range } from 'd3-array';
import type { Combination, Instruction, Lanes } from './program.js';

/**
 * For one sum, and for each of two. V8 loads a whole row before it multiplies, so more vectors than this spill out of
 * the 16 registers of x86-64. Three or four sums at once are slower than two.
 */
const MOST_VECTORS = [7, 4];

/** Combinations of the same rows, which one loop works out while it loads each row once. */
export type Twins = readonly Combination[];

const writes = ({ target, width }: Combination, slot: number): boolean =>
  slot >= target && slot < target + width;

const disturbs = (a: Combination, b: Combination): boolean =>
  writes(a, b.target) || b.terms.some(([factor]) => writes(a, factor));

const areTwins = (a: Combination, b: Combination): boolean =>
  a.width === b.width &&
  !a.subtract === !b.subtract &&
  a.terms.length === b.terms.length &&
  a.terms.every(([, row], term) => row === b.terms[term][1]) &&
  !disturbs(a, b) &&
  !disturbs(b, a);

export type Step = Exclude<Instruction, { combine: Combination }> | { readonly twins: Twins };

/** The program with neighbouring combinations joined where they can be. */
export function withTwins(program: readonly Instruction[]): Step[] {
  const steps: Step[] = [];
  let single: Combination | undefined;
  for (const instruction of program) {
    if (!('combine' in instruction)) {
      steps.push(instruction);
      single = undefined;
    } else if (single && areTwins(single, instruction.combine)) {
      steps[steps.length - 1] = { twins: [single, instruction.combine] };
      single = undefined;
    } else {
      single = instruction.combine;
      steps.push({ twins: [single] });
    }
  }
  return steps;
}

/** Ranges of columns, in slots, whose sums fit the registers. */
export function piecesOf(twins: Twins, lanes: Lanes): { column: number; width: number }[] {
  const slotsPerVector = 2 / lanes;
  const vectors = twins[0].width / slotsPerVector;
  const pieces = Math.ceil(vectors / MOST_VECTORS[twins.length - 1]);
  const columnOf = (piece: number): number => slotsPerVector * Math.floor((piece * vectors) / pieces);
  return range(pieces).map((piece) => ({
    column: columnOf(piece),
    width: columnOf(piece + 1) - columnOf(piece),
  }));
}
