import { range } from 'd3-array';
import { Matrix } from 'ml-matrix';
import { influence, type Innovations } from '../kalman/innovations.js';
import { matrixProduct } from '../math/matrix-product.js';
import { combined, times } from '../math/symmetric.js';

/** What a stretch of data says of the parameters: the log-likelihood's gradient, and Fisher's information. */
export interface ScoreAndInformation {
  readonly score: readonly number[];
  readonly information: Matrix;
}

/** How one parameter changes each innovation (first half) and its σ (second half), both in units of that σ. */
export function differenceQuotients(base: Innovations, moved: Innovations, step: number): Float32Array {
  const count = base.sigmas.length;
  const column = new Float32Array(2 * count);
  for (let i = 0; i < count; i++) {
    const ratio = moved.sigmas[i] / base.sigmas[i];
    column[i] = (moved.normalised[i] * ratio - base.normalised[i]) / step;
    column[count + i] = (ratio - 1) / step;
  }
  return column;
}

/** Sums over innovations take this many at a time. */
const CHUNK = 16;

/** Changes of σ are smooth in time, so every so-manyth gives their information. A prime, to visit every sensor. */
const SIGMA_STRIDE = 11;

/** From one innovation up to another. */
export type Block = readonly [start: number, end: number];

function slopeOf(
  column: Float32Array,
  normalised: Float64Array,
  influences: Float64Array,
  [start, end]: Block,
): number {
  const count = normalised.length;
  let slope = 0;
  for (let i = start; i < end; i++)
    slope -= influences[i] * (column[i] - normalised[i] * column[count + i]) + column[count + i];
  return slope;
}

/** The log-likelihood's gradient, for each block. */
export function scoresOf(
  base: Innovations,
  derivatives: readonly Float32Array[],
  blocks: readonly Block[],
): number[][] {
  const { normalised } = base;
  const influences = normalised.map(influence);
  return blocks.map((block) => derivatives.map((column) => slopeOf(column, normalised, influences, block)));
}

/** Fisher's information, for each block. */
export function informationsOf(
  base: Innovations,
  derivatives: readonly Float32Array[],
  blocks: readonly Block[],
): Matrix[] {
  const count = base.sigmas.length;
  const weights = new Float64Array(2 * count).fill(2 * SIGMA_STRIDE);
  for (let i = 0; i < count; i++) weights[i] = influence(base.normalised[i]) / base.normalised[i] || 1;
  const size = 2 * Math.ceil(derivatives.length / 2);
  return blocks.map(([start, end]) => {
    const places = [...range(start, end), ...range(count + start, count + end, SIGMA_STRIDE)];
    const { left, right, result, subtract } = matrixProduct({
      rows: size,
      inner: CHUNK,
      columns: size,
      lower: true,
    });
    for (let first = 0; first < places.length; first += CHUNK) {
      const length = Math.min(CHUNK, places.length - first);
      if (length < CHUNK) left.fill(0);
      for (let p = 0; p < derivatives.length; p++) {
        const column = derivatives[p];
        for (let k = 0; k < length; k++) {
          const place = places[first + k];
          right[k * size + p] = column[place];
          left[p * CHUNK + k] = -weights[place] * column[place];
        }
      }
      subtract();
    }
    return new Matrix(
      derivatives.map((_, i) =>
        derivatives.map((_column, j) => result[Math.max(i, j) * size + Math.min(i, j)]),
      ),
    );
  });
}

export const pooled = (
  parts: readonly ScoreAndInformation[],
  weights = parts.map(() => 1),
): ScoreAndInformation => ({
  score: parts[0].score.map((_, i) =>
    parts.reduce((total, part, k) => total + weights[k] * part.score[i], 0),
  ),
  information: combined(parts.map(({ information }, k) => [weights[k], information])),
});

export function blocksOf(
  base: Innovations,
  derivatives: readonly Float32Array[],
  blocks: readonly Block[],
): ScoreAndInformation[] {
  const informations = informationsOf(base, derivatives, blocks);
  return scoresOf(base, derivatives, blocks).map((score, i) => ({ score, information: informations[i] }));
}

/** The same quadratic models, about a point that is this far away. */
export const shifted = (
  parts: readonly ScoreAndInformation[],
  way: readonly number[],
): ScoreAndInformation[] =>
  parts.map(({ score, information }) => ({
    score: times(information, way).map((change, i) => score[i] - change),
    information,
  }));
