import { range } from 'd3-array';
import type { Assignment } from '../math/compile-javascript.js';
import { add, mul, variable } from '../math/expression.js';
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
  // The noise joins Φ P Φᵀ as further terms of the same sums, which are in SIMD.
  const noiseRows = layout.allocate(space.noises.length * moving);
  step.noiseGains.forEach((row, i) =>
    row.forEach((gain, k) => gain !== 0 && assignments.push([noiseRows + k * moving + i, gain])),
  );
  const noiseFactors = layout.stored(
    step.noiseGains.map((row) => row.map((gain, k) => mul(gain, step.noiseVariances[k]))),
    assignments,
  );
  const walks = states.flatMap(({ walkVariance }, i): Assignment[] => {
    const slot = layout.at(covariance, i, i);
    return walkVariance === 0 ? [] : [[slot, add(variable(slot), mul(walkVariance, space.stepS))]];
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
  const lowerRow = (row: SparseRow, i: number): Instruction => ({
    combine: {
      target: layout.at(covariance, i),
      width: even(i + 1),
      terms: [
        ...row.map(([j, slot]) => [slot, transposedRow(j)] as const),
        ...(noiseFactors[i] ?? []).map(([k, slot]) => [slot, noiseRows + k * moving] as const),
      ],
    },
  });
  const program = layout.define([
    { assign: space.latches },
    { assign: assignments },
    ...rows.map((row, i) =>
      layout.combination(layout.at(scratch, i), stride, row, (j) => layout.at(covariance, j)),
    ),
    ...range(0, moving, 2).flatMap((row) => [strip(row, 0, moving), strip(row, moving, stride)]),
    ...rows.map(lowerRow),
    { assign: walks },
    ...layout.mirror(moving),
  ]);
  return { rows, start, end, program };
}
