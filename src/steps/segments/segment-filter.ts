import { bisectLeft, bisectRight } from 'd3-array';
import type { Span } from '../../flight/flight.js';
import { interpolated3, spanOf } from '../../flight/series.js';
import { spansWithout } from '../../flight/spans.js';
import { positionAt } from '../../flight/track.js';
import type { CompiledObservation } from '../../kalman/compile-filter.js';
import { InnovationRecorder, type Innovations } from '../../kalman/innovations.js';
import { minus, norm } from '../../math/vector.js';
import type { Platform } from '../../model/platform.js';
import type { StepActuation } from '../../navigation/input/actuation.js';
import { withReceiver } from '../../navigation/filters/effective.js';
import type { Epoch } from '../../navigation/input/epochs.js';
import { SETTLING_S } from '../../navigation/common/thresholds.js';
import { VdmFilter, type VdmStart } from '../../navigation/filters/vdm-filter.js';
import { actuationAt, ActuationCache, type ActuatorSeries } from './actuation-cache.js';
import { kinematicsOf, type Segment } from './segments.js';
import { LOST_MPS } from './thresholds.js';
import { windAt } from './wind-from-turns.js';
import { withLoading } from '../../model/with-loading.js';

const FIRST_WIND_SIGMA_MPS = 1.5;
/** After a stretch that is left out, the gusts and the model's errors are found again within this time. */
export const RESETTLING_S = 0.5;
const EPOCHS_PER_LOCK_CHECK = 10;

/** `settled` is false just after a start, while the innovations say little of the model. */
type Visitor = (epoch: Epoch, index: number, settled: boolean) => void;

/** Epochs that are flown without a break. The filter starts at the first, and has settled at `settledS`. */
export interface Stretch {
  readonly first: number;
  readonly last: number;
  readonly settledS: number;
  /** The first whose innovations count. */
  readonly firstScored: number;
}

/** The VDM filter on one segment. It starts from step 2's solution, and again wherever it loses lock. */
export class SegmentFilter {
  readonly filter: VdmFilter;
  /** Stretches that a pass skips. */
  leftOutS: readonly Span[];
  /** When the last pass lost lock. */
  lostLockS: number[] = [];
  /** The observations whose likelihood is fitted: the IMU and the pitot. */
  readonly scored: readonly (CompiledObservation | undefined)[];
  private readonly timeS: Float64Array;
  private buffers?: { readonly actuation: ActuationCache; readonly recorder: InnovationRecorder };
  private readonly checkpoint: Float64Array;

  /** Coefficients are states where `platform` estimates them; all later platforms must have its structure. */
  constructor(
    platform: Platform,
    readonly segment: Segment,
  ) {
    // As a state, the pitot's scale would grow in gusts, as the coefficients do in an EKF. So it is fitted.
    const modes = {
      ...platform.states,
      airspeedScale: 'fixed',
      imuRandomWalk: 'off',
      imuGaussMarkov: 'off',
    } as const;
    this.filter = new VdmFilter(withLoading(platform, segment.loading), {
      modes,
      strapdown: false,
      navigates: false,
      aids: segment.hasAirspeed ? ['airspeed'] : [],
      position: segment.needsPosition,
    });
    this.filter.adaptive = false;
    this.filter.aiding.gatesGnss = false;
    const { kalman, model } = this.filter;
    this.scored = ['imu', 'airspeed'].map((name) => model.compiled.observations.get(name));
    this.leftOutS = segment.unfit.map(({ spanS }) => spanS);
    this.timeS = Float64Array.from(segment.epochs, ({ timeS }) => timeS);
    this.checkpoint = kalman.snapshot();
  }

  private held(): NonNullable<SegmentFilter['buffers']> {
    return (this.buffers ??= {
      actuation: new ActuationCache(this.segment),
      recorder: new InnovationRecorder(this.filter.kalman, this.scored),
    });
  }

  /** Lets go of what is kept from pass to pass, which for all segments of a long flight would be large. */
  release(): void {
    this.buffers = undefined;
  }

  seriesOf({ actuators }: Platform): ActuatorSeries {
    return this.held().actuation.of(actuators);
  }

  /** The parts that a pass covers. */
  usedS(): Span[] {
    return spansWithout([spanOf({ timeS: this.timeS })], this.leftOutS);
  }

  stretches(): Stretch[] {
    const { timeS } = this;
    let settledS: number | undefined;
    return this.usedS().map(([fromS, toS]) => {
      const first = bisectLeft(timeS, fromS);
      settledS = Math.max(settledS ?? timeS[first] + SETTLING_S, timeS[first] + RESETTLING_S);
      return {
        first,
        last: bisectRight(timeS, toS) - 1,
        settledS,
        firstScored: bisectLeft(timeS, settledS) + 1,
      };
    });
  }

  /** With this flight's air, receiver and loading. */
  flownAs(platform: Platform): Platform {
    const { receiver, ownAntenna, air } = this.segment.reference;
    const { leverArmBodyM } = ownAntenna ? receiver : platform.sensors.gnss;
    const inAir = { ...platform, densityRatio: air.densityRatio.value };
    return withLoading(withReceiver(inAir, { ...receiver, leverArmBodyM }), this.segment.loading);
  }

  /** Starts the filter on a stretch, or with `goesOn` brings it there from the end of the last stretch. */
  enter(platform: Platform, { first }: Stretch, actuation: StepActuation, goesOn: boolean): void {
    const start = this.startAt(platform, this.segment.epochs[first]);
    if (goesOn) this.filter.restart(start, actuation, true);
    else this.filter.start(this.flownAs(platform), start, actuation);
  }

  private startAt(platform: Platform, epoch: Epoch): VdmStart {
    const { segment } = this;
    return {
      ...kinematicsOf(platform, segment)(epoch),
      position: positionAt(segment.reference.track, epoch.timeS),
      positionSigmaNedM: [3, 3, 3],
      velocitySigmaNedMps: [0.3, 0.3, 0.3],
      attitudeSigmaNedRad: [0.01, 0.01, 0.02],
      windNedMps: windAt(segment.wind, epoch.timeS),
      horizontalWindSigmaMps: FIRST_WIND_SIGMA_MPS,
    };
  }

  private hasLock({ timeS }: Epoch): boolean {
    const { filter, segment } = this;
    const { track } = segment.reference;
    const velocityNedMps = interpolated3(track.timeS, track.velocityNedMps, timeS);
    return (
      norm(minus(filter.velocityNedMps(), velocityNedMps)) < LOST_MPS &&
      norm(minus(filter.wind.meanNedMps(), windAt(segment.wind, timeS))) < LOST_MPS
    );
  }

  /** Keeps the filter as it is while it has lock. Else it goes on with what it had learnt by then, but for the wind. */
  private keepLock(platform: Platform, epoch: Epoch, actuation: StepActuation): void {
    const { filter, checkpoint } = this;
    const { memory } = filter.kalman;
    if (this.hasLock(epoch)) return checkpoint.set(memory.subarray(0, checkpoint.length));
    this.lostLockS.push(epoch.timeS);
    memory.set(checkpoint);
    filter.restart(this.startAt(platform, epoch), actuation, false);
  }

  /** Through a stretch that has been entered. */
  fly(
    platform: Platform,
    { first, last, settledS }: Stretch,
    series: ActuatorSeries,
    gnssUntilS: number,
    after?: Visitor,
  ): void {
    const { filter } = this;
    const { epochs } = this.segment;
    const actuation: number[] = [];
    this.keepLock(platform, epochs[first], actuationAt(series, first, actuation));
    for (let index = first + 1; index <= last; index++) {
      const epoch = epochs[index];
      filter.step(epoch, gnssUntilS, actuationAt(series, index, actuation));
      if (index % EPOCHS_PER_LOCK_CHECK === 0 || index === last) this.keepLock(platform, epoch, actuation);
      after?.(epoch, index, epoch.timeS >= settledS);
    }
    filter.kalman.listener = undefined;
  }

  run(platform: Platform, gnssUntilS: number, after?: Visitor): void {
    const series = this.seriesOf(platform);
    this.lostLockS = [];
    this.stretches().forEach((stretch, index) => {
      this.enter(platform, stretch, actuationAt(series, stretch.first), index > 0);
      this.fly(platform, stretch, series, gnssUntilS, after);
    });
  }

  /** Of the IMU and the pitot, with raw GNSS fixes, so that no measurement counts twice. */
  innovations(platform: Platform): Innovations {
    const { filter } = this;
    const { recorder } = this.held();
    this.run(platform, Infinity, (_epoch, _index, settled) => {
      if (settled) filter.kalman.listener = recorder;
    });
    return recorder.take();
  }
}
