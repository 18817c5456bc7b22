import { range } from 'd3-array';
import type { Assignment } from '../math/compile-javascript.js';
import { jacobian } from '../math/differentiate.js';
import { add, div, max, mul, neg, slotOf, sqrt, sub, substitute, sum, variable } from '../math/expression.js';
import type { Expr, Node } from '../math/expression.js';
import type { Instruction } from '../math/program.js';
import { even, type FilterLayout, type SparseRow } from './filter-layout.js';
import type { Observation } from './state-space.js';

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
  readonly programs: { readonly innovate: number; readonly update: number; readonly updateHeld: number };
}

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

export function compileObservation<Settings>(
  layout: FilterLayout<Settings>,
  { measured, predicted, variances }: Observation,
): CompiledObservation {
  const { space, states, stride, covariance, scratch } = layout;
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
  const [residualAt, varianceAt] = [layout.allocate(size), layout.allocate(size)];
  const linearise = [
    ...residuals.map((value, i): Assignment => [residualAt + i, value]),
    ...substitute(variances, now).map((value, i): Assignment => [varianceAt + i, value]),
  ];
  const start = layout.slots;
  const rows = layout.stored(slopes, linearise);
  const [whitener, innovations, sigmas, gainRows] = [size * size, size, size, size * stride].map((count) =>
    layout.allocate(count),
  );

  const noises = range(size).map((i) => variable(varianceAt + i));
  // Of two rows, the later is usually the sparser, and the products of the earlier one are at hand.
  const spread = (i: number, j: number): Expr =>
    sum(rows[i].map(([k, slot]) => mul(variable(slot), variable(layout.at(scratch, j, k)))));
  const factor = whitening(
    range(size).map((i) => range(i + 1).map((j) => add(spread(i, j), i === j ? noises[i] : 0))),
    noises,
  );
  const whiten = factor.inverse.flatMap((row, i): Assignment[] => [
    ...row.map((value, j): Assignment => [whitener + i * size + j, value]),
    [innovations + i, sum(row.map((value, j) => mul(value, variable(residualAt + j))))],
    [sigmas + i, factor.sigmas[i]],
  ]);
  const innovate = layout.define([
    { assign: linearise },
    ...rows.map((row, i) =>
      layout.combination(layout.at(scratch, i), stride, row, (j) => layout.at(covariance, j)),
    ),
    { assign: whiten },
  ]);

  const weights = (count: number, slotAt: (k: number) => number): SparseRow =>
    range(count).map((k) => [k, slotAt(k)]);
  const updateProgram = (free: number): number =>
    layout.define([
      ...range(size).map((i) => {
        const row = weights(i + 1, (k) => whitener + i * size + k);
        return layout.combination(layout.at(gainRows, i), stride, row, (k) => layout.at(scratch, k));
      }),
      layout.combination(
        layout.correction,
        even(free),
        weights(size, (k) => innovations + k),
        (k) => layout.at(gainRows, k),
      ),
      ...range(states.length).map((i): Instruction => {
        const terms = range(size).map((k) => [layout.at(gainRows, k, i), layout.at(gainRows, k)] as const);
        const width = even(Math.min(i + 1, free));
        return { combine: { target: layout.at(covariance, i), width, terms, subtract: true } };
      }),
      ...layout.mirror(even(free)),
      layout.corrections(free),
    ]);
  const update = updateProgram(states.length);
  const free = states.filter(({ holdable }) => !holdable).length;
  const programs = { innovate, update, updateHeld: free < states.length ? updateProgram(free) : update };
  const slots = { residuals: residualAt, whitener, innovations, sigmas, gainRows };
  return {
    size,
    start,
    end: layout.slots,
    measured: slotOf(measured[0]),
    jacobian: rows,
    ...slots,
    programs,
  };
}
