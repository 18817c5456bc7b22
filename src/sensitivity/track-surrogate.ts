import { max, sum } from 'd3-array';
import type { Matrix } from 'ml-matrix';
import { inner, times } from '../math/symmetric.js';
import { triple } from '../math/vector.js';
import { writeNormals } from './normal-quantile.js';
import type { SobolModel } from './sobol-indices.js';
import { largestM, type ShiftsNedM } from './track-shifts.js';

/** The track's shift as a linear function of the errors in the coefficients. */
export class TrackSurrogate {
  /** For each instant, metres north, east and down by unit of each coefficient. */
  private readonly slopes: readonly (readonly number[][])[];

  /** For each coefficient, the shifts for each unit of it. */
  constructor(slopes: readonly ShiftsNedM[]) {
    this.slopes = slopes[0].map((_, instant) => triple((axis) => slopes.map((each) => each[instant][axis])));
  }

  predict(errors: ArrayLike<number>): ShiftsNedM {
    return this.slopes.map((axes) => triple((axis) => inner(axes[axis], errors)));
  }

  /** For errors with this covariance, at the instant at which it is largest. */
  rmsM(covariance: Matrix): number {
    const variance = max(this.slopes, (axes) => sum(axes, (row) => inner(row, times(covariance, row))));
    return Math.sqrt(Math.max(0, variance ?? 0));
  }

  /** The largest shift, for independent normal errors. */
  sobolModel(sigmas: readonly number[]): SobolModel {
    const count = sigmas.length;
    const normals = new Float64Array(2 * count);
    return {
      inputs: count,
      ranked: [count],
      evaluate: (pair, [outputs]) => {
        writeNormals(pair, normals);
        const [a, b] = [0, count].map((first) => sigmas.map((sigma, i) => sigma * normals[first + i]));
        const points = [...b.map((error, i) => a.with(i, error)), a, b];
        outputs.set(points.map((errors) => largestM(this.predict(errors))));
      },
    };
  }
}
