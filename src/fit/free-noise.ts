import { range } from 'd3-array';
import { Matrix } from 'ml-matrix';
import { influence, type Innovations } from '../kalman/innovations.js';
import { matrixProduct } from '../math/matrix-product.js';
import { combined, inverseOfPositive } from '../math/symmetric.js';
import type { Experiments } from './experiments.js';
import { CHUNK } from './fisher.js';
import type { LikelihoodFit, Linearisation } from './likelihood-fit.js';

/** In readings: the last one, and fading means that reach back to the slowest rigid-body mode that gusts excite. */
const MEMORIES = [1, 2, 4, 8, 20, 60];
const RIDGE = 1e-9;

/** One component's innovations: their places, and for each a row with the fading means of all earlier innovations. */
interface Past {
  readonly places: readonly number[];
  readonly rows: Float32Array;
  readonly size: number;
}

function pasts(normalised: Float64Array, components: Uint8Array): Past[] {
  const count = 1 + components.reduce((most, component) => Math.max(most, component), 0);
  const size = count * MEMORIES.length;
  const byComponent = range(count).map((component) => ({
    places: [] as number[],
    rows: new Float32Array(size * components.filter((each) => each === component).length),
    size,
  }));
  const means = new Float32Array(size);
  components.forEach((component, i) => {
    const { places, rows } = byComponent[component];
    rows.set(means, size * (places.push(i) - 1));
    MEMORIES.forEach((memory, k) => {
      const at = component * MEMORIES.length + k;
      means[at] += (influence(normalised[i]) - means[at]) / memory;
    });
  });
  return byComponent.filter(({ places }) => places.length > 0);
}

/** The weighted regression of each column on the past: a row of slopes for each fading mean. */
function slopesOn(
  { places, rows, size }: Past,
  normalised: Float64Array,
  columns: readonly Float32Array[],
  width: number,
): Matrix {
  const { left, right, result, subtract } = matrixProduct({
    rows: size,
    inner: CHUNK,
    columns: width + size,
    transposed: true,
  });
  for (let first = 0; first < places.length; first += CHUNK) {
    left.fill(0);
    for (let k = 0; k < Math.min(CHUNK, places.length - first); k++) {
      const [place, row] = [places[first + k], k * (width + size)];
      const weight = influence(normalised[place]) / normalised[place] || 1;
      for (let p = 0; p < columns.length; p++) right[row + p] = columns[p][place];
      for (let j = 0; j < size; j++) {
        right[row + width + j] = rows[(first + k) * size + j];
        left[k * size + j] = -weight * rows[(first + k) * size + j];
      }
    }
    subtract();
  }
  const sums = Matrix.from1DArray(size, width + size, result);
  const gram = sums.subMatrix(0, size - 1, width, width + size - 1);
  for (let j = 0; j < size; j++) gram.set(j, j, (1 + RIDGE) * gram.get(j, j));
  return inverseOfPositive(gram).mmul(sums.subMatrix(0, size - 1, 0, width - 1));
}

/**
 * The derivatives as they would be if the filter's gain were free: without all that earlier innovations explain, and
 * without the changes of σ. What is left owes nothing to the shape of the noise model.
 */
function projected(
  { normalised, sigmas, components = new Uint8Array(sigmas.length) }: Innovations,
  derivatives: readonly Float32Array[],
): Float32Array[] {
  const columns = derivatives.map((column) => column.slice().fill(0, sigmas.length));
  const width = 2 * Math.ceil(columns.length / 2);
  for (const past of pasts(normalised, components)) {
    const { places, rows, size } = past;
    const slopes = slopesOn(past, normalised, columns, width);
    const { left, right, result, subtract } = matrixProduct({ rows: CHUNK, inner: size, columns: width });
    right.set(slopes.to1DArray());
    for (let first = 0; first < places.length; first += CHUNK) {
      left.set(rows.subarray(first * size, (first + CHUNK) * size));
      result.fill(0);
      subtract();
      for (let k = 0; k < Math.min(CHUNK, places.length - first); k++)
        for (let p = 0; p < columns.length; p++) columns[p][places[first + k]] += result[k * width + p];
    }
  }
  return columns;
}

/**
 * A fresh linearisation in which what rests on the shape of the noise model counts only at this share. It is that of no
 * likelihood, so its steps have no line search. Undefined if the filter diverges.
 */
export function withFreeNoise(
  fit: LikelihoodFit,
  experiments: Experiments,
  fresh: Linearisation,
  share: number,
): Linearisation | undefined {
  const freed = fit.linearise(experiments, fresh.free, (base, differentiate, e) =>
    projected(base, fresh.derivatives?.[e] ?? differentiate()),
  );
  if (!freed) return undefined;
  const blend = (own: number, whole: number): number => own + share * (whole - own);
  const blocks = freed.blocks.map(({ score, information }, block) => ({
    score: score.map((slope, k) => blend(slope, fresh.blocks[block].score[k])),
    information: combined([
      [1 - share, information],
      [share, fresh.blocks[block].information],
    ]),
  }));
  freed.derivatives?.forEach((columns, e) =>
    columns.forEach((column, k) => {
      const whole = fresh.derivatives?.[e][k] ?? column;
      for (let i = 0; i < column.length; i++) column[i] = blend(column[i], whole[i]);
    }),
  );
  return { ...freed, blocks };
}
