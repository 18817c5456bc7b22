import { group, max, range } from 'd3-array';
import type { Assignment } from './compile-javascript.js';
import { adjointsOf } from './differentiate.js';
import { add, nodesOf, slotOf, substitute, variable, type Expr, type Node } from './expression.js';
import type { Combination, Instruction, Program } from './program.js';

// Reverse-mode differentiation of whole programs (Griewank and Walther, Evaluating Derivatives, 2008).

/** Where an adjoint program finds things. Slot s holds its value after the original program has run. */
export interface AdjointLayout {
  /** `before + s` holds its value from before. */
  readonly before: number;
  /** `adjoint + s` holds the derivative of some result by it. */
  readonly adjoint: number;
  /** A slot that holds 1. */
  readonly one: number;
  /** Gives slots that start as zero, and that nothing else writes. */
  allocate(count: number): number;
}

export interface AdjointProgram {
  /** Turns the derivatives by the slots after the original program into those by the slots before it. */
  readonly program: Program;
  /** The values that it needs, as addresses in the layout. */
  readonly reads: ReadonlySet<number>;
}

/** The address of the values that an instruction saw in `width` slots. */
type ValueAt = (slot: number, width?: number) => number;

function slotsWrittenBy(instruction: Instruction): number[] {
  if ('assign' in instruction) return instruction.assign.map(([slot]) => slot);
  if ('combine' in instruction)
    return range(instruction.combine.width).map((i) => instruction.combine.target + i);
  if (!('transpose' in instruction)) throw new Error('An adjoint program has no adjoint.');
  const { target, width, stride } = instruction.transpose;
  return range(width).flatMap((row) => [target + row * stride, target + row * stride + 1]);
}

/** Neighbouring combinations that do not depend on each other form one batch. Any other instruction stands alone. */
function batchesOf(program: Program): Instruction[][] {
  const batches: Instruction[][] = [];
  let written = new Set<number>();
  for (const instruction of program) {
    const last = batches.at(-1)?.[0];
    const joins =
      last &&
      'combine' in last &&
      'combine' in instruction &&
      last.combine.sign === instruction.combine.sign &&
      ![instruction.combine.target, ...instruction.combine.terms.flat()].some((slot) => written.has(slot));
    if (!joins) [written, batches[batches.length]] = [new Set(), []];
    batches[batches.length - 1].push(instruction);
    for (const slot of slotsWrittenBy(instruction)) written.add(slot);
  }
  return batches;
}

const variablesOf = (outputs: readonly Expr[]): Node[] =>
  nodesOf(outputs).filter(({ op }) => op === 'variable');

function reverseAssignments(
  assignments: readonly Assignment[],
  { adjoint }: AdjointLayout,
  valueAt: ValueAt,
): Instruction {
  const seeds = assignments.map(([slot, value]) => [value, variable(adjoint + slot)] as const);
  const adjoints = adjointsOf(seeds);
  // What a slot held before it was overwritten matters only through the values that were made from it.
  const results = new Map<number, Expr>(assignments.map(([slot]) => [adjoint + slot, 0]));
  const inputs = variablesOf(assignments.map(([, value]) => value));
  for (const input of inputs.filter((each) => adjoints.get(each))) {
    const slot = adjoint + slotOf(input);
    results.set(slot, add(results.get(slot) ?? variable(slot), adjoints.get(input) as Expr));
  }
  const needed = new Set(variablesOf([...results.values()]));
  const relocated = inputs
    .filter((input) => needed.has(input))
    .map((input) => [input, variable(valueAt(slotOf(input)))] as const);
  const values = substitute([...results.values()], new Map(relocated));
  return { assign: [...results.keys()].map((slot, i) => [slot, values[i]]) };
}

/** The rows' derivatives are gathered row by row, since scattering them term by term is three times slower. */
function reverseCombinations(
  batch: readonly Combination[],
  layout: AdjointLayout,
  valueAt: ValueAt,
): Instruction[] {
  const { adjoint, one } = layout;
  const { sign } = batch[0];
  // Copies, padded with zeros, let targets of different widths be summed together.
  const widest = max(batch, ({ width }) => width) ?? 0;
  const copied = batch.map((each) => ({ ...each, copy: layout.allocate(widest) }));
  const uses = copied.flatMap(({ terms, width, copy }) =>
    terms.map(([factor, row]) => ({ factor, row, width, copy })),
  );
  return [
    ...copied.flatMap(({ target, width, terms, copy }): Instruction[] => [
      { combine: { target: copy, width, terms: [[one, adjoint + target]] } },
      ...(sign
        ? []
        : [{ combine: { target: adjoint + target, width, terms: [[one, copy]], sign: -1 } } as const]),
      {
        project: {
          target: copy,
          width,
          terms: terms.map(([factor, row]) => [adjoint + factor, valueAt(row, width)]),
          sign,
        },
      },
    ]),
    ...[...group(uses, ({ row }) => row)].map(([row, ofRow]): Instruction => ({
      combine: {
        target: adjoint + row,
        width: max(ofRow, ({ width }) => width) ?? 0,
        terms: ofRow.map(({ factor, copy }) => [valueAt(factor), copy]),
        sign: sign ?? 1,
      },
    })),
  ];
}

/** A value that is multiplied by something must be the slot's first or last one in the program. */
export function adjointProgram(original: Program, layout: AdjointLayout): AdjointProgram {
  const batches = batchesOf(original);
  const [firstWrite, lastWrite] = [new Map<number, number>(), new Map<number, number>()];
  batches.forEach((batch, index) => {
    for (const slot of batch.flatMap(slotsWrittenBy)) {
      if (!firstWrite.has(slot)) firstWrite.set(slot, index);
      lastWrite.set(slot, index);
    }
  });

  const reads = new Set<number>();
  const reversed = batches.map((batch, index): Instruction[] => {
    const valueAt: ValueAt = (slot, width = 1) => {
      const slots = range(slot, slot + width);
      const isLast = slots.every((each) => (lastWrite.get(each) ?? -1) < index);
      if (!isLast && slots.some((each) => (firstWrite.get(each) ?? Infinity) < index))
        throw new Error(`Slot ${slot} is read between two writes.`);
      const offset = isLast ? 0 : layout.before;
      for (const each of slots) reads.add(offset + each);
      return offset + slot;
    };
    const [first] = batch;
    if ('assign' in first) return [reverseAssignments(first.assign, layout, valueAt)];
    if (!('transpose' in first))
      return reverseCombinations(
        batch.flatMap((each) => ('combine' in each ? [each.combine] : [])),
        layout,
        valueAt,
      );
    const { source, target } = first.transpose;
    return [
      {
        transposeBack: {
          ...first.transpose,
          source: layout.adjoint + source,
          target: layout.adjoint + target,
        },
      },
    ];
  });
  return { program: reversed.reverse().flat(), reads };
}
