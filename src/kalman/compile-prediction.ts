import { range } from 'd3-array';
import type { Assignment } from '../math/compile-javascript.js';
import { add, mul, variable } from '../math/expression.js';
import type { Expr } from '../math/expression.js';
import type { Instruction } from '../math/program.js';
import { discretise } from './discretise.js';
import { even, type FilterLayout, type SparseRow } from './filter-layout.js';

/** The rows of the transition matrix that differ from the identity's. Slots from `start` to `end` hold them. */
export interface Transition {
  readonly rows: readonly SparseRow[];
  readonly start: number;
  readonly end: number;
}

export function compilePrediction<Settings>(
  layout: FilterLayout<Settings>,
): Transition & { program: number } {
  const { space, states, stride, covariance, scratch, transposedScratch } = layout;
  const dynamicCount = states.filter((state) => space.isDynamic(state)).length;
  const step = discretise(space, states, dynamicCount);
  const moving = even(dynamicCount);
  const padding = range(dynamicCount, moving).map((i) => range(stride).map((j) => (i === j ? 1 : 0)));
  const assignments = [...step.advance];
  const start = layout.slots;
  const rows = layout.stored([...step.transition, ...padding], assignments);
  const end = layout.slots;
  const gain = (i: number, j: number, by: Expr): Assignment => {
    const slot = layout.at(covariance, i, j);
    return [slot, add(variable(slot), by)];
  };
  // One assignment for each slot: a state may have both a random walk and noise through its dynamics.
  const stepNoise = layout.stored(step.noiseCovariance, assignments);
  const noise = states.flatMap(({ walkVariance }, i) => {
    const row = new Map<number, Expr>(stepNoise[i]?.map(([j, slot]) => [j, variable(slot)]));
    if (walkVariance !== 0) row.set(i, add(row.get(i) ?? 0, mul(walkVariance, space.stepS)));
    return [...row].map(([j, by]) => gain(i, j, by));
  });
  // Φ P has only `moving` new rows. Transposed, their tails are the new lower left block of the covariance.
  const transposedRow = (j: number): number => layout.at(j < moving ? transposedScratch : covariance, j);
  const strip = (row: number, from: number, to: number): Instruction => ({
    transpose: {
      source: layout.at(scratch, row, from),
      target: transposedRow(from) + row,
      width: to - from,
      stride,
    },
  });
  const program = layout.define([
    { assign: assignments },
    ...rows.map((row, i) =>
      layout.combination(layout.at(scratch, i), stride, row, (j) => layout.at(covariance, j)),
    ),
    ...range(0, moving, 2).flatMap((row) => [strip(row, 0, moving), strip(row, moving, stride)]),
    ...rows.map((row, i) => layout.combination(layout.at(covariance, i), even(i + 1), row, transposedRow)),
    { assign: noise },
    ...layout.mirror(moving),
  ]);
  return { rows, start, end, program };
}
