import { range } from 'd3-array';
import type { Assignment } from '../math/compile-javascript.js';
import { jacobian } from '../math/differentiate.js';
import { add, div, max, mul, neg, slotOf, sqrt, sub, substitute, sum, variable } from '../math/expression.js';
import type { Expr, Node } from '../math/expression.js';
import type { Backend, Instruction, Machine, Program } from '../math/program.js';
import { fastestBackend } from '../math/wasm-backend.js';
import { discretise } from './discretise.js';
import type { Observation, State, StateSpace } from './state-space.js';

/** The entries of a matrix row that can differ from zero. */
export type SparseRow = readonly (readonly [column: number, slot: number])[];

/** With H the Jacobian and L Lᵀ the innovation covariance. Slots from `start` to `end` hold all of it. */
export interface CompiledObservation {
  readonly size: number;
  readonly start: number;
  readonly end: number;
  readonly measured: number;
  /** Measured less predicted. */
  readonly residuals: number;
  readonly jacobian: readonly SparseRow[];
  /** L⁻¹, row by row in a square. */
  readonly whitener: number;
  /** L⁻¹ times the residual. */
  readonly innovations: number;
  /** The diagonal of L. */
  readonly sigmas: number;
  /** L⁻¹ H P, a row for each innovation. */
  readonly gainRows: number;
  readonly programs: { readonly innovate: number; readonly absorb: number; readonly absorbHeld: number };
}

export interface CompiledFilter<Settings> {
  readonly space: StateSpace<Settings>;
  /** In the covariance's order: those with dynamics, the others, then the holdable ones. Padding has no name. */
  readonly states: readonly State<Settings>[];
  /** The covariance is square, with this even number of rows. */
  readonly stride: number;
  readonly covariance: number;
  readonly correction: number;
  readonly transition: { readonly rows: readonly SparseRow[]; readonly start: number; readonly end: number };
  readonly observations: ReadonlyMap<string, CompiledObservation>;
  readonly programs: { readonly predict: number; readonly correct: number };
  readonly instantiate: () => Machine;
}

const even = (count: number): number => count + (count % 2);

/** The inverse and the diagonal of the Cholesky factor, from a lower triangle. */
function whitening(
  covariance: readonly Expr[][],
  floors: readonly Expr[],
): { inverse: Expr[][]; sigmas: Expr[] } {
  const [factor, inverse]: Expr[][][] = [[], []];
  covariance.forEach((row, i) => {
    factor[i] = [];
    row.forEach((entry, j) => {
      const rest = sub(entry, sum(range(j).map((k) => mul(factor[i][k], factor[j][k]))));
      // No innovation is more certain than its measurement, whatever rounding says.
      factor[i][j] = j < i ? div(rest, factor[j][j]) : sqrt(max(rest, floors[i]));
    });
    const above = (j: number): Expr => neg(sum(range(j, i).map((k) => mul(factor[i][k], inverse[k][j]))));
    inverse[i] = row.map((_, j) => div(j < i ? above(j) : 1, factor[i][i]));
  });
  return { inverse, sigmas: factor.map((row, i) => row[i]) };
}

/** Lays a model out in memory and writes the programs of its extended Kalman filter. */
class FilterCompiler<Settings> {
  readonly states: State<Settings>[];
  readonly stride: number;
  readonly programs: Program[] = [];
  slots: number;
  readonly covariance: number;
  readonly correction: number;
  private readonly scratch: number;
  private readonly transposedScratch: number;

  constructor(private readonly space: StateSpace<Settings>) {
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

  private allocate(count: number): number {
    this.slots += even(count);
    return this.slots - even(count);
  }

  private at(matrix: number, row: number, column = 0): number {
    return matrix + row * this.stride + column;
  }

  define(program: Program): number {
    return this.programs.push(program) - 1;
  }

  /** Gives each distinct entry a slot, and adds the assignment that fills it. */
  private stored(matrix: readonly (readonly Expr[])[], assignments: Assignment[]): SparseRow[] {
    const slots = new Map<Expr, number>();
    for (const entry of new Set(matrix.flat())) {
      if (entry === 0) continue;
      slots.set(entry, this.slots);
      assignments.push([this.slots++, entry]);
    }
    this.slots = even(this.slots);
    return matrix.map((row) =>
      row.flatMap((entry, j) => (entry === 0 ? [] : [[j, slots.get(entry) as number] as const])),
    );
  }

  private combination(
    target: number,
    width: number,
    row: SparseRow,
    rowAt: (j: number) => number,
  ): Instruction {
    return { combine: { target, width, terms: row.map(([j, slot]) => [slot, rowAt(j)]) } };
  }

  /** Copies the lower triangle of the covariance, in its first `columns`, to the upper one. */
  private mirror(columns: number): Instruction[] {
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

  prediction(): CompiledFilter<Settings>['transition'] & { program: number } {
    const { space, states, stride, covariance, scratch, transposedScratch } = this;
    const dynamicCount = states.filter((state) => space.isDynamic(state)).length;
    const step = discretise(space, states, dynamicCount);
    const moving = even(dynamicCount);
    const padding = range(dynamicCount, moving).map((i) => range(stride).map((j) => (i === j ? 1 : 0)));
    const assignments = [...step.advance];
    const start = this.slots;
    const rows = this.stored([...step.transition, ...padding], assignments);
    const end = this.slots;
    const gain = (i: number, j: number, by: Expr): Assignment => {
      const slot = this.at(covariance, i, j);
      return [slot, add(variable(slot), by)];
    };
    const noise = [
      ...this.stored(step.noiseCovariance, assignments).flatMap((row, i) =>
        row.map(([j, slot]) => gain(i, j, variable(slot))),
      ),
      ...states.flatMap(({ walkVariance }, i) =>
        walkVariance === 0 ? [] : [gain(i, i, mul(walkVariance, space.stepS))],
      ),
    ];
    // Φ P has only `moving` new rows. Transposed, their tails are the new lower left block of the covariance.
    const transposedRow = (j: number): number => this.at(j < moving ? transposedScratch : covariance, j);
    const strip = (row: number, from: number, to: number): Instruction => ({
      transpose: {
        source: this.at(scratch, row, from),
        target: transposedRow(from) + row,
        width: to - from,
        stride,
      },
    });
    const program = this.define([
      { assign: assignments },
      ...rows.map((row, i) =>
        this.combination(this.at(scratch, i), stride, row, (j) => this.at(covariance, j)),
      ),
      ...range(0, moving, 2).flatMap((row) => [strip(row, 0, moving), strip(row, moving, stride)]),
      ...rows.map((row, i) => this.combination(this.at(covariance, i), even(i + 1), row, transposedRow)),
      { assign: noise },
      ...this.mirror(moving),
    ]);
    return { rows, start, end, program };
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

  observation({ measured, predicted, variances }: Observation): CompiledObservation {
    const { space, states, stride, covariance, scratch } = this;
    const size = measured.length;
    const now = new Map<Node, Expr>([
      ...[...space.errors].map((node): [Node, Expr] => [node, 0]),
      ...space.signals.map(({ node, end }): [Node, Expr] => [node, end]),
    ]);
    for (const [node, value] of space.frozen) now.set(node, substitute([value], now)[0]);
    const slopes = jacobian(
      predicted,
      states.map(({ node }) => node),
    ).map((row) => substitute(row, now));
    const residuals = substitute(predicted, now).map((value, i) => sub(measured[i], value));
    const [residualAt, varianceAt] = [this.allocate(size), this.allocate(size)];
    const linearise = [
      ...residuals.map((value, i): Assignment => [residualAt + i, value]),
      ...substitute(variances, now).map((value, i): Assignment => [varianceAt + i, value]),
    ];
    const start = this.slots;
    const rows = this.stored(slopes, linearise);
    const [whitener, innovations, sigmas, gainRows] = [size * size, size, size, size * stride].map((count) =>
      this.allocate(count),
    );

    const noises = range(size).map((i) => variable(varianceAt + i));
    // Of two rows, the later is usually the sparser, and the products of the earlier one are at hand.
    const spread = (i: number, j: number): Expr =>
      sum(rows[i].map(([k, slot]) => mul(variable(slot), variable(this.at(scratch, j, k)))));
    const factor = whitening(
      range(size).map((i) => range(i + 1).map((j) => add(spread(i, j), i === j ? noises[i] : 0))),
      noises,
    );
    const whiten = factor.inverse.flatMap((row, i): Assignment[] => [
      ...row.map((value, j): Assignment => [whitener + i * size + j, value]),
      [innovations + i, sum(row.map((value, j) => mul(value, variable(residualAt + j))))],
      [sigmas + i, factor.sigmas[i]],
    ]);
    const innovate = this.define([
      { assign: linearise },
      ...rows.map((row, i) =>
        this.combination(this.at(scratch, i), stride, row, (j) => this.at(covariance, j)),
      ),
      { assign: whiten },
    ]);

    const weights = (count: number, slotAt: (k: number) => number): SparseRow =>
      range(count).map((k) => [k, slotAt(k)]);
    const absorption = (free: number): number =>
      this.define([
        ...range(size).map((i) => {
          const row = weights(i + 1, (k) => whitener + i * size + k);
          return this.combination(this.at(gainRows, i), stride, row, (k) => this.at(scratch, k));
        }),
        this.combination(
          this.correction,
          even(free),
          weights(size, (k) => innovations + k),
          (k) => this.at(gainRows, k),
        ),
        ...range(states.length).map((i): Instruction => {
          const terms = range(size).map((k) => [this.at(gainRows, k, i), this.at(gainRows, k)] as const);
          const width = even(Math.min(i + 1, free));
          return { combine: { target: this.at(covariance, i), width, terms, subtract: true } };
        }),
        ...this.mirror(even(free)),
        this.corrections(free),
      ]);
    const absorb = absorption(states.length);
    const free = states.filter(({ holdable }) => !holdable).length;
    const programs = { innovate, absorb, absorbHeld: free < states.length ? absorption(free) : absorb };
    const layout = { residuals: residualAt, whitener, innovations, sigmas, gainRows };
    return {
      size,
      start,
      end: this.slots,
      measured: slotOf(measured[0]),
      jacobian: rows,
      ...layout,
      programs,
    };
  }
}

export function compileFilter<Settings>(
  space: StateSpace<Settings>,
  backend: Backend = fastestBackend(),
): CompiledFilter<Settings> {
  const compiler = new FilterCompiler(space);
  const { program: predict, ...transition } = compiler.prediction();
  const observations = new Map(
    [...space.observations].map(([name, model]) => [name, compiler.observation(model)]),
  );
  const { states, stride, covariance, correction } = compiler;
  const programs = { predict, correct: compiler.define([compiler.corrections(states.length)]) };
  const instantiate = backend(compiler.programs, compiler.slots);
  return { space, states, stride, covariance, correction, transition, observations, programs, instantiate };
}
