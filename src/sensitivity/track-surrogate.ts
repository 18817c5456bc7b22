import { max } from 'd3-array';
import { Matrix } from 'ml-matrix';
import { times } from '../math/symmetric.js';
import { triple } from '../math/vector.js';
import type { ShiftsNedM } from './track-shifts.js';

/** The track's shift as a linear function of small errors in the coefficients. */
export class TrackSurrogate {
  /** For each instant, metres north, east and down by unit of each coefficient. */
  private readonly slopes: readonly Matrix[];

  /** For each coefficient, the shifts for each unit of it. */
  constructor(slopes: readonly ShiftsNedM[]) {
    this.slopes = slopes[0].map(
      (_, instant) => new Matrix(triple((axis) => slopes.map((each) => each[instant][axis]))),
    );
  }

  predict(errors: readonly number[]): ShiftsNedM {
    return this.slopes.map((slopes) => {
      const [north, east, down] = times(slopes, errors);
      return [north, east, down];
    });
  }

  /** For errors with this covariance, at the instant at which it is largest. */
  rmsM(covariance: Matrix): number {
    const variance = max(this.slopes, (slopes) => slopes.mmul(covariance).mmul(slopes.transpose()).trace());
    return Math.sqrt(Math.max(0, variance ?? 0));
  }
}
