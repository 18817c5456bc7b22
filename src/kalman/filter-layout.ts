import { range, transpose } from 'd3-array';
import type { Assignment } from '../math/compile-javascript.js';
import { add, slotOf, variable } from '../math/expression.js';
import type { Expr, Node } from '../math/expression.js';
import type { Instruction, Program } from '../math/program.js';
import type { State, StateSpace } from './state-space.js';

/** The entries of a matrix row that can differ from zero. */
export type SparseRow = readonly (readonly [column: number, slot: number])[];

export const even = (count: number): number => count + (count % 2);

/** A filter's memory, and the instructions that its prediction and its observations share. */
export class FilterLayout<Settings> {
  readonly states: State<Settings>[];
  readonly stride: number;
  readonly programs: Program[] = [];
  slots: number;
  readonly covariance: number;
  readonly correction: number;
  readonly scratch: number;
  readonly transposedScratch: number;

  constructor(readonly space: StateSpace<Settings>) {
    const rank = (state: State<Settings>): number => (space.isDynamic(state) ? 0 : state.holdable ? 2 : 1);
    // The dense rows are declared last. Put first, they have the shortest rows in the lower triangle.
    const place = (state: State<Settings>): number =>
      space.states.indexOf(state) * (rank(state) === 0 ? -1 : 1);
    this.states = space.states.toSorted((a, b) => rank(a) - rank(b) || place(a) - place(b));
    // Kernels work on pairs of columns, so an idle state keeps the holdable ones on a pair's boundary.
    const firstHoldable = this.states.findIndex(({ holdable }) => holdable);
    if (firstHoldable % 2 === 1)
      this.states.splice(firstHoldable, 0, { name: '', node: space.slot(), rate: 0, walkVariance: 0 });
    this.stride = even(this.states.length);
    this.slots = even(space.slots);
    this.covariance = this.allocate(this.stride ** 2);
    this.correction = this.allocate(this.stride);
    this.scratch = this.allocate(this.stride * Math.max(this.stride, 16));
    this.transposedScratch = this.allocate(this.stride ** 2);
  }

  allocate(count: number): number {
    this.slots += even(count);
    return this.slots - even(count);
  }

  at(matrix: number, row: number, column = 0): number {
    return matrix + row * this.stride + column;
  }

  define(program: Program): number {
    return this.programs.push(program) - 1;
  }

  /** Gives each distinct entry a slot, and adds the assignment that fills it. */
  stored(matrix: readonly (readonly Expr[])[], assignments: Assignment[]): SparseRow[] {
    const slots = new Map<Expr, number>();
    // Column by column, since an entry is made from those above it, which are then still in registers.
    for (const entry of new Set(transpose(matrix).flat())) {
      if (entry === 0) continue;
      slots.set(entry, this.slots);
      assignments.push([this.slots++, entry]);
    }
    this.slots = even(this.slots);
    return matrix.map((row) =>
      row.flatMap((entry, j) => (entry === 0 ? [] : [[j, slots.get(entry) as number] as const])),
    );
  }

  combination(target: number, width: number, row: SparseRow, rowAt: (j: number) => number): Instruction {
    return { combine: { target, width, terms: row.map(([j, slot]) => [slot, rowAt(j)]) } };
  }

  /** Copies the lower triangle of the covariance, in its first `columns`, to the upper one. */
  mirror(columns: number): Instruction[] {
    const { covariance, stride } = this;
    const strips = range(2, stride, 2).map((row) => ({
      transpose: {
        source: this.at(covariance, row),
        target: this.at(covariance, 0, row),
        width: Math.min(row, columns),
        stride,
      },
    }));
    const beside = (i: number): Assignment => [
      this.at(covariance, i, i + 1),
      variable(this.at(covariance, i + 1, i)),
    ];
    return [...strips, { assign: range(0, columns, 2).map(beside) }];
  }

  corrections(count: number): Instruction {
    const { space, states } = this;
    const errorOf = (node: Node): Expr =>
      variable(this.correction + states.findIndex((state) => state.node === node));
    const added = states
      .slice(0, count)
      .filter(({ node }) => !space.errors.has(node))
      .map(({ node }): Assignment => [slotOf(node), add(node, errorOf(node))]);
    const turned = space.turning.flatMap(({ pair, pending }) =>
      pending.map((node, i): Assignment => [slotOf(node), add(node, errorOf(pair[i]))]),
    );
    return { assign: [...added, ...turned, ...space.retractions.flatMap((retract) => retract(errorOf))] };
  }
}
