import { greatest } from 'd3-array';
import type { KalmanFilter } from '../kalman/filter.js';
import { DEFAULT_PROCESS_NOISE } from '../model/defaults.js';
import type { Platform, ProcessNoise } from '../model/platform.js';
import { UNPROVEN_MODEL, usualSigma, type ModelError } from './model-errors.js';

/** By how much the model was worse than its platform says, on its worst axis. */
export interface Widening extends Pick<ModelError, 'load' | 'axis'> {
  /** On σ, as a geometric mean over the flight. */
  readonly factor: number;
}

/** The model errors that a filter has learnt, averaged for the report. */
export class ModelTally {
  private readonly logVariances: number[];
  private count = 0;

  constructor(
    private readonly kalman: KalmanFilter<Platform>,
    private readonly errors: readonly ModelError[],
  ) {
    this.logVariances = errors.map(() => 0);
  }

  note(): void {
    this.errors.forEach(
      ({ levels }, i) => (this.logVariances[i] += Math.log(this.kalman.get(levels[0].variance))),
    );
    this.count++;
  }

  /** An error that is no larger than every navigator expects at first is no news, however small the platform's. */
  widest(calibrated: ProcessNoise): Widening | undefined {
    const first = { ...DEFAULT_PROCESS_NOISE, ...UNPROVEN_MODEL };
    const widenings = this.errors.map(({ load, axis }, i): Widening => {
      const usual = Math.max(...[calibrated, first].map((noise) => usualSigma(noise, { load, axis })));
      return { load, axis, factor: Math.exp((0.5 * this.logVariances[i]) / this.count) / usual };
    });
    return this.count > 0 ? greatest(widenings, ({ factor }) => factor) : undefined;
  }
}
