import type { KalmanFilter } from '../../kalman/filter.js';
import { slotOf, type Node } from '../../math/expression.js';
import type { NavigationSpace } from '../../model/navigation-space.js';
import type { Platform } from '../../model/platform.js';

/** How one noise level is learnt. */
export interface Learning {
  /** The time scale at which it shows. */
  readonly windowS: number;
  /** What was met this long ago counts less by a factor of e. */
  readonly memoryS: number;
  /** The least σ, and the most. */
  readonly limits: readonly [number, number];
  /** The corrections' variance is to stay this many times under what the filter expects. Absent: 1. */
  readonly margin?: number;
}

/** The variance of one source of process noise, with what a filter remembers to learn it. */
export interface Level extends Learning {
  /** Those that the noise drives. */
  readonly states: readonly string[];
  readonly variance: Node;
  /** Of each state's recent corrections. */
  readonly sums: readonly Node[];
  /** What their squares should add up to, for each unit of the variance. */
  readonly expected: Node;
  /** How many independent samples the variance rests on. */
  readonly samples: Node;
}

/** The starting value counts as this many samples, so that the first real ones outweigh it. */
const PRIOR_SAMPLES = 4;
/** Ten σ. One bump must not discredit a level for long. */
const LARGEST_RATIO = 100;
/** Without GNSS, a change over more than this cannot be told from the IMU's drift. */
const LONGEST_UNAIDED_WINDOW_S = 4;

/** A filter that does not learn keeps to `sigmaOf`. */
export const declareLevel = (
  space: NavigationSpace,
  states: readonly string[],
  sigmaOf: (platform: Platform) => number,
  learning: Learning,
): Level => ({
  ...learning,
  states,
  variance: space.constant((platform) => sigmaOf(platform) ** 2),
  sums: states.map(() => space.slot()),
  expected: space.slot(),
  samples: space.constant(() => PRIOR_SAMPLES),
});

/** Where a state's value, variance and sum of corrections are in a filter's memory. */
type Place = Readonly<Record<'value' | 'variance' | 'sum', number>>;

/**
 * Learns noise levels from the filter's own corrections (covariance matching). Under the right levels a state's
 * corrections are white, so their sum over any window is as large as the variance that they removed. Each level looks
 * at the window of its own time scale, and is scaled until that holds.
 */
export class LevelLearner {
  private readonly places: readonly (readonly Place[])[];
  private readonly predicted: Float64Array;

  constructor(
    private readonly kalman: KalmanFilter<Platform>,
    readonly levels: readonly Level[],
  ) {
    const { states, covariance, stride } = kalman.compiled;
    this.places = levels.map((level) =>
      level.states.map((name, i): Place => {
        const row = kalman.indexOf(name);
        const [value, sum] = [states[row].node, level.sums[i]].map(slotOf);
        return { value, variance: covariance + row * (stride + 1), sum };
      }),
    );
    this.predicted = new Float64Array(2 * this.places.flat().length);
  }

  /** To be called before the step's updates. */
  notePrediction(): void {
    const { memory } = this.kalman;
    let at = 0;
    for (const places of this.places)
      for (const { value, variance } of places) {
        this.predicted[at++] = memory[value];
        this.predicted[at++] = memory[variance];
      }
  }

  /** To be called after them. */
  learn(stepS: number, inOutage: boolean): void {
    const { predicted, levels } = this;
    const { memory } = this.kalman;
    let at = 0;
    for (let i = 0; i < levels.length; i++) {
      const level = levels[i];
      const { windowS, memoryS, limits, margin = 1 } = level;
      const kept = windowS / (windowS + stepS);
      let squares = 0;
      let removed = 0;
      for (const { value, variance, sum } of this.places[i]) {
        memory[sum] = kept * memory[sum] + memory[value] - predicted[at++];
        squares += memory[sum] ** 2;
        removed += Math.max(0, predicted[at++] - memory[variance]);
      }
      const variance = memory[slotOf(level.variance)];
      const expected = kept * kept * memory[slotOf(level.expected)] + removed / variance;
      memory[slotOf(level.expected)] = expected;
      if (!(expected > 0) || (inOutage && windowS > LONGEST_UNAIDED_WINDOW_S)) continue;
      const samplesPerS = level.states.length / windowS;
      const samples = Math.min(memory[slotOf(level.samples)] + samplesPerS * stepS, samplesPerS * memoryS);
      memory[slotOf(level.samples)] = samples;
      const seen = Math.min((margin * squares) / expected, LARGEST_RATIO * variance);
      const learnt = variance + ((samplesPerS * stepS) / samples) * (seen - variance);
      memory[slotOf(level.variance)] = Math.min(Math.max(learnt, limits[0] ** 2), limits[1] ** 2);
    }
  }
}
