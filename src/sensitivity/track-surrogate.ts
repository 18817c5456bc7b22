import { max } from 'd3-array';
import { Matrix } from 'ml-matrix';
import { inner, times } from '../math/symmetric.js';
import { minus, norm, triple } from '../math/vector.js';
import type { ShiftsNedM } from './track-shifts.js';

export const largestM = (shifts: ShiftsNedM): number => max(shifts, norm) ?? 0;

/** The track's shift as a linear function of small errors in the coefficients. */
export class TrackSurrogate {
  /** For each instant, metres north, east and down by unit of each coefficient. */
  private constructor(private readonly slopes: readonly Matrix[]) {}

  /** `shifts[i]` is what a change of coefficient i by `steps[i]` caused. One that is absent counts as none. */
  static fromSteps(shifts: readonly (ShiftsNedM | undefined)[], steps: readonly number[]): TrackSurrogate {
    const slopesAt = (instant: number): Matrix =>
      new Matrix(triple((axis) => steps.map((step, i) => (shifts[i]?.[instant][axis] ?? 0) / (step || 1))));
    return new TrackSurrogate((shifts.find(Boolean) ?? []).map((_, instant) => slopesAt(instant)));
  }

  /** The nearest surrogate, in units of `sigmas`, that gives these shifts for these errors (Broyden's update). */
  through(errors: readonly number[], shifts: ShiftsNedM, sigmas: readonly number[]): TrackSurrogate {
    const weights = errors.map((error, i) => error / (sigmas[i] ** 2 || 1));
    const along = Matrix.rowVector(weights).div(inner(weights, errors) || 1);
    const missed = this.predict(errors).map((predicted, instant) => minus(shifts[instant], predicted));
    return new TrackSurrogate(
      this.slopes.map((slopes, instant) =>
        Matrix.columnVector([...missed[instant]])
          .mmul(along)
          .add(slopes),
      ),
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
