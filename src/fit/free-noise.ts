import { range } from 'd3-array';
import { Matrix } from 'ml-matrix';
import { influence, type Innovations } from '../kalman/innovations.js';
import { times } from '../math/symmetric.js';
import type { Experiments } from './experiments.js';
import { NormalEquations } from './least-squares.js';
import type { LikelihoodFit, Linearisation } from './likelihood-fit.js';

/** In readings: the last one, and fading means that reach back to the slowest rigid-body mode that gusts excite. */
const MEMORIES = [1, 2, 4, 8, 20, 60];

/** For each component, its innovations' places, and for each of those the fading means of all earlier innovations. */
function pasts(
  normalised: Float64Array,
  components: Uint8Array,
): { places: number[]; rows: Float32Array[] }[] {
  const count = 1 + components.reduce((most, component) => Math.max(most, component), 0);
  const byComponent = range(count).map(() => ({ places: [] as number[], rows: [] as Float32Array[] }));
  const means = new Float32Array(count * MEMORIES.length);
  components.forEach((component, i) => {
    byComponent[component].places.push(i);
    byComponent[component].rows.push(means.slice());
    MEMORIES.forEach((memory, k) => {
      const at = component * MEMORIES.length + k;
      means[at] += (influence(normalised[i]) - means[at]) / memory;
    });
  });
  return byComponent;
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
  for (const { places, rows } of pasts(normalised, components)) {
    if (places.length === 0) continue;
    const size = rows[0].length;
    const weights = places.map((i) => influence(normalised[i]) / normalised[i] || 1);
    const equations = new NormalEquations(size);
    rows.forEach((row, k) => equations.add(row, 0, weights[k] ** -0.5));
    equations.addRidge(1e-9);
    const covariance = equations.covariance();
    for (const values of columns) {
      const projection = new Float64Array(size);
      for (let k = 0; k < rows.length; k++) {
        const row = rows[k];
        const weighted = weights[k] * values[places[k]];
        for (let j = 0; j < size; j++) projection[j] += weighted * row[j];
      }
      const slopes = Float64Array.from(times(covariance, [...projection]));
      for (let k = 0; k < rows.length; k++) {
        const row = rows[k];
        let explained = 0;
        for (let j = 0; j < size; j++) explained += slopes[j] * row[j];
        values[places[k]] -= explained;
      }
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
    information: information.mul(1 - share).add(Matrix.mul(fresh.blocks[block].information, share)),
  }));
  freed.derivatives?.forEach((columns, e) =>
    columns.forEach((column, k) => {
      const whole = fresh.derivatives?.[e][k] ?? column;
      for (let i = 0; i < column.length; i++) column[i] = blend(column[i], whole[i]);
    }),
  );
  return { ...freed, blocks };
}
