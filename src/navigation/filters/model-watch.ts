import { greatest } from 'd3-array';
import type { KalmanFilter } from '../../kalman/filter.js';
import { DEFAULT_PROCESS_NOISE } from '../../model/defaults.js';
import type { Platform, ProcessNoise } from '../../model/platform.js';
import { UNPROVEN_MODEL, usualSigma, type ModelError } from './model-errors.js';

/** An error that is no larger than every navigator expects at first is no news. */
const FIRST = { ...DEFAULT_PROCESS_NOISE, ...UNPROVEN_MODEL };

/** Of a variance. A model that has just failed starts its trial wide, so that it does little harm if it fails again. */
const FORGIVEN_GROWTH = 9;

/** By how much the model was worse than its platform says, on its worst axis. */
export interface Widening extends Pick<ModelError, 'load' | 'axis'> {
  /** On σ, as a geometric mean over the flight. */
  readonly factor: number;
}

/** Holds the model errors that a filter has learnt against those of the flight so far. */
export class ModelWatch {
  /** For each error, the sum of its variance's logarithm. Then their count. */
  sums: Float64Array;

  constructor(
    private readonly kalman: KalmanFilter<Platform>,
    private readonly errors: readonly ModelError[],
  ) {
    this.sums = new Float64Array(errors.length + 1);
  }

  private usualVariance(i: number): number {
    return Math.exp(this.sums[i] / this.sums[this.errors.length]);
  }

  private expectedVariance(i: number): number {
    return Math.max(this.usualVariance(i) || 0, usualSigma(FIRST, this.errors[i]) ** 2);
  }

  private varianceOf({ levels, white }: ModelError): number {
    // White noise turns the aircraft as far as a Gauss-Markov error of this variance does.
    let variance = white ? this.kalman.get(white.variance) / (2 * FIRST.momentTimeS) : 0;
    for (const level of levels) variance += this.kalman.get(level.variance);
    return variance;
  }

  /** The largest variance or squared estimate, over the usual variance. Unless the model is set aside, this instant joins the usual. */
  growth(isAside: boolean): number {
    const { errors, sums } = this;
    let largest = 0;
    if (!isAside) sums[errors.length]++;
    errors.forEach((error, i) => {
      const variance = this.varianceOf(error);
      let estimate = 0;
      for (const part of error.parts) estimate += this.kalman.get(part);
      if (!isAside) sums[i] += Math.log(variance);
      largest = Math.max(
        largest,
        Math.max(variance, estimate ** 2 / this.kalman.get(error.growth)) / this.expectedVariance(i),
      );
    });
    return largest;
  }

  /** Takes back what the errors' levels have learnt far beyond the usual. */
  forgive(): void {
    this.errors.forEach((error, i) => {
      const share = Math.min(1, (FORGIVEN_GROWTH * this.expectedVariance(i)) / this.varianceOf(error));
      for (const { variance } of error.levels.concat(error.white ?? []))
        this.kalman.set(variance, share * this.kalman.get(variance));
    });
  }

  widest(calibrated: ProcessNoise): Widening | undefined {
    const widenings = this.errors.map(({ load, axis }, i): Widening => {
      const expected = Math.max(...[calibrated, FIRST].map((noise) => usualSigma(noise, { load, axis })));
      return { load, axis, factor: Math.sqrt(this.usualVariance(i)) / expected };
    });
    return greatest(widenings, ({ factor }) => factor);
  }
}
