import { sum } from 'd3-array';
import { likelihoodSeeder } from '../../kalman/innovations.js';
import { slotOf } from '../../math/expression.js';
import type { Tape } from '../../math/tape.js';
import type { Platform } from '../../model/platform.js';
import { ACTUATORS } from '../../model/terms.js';
import type { VdmSnapshot } from '../../navigation/vdm-filter.js';
import { actuationAt, type ActuatorSeries } from './actuation-cache.js';
import type { SegmentFilter, Stretch } from './segment-filter.js';

/** The tape holds only the steps between two checkpoints, and then fits in the processor's cache. */
const STEPS_PER_CHECKPOINT = 48;

/** One pass that has been flown: the filter at the start of each stretch, now and then within it, and at its end. */
interface Flown extends Stretch {
  readonly checkpoints: readonly { readonly index: number; readonly snapshot: VdmSnapshot }[];
}

/** Σ weights × (a − b). */
function weighedChange(weights: Float64Array, a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < b.length; i++) if (a[i] !== b[i]) total += weights[i] * (a[i] - b[i]);
  return total;
}

/**
 * The gradient of a segment's negative log-likelihood, by one sweep backwards through the whole filter, gain and
 * covariance included. It costs a few passes, however many parameters there are.
 */
export class SegmentGradient {
  private readonly tape: Tape;

  constructor(private readonly passes: SegmentFilter) {
    this.tape = passes.filter.kalman.newTape();
  }

  /** To first order, how the cost changes from `platform` to each of `moved`. Undefined if the filter loses lock. */
  changes(platform: Platform, moved: readonly Platform[]): number[] | undefined {
    const { passes } = this;
    const series = passes.actuation.of(platform.actuators);
    const stretches = this.fly(platform, series);
    if (!stretches) return undefined;
    const bySeries = series.map(({ length }) => new Float64Array(length));
    const byStart = this.sweepBack(platform, stretches, series, bySeries);

    // A platform reaches the filter only through its actuators, and through what each stretch starts with.
    return moved.map((other) => {
      const movedSeries = passes.actuation.of(other.actuators);
      const throughActuators = sum(series, (states, i) =>
        movedSeries[i] === states ? 0 : weighedChange(bySeries[i], movedSeries[i], states),
      );
      const throughStarts = sum(stretches, ({ checkpoints }, i) =>
        weighedChange(
          byStart[i],
          this.startOf(stretches, i, other, movedSeries),
          checkpoints[0].snapshot.memory,
        ),
      );
      return throughActuators + throughStarts;
    });
  }

  private fly(platform: Platform, series: ActuatorSeries): Flown[] | undefined {
    const { passes } = this;
    const taken: Flown['checkpoints'][number][] = [];
    const stretches = passes.stretches();
    const ends = new Set(stretches.map(({ last }) => last));
    passes.run(platform, Infinity, (_epoch, index) => {
      if (index % STEPS_PER_CHECKPOINT === 0 || ends.has(index))
        taken.push({ index, snapshot: passes.filter.snapshot() });
    });
    if (passes.lostLockS.length > 0) return undefined;
    const flown: Flown[] = [];
    for (const stretch of stretches) {
      const { first, last } = stretch;
      const within = taken.filter(({ index }) => index > first && index <= last);
      flown.push({ ...stretch, checkpoints: within });
      this.startOf(flown, flown.length - 1, platform, series);
      within.unshift({ index: first, snapshot: passes.filter.snapshot() });
    }
    return flown;
  }

  /** The filter's memory at the start of a stretch under this platform, given how the one before ended. */
  private startOf(
    stretches: readonly Flown[],
    which: number,
    platform: Platform,
    series: ActuatorSeries,
    nudge?: () => void,
  ): Float64Array {
    const { passes } = this;
    const { filter, segment } = passes;
    const { first } = stretches[which];
    const end = stretches[which - 1]?.checkpoints.at(-1);
    if (end) {
      filter.restore(end.snapshot);
      filter.retune(passes.flownAs(platform));
      nudge?.();
    }
    passes.enter(platform, segment.epochs[first], actuationAt(series, first), end !== undefined);
    return filter.kalman.memory;
  }

  /** Fills `bySeries`, and returns the derivatives by the memory at the start of each stretch. */
  private sweepBack(
    platform: Platform,
    stretches: readonly Flown[],
    series: ActuatorSeries,
    bySeries: ActuatorSeries,
  ): Float64Array[] {
    const { filter } = this.passes;
    const { adjoints } = this.tape;
    const byStart: Float64Array[] = [];
    adjoints.fill(0);
    for (let which = stretches.length - 1; which >= 0; which--) {
      const { checkpoints } = stretches[which];
      for (let i = checkpoints.length - 2; i >= 0; i--) this.rewind(stretches[which], i, series, bySeries);
      const start = checkpoints[0].snapshot.memory;
      byStart[which] = adjoints.slice(0, start.length);
      adjoints.fill(0);
      // A restart is linear in what it keeps, so a unit step gives each derivative.
      for (const slot of which > 0 ? filter.lastingSlots() : []) {
        const nudged = this.startOf(stretches, which, platform, series, () => filter.kalman.memory[slot]++);
        adjoints[slot] = weighedChange(byStart[which], nudged, start);
      }
    }
    return byStart;
  }

  /** Flies again from one checkpoint to the next with the tape running, and goes back over that. */
  private rewind(
    { checkpoints, first, settledS }: Flown,
    from: number,
    series: ActuatorSeries,
    bySeries: ActuatorSeries,
  ): void {
    const { tape, passes } = this;
    const { filter, segment, scored } = passes;
    const { kalman, model } = filter;
    const seeder = likelihoodSeeder(kalman, scored, tape);
    const inputs = ACTUATORS.map((name) =>
      [model.actuators[name].middle, model.actuators[name].end].map(slotOf),
    );
    const actuation: number[] = [];
    filter.restore(checkpoints[from].snapshot);
    kalman.tape = tape;
    for (let index = checkpoints[from].index + 1; index <= checkpoints[from + 1].index; index++) {
      tape.mark(() => {
        for (let i = 0; i < inputs.length; i++)
          for (let part = 0; part < 2; part++) {
            bySeries[i][2 * index + part] = tape.adjoints[inputs[i][part]];
            tape.adjoints[inputs[i][part]] = 0;
          }
      });
      const isScored = index > first + 1 && segment.epochs[index - 1].timeS >= settledS;
      kalman.listener = isScored ? seeder : undefined;
      filter.step(segment.epochs[index], Infinity, actuationAt(series, index, actuation));
    }
    [kalman.tape, kalman.listener] = [undefined, undefined];
    tape.rewind();
  }
}
