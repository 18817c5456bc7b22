import { sum } from 'd3-array';
import type { CompiledObservation } from '../kalman/compile-filter.js';
import type { FilterListener } from '../kalman/filter.js';
import { minus, norm } from '../math/vector.js';
import type { Platform } from '../model/platform.js';
import { namesOf } from '../model/terms.js';
import { SETTLING_S } from '../navigation/common/thresholds.js';
import { forAnyDay } from '../navigation/filters/effective.js';
import { movementName, TRACER_SIGMA, tracerName } from '../navigation/filters/tracers.js';
import { VdmFilter } from '../navigation/filters/vdm-filter.js';
import type { StepActuation } from '../navigation/input/actuation.js';
import type { Aid, Epoch } from '../navigation/input/epochs.js';
import { RESETTLING_S } from '../steps/segments/segment-filter.js';
import { LEAST_FIX_SPACING_S } from '../steps/segments/segments.js';
import { LOST_MPS } from '../steps/segments/thresholds.js';
import { PITOT_SCALE, probesOf, type MovingProbe } from './probes.js';
import { BLOCKS } from './thresholds.js';
import { BIAS_STATES, MARKS_PER_S, type Waymark } from './waymarks.js';
import { WhitenedSums, type Colour, type Testimony } from './whitened-sums.js';

/** A pass starts with the wind and the biases that the navigator had found this much later. */
const HINDSIGHT_S = 60;
/** No innovation of a filter that has lock is so many σ. */
const RUNAWAY = 1e3;

export interface Pass extends Testimony {
  /** How much of the flight counted. */
  readonly comparedS: number;
}

/**
 * The filter that a calibration fits, with a tracer for each coefficient and each fault. It estimates none of them,
 * since gusts would lead it astray, and has no lasting error that could hide one. It does learn the day's noise.
 */
export class TracedFilter {
  /** The parameters: differences from the platform, by the names of coefficients and probes. */
  readonly names: readonly string[];
  private readonly platform: Platform;
  private readonly filter: VdmFilter;
  private readonly probes: readonly MovingProbe[];
  private readonly states: readonly string[];
  private readonly fixKind: 'velocity' | 'position';

  constructor(
    platform: Platform,
    private readonly epochs: readonly Epoch[],
    private readonly marks: readonly Waymark[],
  ) {
    const { sensors, states, coefficients } = platform;
    const airspeed = { ...sensors.airspeed, scaleSigma: TRACER_SIGMA };
    this.platform = { ...platform, coefficientMode: 'fixed', sensors: { ...sensors, airspeed } };
    const hasVelocity = epochs.some(({ aids }) => aids.some(({ kind }) => kind === 'velocity'));
    this.fixKind = hasVelocity ? 'velocity' : 'position';
    this.probes = probesOf(platform);
    this.filter = new VdmFilter(this.platform, {
      modes: { ...states, airspeedScale: 'estimate', imuRandomWalk: 'estimate', imuGaussMarkov: 'off' },
      strapdown: false,
      navigates: false,
      aids: airspeed.use ? ['airspeed'] : [],
      position: !hasVelocity,
      tracers: true,
      probes: this.probes,
    });
    // A navigator's margins of safety would leave the innovations far from white.
    this.filter.learn(true, 1);
    const traced = [...coefficients, ...this.probes].map(({ name }) => name);
    const pitot = airspeed.use ? [PITOT_SCALE] : [];
    this.names = [...traced, ...pitot];
    this.states = [...traced.map(tracerName), ...pitot];
  }

  /** A tracer's covariance with an innovation is that innovation's derivative, at the same gains. */
  private listener(colour?: Colour): [FilterListener, WhitenedSums] {
    const { kalman } = this.filter;
    const { memory, compiled } = kalman;
    const rows = this.states.map((name) => kalman.indexOf(name));
    const observed = ['imu', 'airspeed', this.fixKind].flatMap(
      (name) => compiled.observations.get(name) ?? [],
    );
    const firsts = observed.map((_, i) => sum(observed.slice(0, i), ({ size }) => size));
    const sums = new WhitenedSums(
      rows.length,
      sum(observed, ({ size }) => size),
      colour,
    );
    const updated = (observation: CompiledObservation): void => {
      const first = firsts[observed.indexOf(observation)];
      for (let i = 0; i < observation.size; i++) {
        const innovation = memory[observation.innovations + i];
        if (!(Math.abs(innovation) < RUNAWAY)) return;
        const gains = observation.gainRows + i * compiled.stride;
        for (let p = 0; p < rows.length; p++) sums.row[p] = memory[gains + rows[p]] / TRACER_SIGMA ** 2;
        sums.add(first + i, innovation);
      }
    };
    return [{ updated }, sums];
  }

  /** A filter that has lost lock met more than the calibration's noise, and starts again as warily as a navigator. */
  private start(mark: number, about: readonly number[], hasLostLock: boolean): void {
    const { filter, marks } = this;
    const { start, index } = marks[mark];
    const later = marks[Math.min(marks.length - 1, mark + HINDSIGHT_S * MARKS_PER_S)];
    const [north, east] = later.start.windNedMps;
    const actuation = this.epochs[index].actuation as StepActuation;
    filter.adaptive = hasLostLock;
    filter.start(
      hasLostLock ? forAnyDay(this.platform, false) : this.platform,
      { ...start, windNedMps: [north, east, 0] },
      actuation,
    );
    BIAS_STATES.forEach((name, i) => filter.setValue(name, later.biases[i]));
    this.states.forEach((name, i) => filter.setValue(name, filter.value(name) + about[i]));
  }

  private hasLock({ start }: Waymark): boolean {
    const { filter } = this;
    return (
      norm(minus(filter.velocityNedMps(), start.velocityNedMps)) < LOST_MPS &&
      norm(minus(filter.wind.meanNedMps(), start.windNedMps)) < LOST_MPS
    );
  }

  /** Takes the filter over one epoch after another, with the probes' movements and the readings that it uses. */
  private stepper(): (epoch: Epoch, trustsPitot: boolean) => void {
    const { filter, fixKind } = this;
    const order = namesOf(this.platform.actuators);
    const movers = this.probes.flatMap(({ name, actuators, movement }) =>
      actuators.flatMap((actuator) =>
        movement
          ? { slot: movementName(name, actuator), at: 2 * order.indexOf(actuator), move: movement() }
          : [],
      ),
    );
    let lastFixS = -Infinity;
    return (epoch, trustsPitot) => {
      const actuation = epoch.actuation as StepActuation;
      for (const { slot, at, move } of movers)
        filter.setValue(slot, move(actuation[at], actuation[at + 1], epoch.stepS));
      const isUsed = ({ kind, timeS }: Aid): boolean => {
        if (kind === 'airspeed') return trustsPitot;
        if (kind !== fixKind || timeS - lastFixS < LEAST_FIX_SPACING_S) return false;
        lastFixS = timeS;
        return true;
      };
      filter.step(epoch.aids.length > 0 ? { ...epoch, aids: epoch.aids.filter(isUsed) } : epoch);
    };
  }

  /** One pass from waymark to waymark, with the parameters at `about`. */
  run(about: readonly number[], colour?: Colour): Pass {
    const { filter, epochs, marks } = this;
    const [[listener, sums], step] = [this.listener(colour), this.stepper()];
    const marksPerBlock = Math.ceil(marks.length / BLOCKS);
    let [settledS, comparedS, hasLock] = [Infinity, 0, false];
    marks.forEach((mark, k) => {
      if (hasLock && mark.isJoined) {
        for (let index = marks[k - 1].index + 1; index <= mark.index; index++) {
          const isSettled = epochs[index].timeS > settledS;
          filter.kalman.listener = isSettled ? listener : undefined;
          if (isSettled) comparedS += epochs[index].stepS;
          step(epochs[index], mark.trustsPitot);
        }
        hasLock = this.hasLock(mark);
      } else if (hasLock) {
        filter.restart(mark.start, epochs[mark.index].actuation as StepActuation, true);
        settledS = Math.max(settledS, mark.start.timeS + RESETTLING_S);
      }
      if (!hasLock) {
        this.start(k, about, k > 0);
        [settledS, hasLock] = [mark.start.timeS + SETTLING_S, true];
      }
      if ((marks.length - 1 - k) % marksPerBlock === 0) sums.endBlock();
    });
    return { ...sums.testimony(about), comparedS };
  }
}
