import { Matrix } from 'ml-matrix';
import { influence, type Innovations } from '../kalman/innovations.js';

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

/** Adds the products of every pair of rows, in tiles that stay in registers. `size` is a multiple of four. */
function addGram(rows: Float64Array, size: number, length: number, gram: Float64Array): void {
  for (let i = 0; i < size; i += 2) {
    for (let j = 0; j <= i; j += 4) {
      let [s00, s01, s02, s03, s10, s11, s12, s13] = [0, 0, 0, 0, 0, 0, 0, 0];
      for (let k = 0, a = i * length, b = j * length; k < length; k++, a++, b++) {
        const a0 = rows[a];
        const a1 = rows[a + length];
        const b0 = rows[b];
        const b1 = rows[b + length];
        const b2 = rows[b + 2 * length];
        const b3 = rows[b + 3 * length];
        s00 += a0 * b0;
        s01 += a0 * b1;
        s02 += a0 * b2;
        s03 += a0 * b3;
        s10 += a1 * b0;
        s11 += a1 * b1;
        s12 += a1 * b2;
        s13 += a1 * b3;
      }
      gram.set([s00, s01, s02, s03], i * size + j);
      gram.set([s10, s11, s12, s13], (i + 1) * size + j);
    }
  }
}

/** Changes of σ are smooth in time, so every so-manyth gives their information. A prime, to visit every sensor. */
const SIGMA_STRIDE = 11;

/** From one innovation up to another. */
export type Block = readonly [start: number, end: number];

/** The log-likelihood's gradient, for each block. */
export function scoresOf(
  base: Innovations,
  derivatives: readonly Float32Array[],
  blocks: readonly Block[],
): number[][] {
  const { normalised } = base;
  const count = normalised.length;
  const influences = normalised.map(influence);
  return blocks.map(([start, end]) =>
    derivatives.map((column) => {
      let slope = 0;
      for (let i = start; i < end; i++)
        slope -= influences[i] * (column[i] - normalised[i] * column[count + i]) + column[count + i];
      return slope;
    }),
  );
}

/** Fisher's information, for each block. */
export function informationsOf(
  base: Innovations,
  derivatives: readonly Float32Array[],
  blocks: readonly Block[],
): Matrix[] {
  const { normalised, sigmas } = base;
  const roots = normalised.map((value) => Math.sqrt(influence(value) / value || 1));
  const size = 4 * Math.ceil(derivatives.length / 4);
  return blocks.map(([start, end]) => {
    const length = end - start + Math.ceil((end - start) / SIGMA_STRIDE);
    const rows = new Float64Array(size * length);
    derivatives.forEach((column, p) => {
      let at = p * length;
      for (let i = start; i < end; i++) rows[at++] = column[i] * roots[i];
      for (let i = start; i < end; i += SIGMA_STRIDE)
        rows[at++] = column[sigmas.length + i] * Math.sqrt(2 * SIGMA_STRIDE);
    });
    const gram = new Float64Array(size * size);
    addGram(rows, size, length, gram);
    return new Matrix(
      derivatives.map((_, i) =>
        derivatives.map((_column, j) => gram[Math.max(i, j) * size + Math.min(i, j)]),
      ),
    );
  });
}

export const pooled = (parts: readonly ScoreAndInformation[], weight = 1): ScoreAndInformation => ({
  score: parts[0].score.map((_, i) => weight * parts.reduce((total, part) => total + part.score[i], 0)),
  information: parts
    .reduce((total, part) => total.add(part.information), Matrix.mul(parts[0].information, 0))
    .mul(weight),
});
