import { compose, inverse, rotate, toRotationVector, type Quaternion } from '../../math/rotation.js';
import { dot, minus, norm, triple, unit, ZERO3, type Vec3 } from '../../math/vector.js';
import { NED, XYZ } from '../../model/navigation-space.js';
import type { Platform } from '../../model/platform.js';
import type { StepActuation } from '../input/actuation.js';
import { airDataOf, ASSUMPTION_PERIOD_S, assumeOrdinaryFlight } from './air-assumptions.js';
import type { Epoch } from '../input/epochs.js';
import { ImuUpdate } from './imu-update.js';
import { LASTING_ERROR_STATES, MODEL_ERROR_STATES } from './model-errors.js';
import { NavigationFilter, type FilterSnapshot } from './navigation-filter.js';
import { LevelLearner } from '../common/noise-levels.js';
import { cruiseMps, isOrdinaryFlow } from '../common/regime.js';
import { aidsInUse } from '../sensors/list.js';
import type { Solution, Start } from '../common/solution.js';
import { IMU_GAP_S, SETTLING_S, TELLING_TURN_RAD, UNKNOWN_HEADING_RAD } from '../common/thresholds.js';
import { TRACER_SIGMA, tracerName } from './tracers.js';
import { vdmModel, type VdmStructure } from './vdm-model.js';
import { shapeOf } from './vdm-vehicle.js';
import { WindStates } from '../wind/wind-states.js';
import type { LoadingWatch } from './loading-watch.js';

/** The model is trusted more by a factor of e in this time, as the filter finds the wind. */
const INFLATION_TIME_S = 1.5;
const NO_HEADING_INFLATION = 0.15;
/** The model's errors can then be whatever an aircraft does: several g, and a snap roll. */
const SUSPENDED_INFLATION = 15;
/** What the pilot may have done while no stream was logged. */
const SILENT_INFLATION = 0.25;
const LONGEST_STALL_OF_LOG_S = 5;
const UNKNOWN_LOAD_SIGMA = 50;
const RATE_SIGMA_RADPS = 0.1;
/** What changes within seconds, and so is not known after a stretch that the filter has skipped. */
const FAST_STATES = [
  ...MODEL_ERROR_STATES,
  'lagged airspeed',
  ...XYZ.map((axis) => `rate ${axis}`),
  ...NED.flatMap((axis) =>
    ['position', 'velocity', 'attitude', 'gust', 'wind'].map((part) => `${part} ${axis}`),
  ),
];

/** What the filter remembers beside its states. */
interface Phase {
  readonly startS: number;
  readonly startVelocityNedMps: Vec3;
  readonly turnedS?: number;
  readonly suspended: boolean;
  /** When the assumptions of dead reckoning were last used, and when they last held. */
  readonly assumedS?: number;
  readonly heldS?: number;
  /** When the IMU fell silent, for as long as no other sensor has been heard since. */
  readonly silentS?: number;
}

export interface VdmSnapshot extends FilterSnapshot {
  readonly phase: Phase;
  readonly watched: Float64Array;
  readonly imuResiduals: readonly number[];
}

export interface VdmStart extends Start {
  readonly rateBodyRadps: Vec3;
  readonly windNedMps: Vec3;
  readonly horizontalWindSigmaMps: number;
}

/** The VDM filter. */
export class VdmFilter extends NavigationFilter<ReturnType<typeof vdmModel>> {
  /** Whether surprises and an unknown heading widen the model's errors. A likelihood needs that off, to be smooth. */
  adaptive = true;
  readonly imu: ImuUpdate = new ImuUpdate(this);
  readonly wind = new WindStates(this.kalman, this.model.wind);
  private phase: Phase = { startS: 0, startVelocityNedMps: ZERO3, suspended: false };
  /** Given to a navigator's filter, unless it takes its model on trust. */
  loading: LoadingWatch | undefined;
  private learner: LevelLearner | undefined;

  constructor(platform: Platform, structure: Partial<VdmStructure> = {}) {
    const { coefficients, coefficientMode, states, sensors } = platform;
    const terms = coefficients.map(({ name, sigma }) => ({
      name,
      estimated: coefficientMode !== 'fixed' && sigma > 0,
    }));
    super(
      vdmModel({
        shape: shapeOf(platform),
        terms,
        modes: states,
        position: true,
        strapdown: true,
        navigates: true,
        aids: aidsInUse(sensors),
        ...structure,
      }),
    );
  }

  /** From now on it learns the day's air, and with `model` how far the model can be trusted. A `margin` replaces each level's own. */
  learn(model: boolean, margin?: number): void {
    const { wind, modelErrors } = this.model;
    const ofModel = model ? modelErrors.flatMap(({ levels, white }) => levels.concat(white ?? [])) : [];
    const levels = [...Object.values(wind.levels).flat(), ...ofModel];
    this.learner = new LevelLearner(
      this.kalman,
      margin ? levels.map((each) => ({ ...each, margin })) : levels,
    );
  }

  start(platform: Platform, start: VdmStart, actuation: StepActuation): void {
    const { kalman } = this;
    this.begin(platform, start);
    this.imu.watch.sums.fill(0);
    this.phase = {
      startS: start.timeS,
      startVelocityNedMps: start.velocityNedMps,
      suspended: false,
    };
    this.wind.startMean(start.windNedMps, start.horizontalWindSigmaMps);
    this.startFastStates(start.rateBodyRadps, actuation);

    const rows = platform.coefficients.map(({ name }) => kalman.indexOf(name));
    platform.correlation?.forEach((correlations, i) => {
      for (let j = 0; j < i; j++) {
        if (rows[i] < 0 || rows[j] < 0) continue;
        kalman.setCovariance(
          rows[i],
          rows[j],
          correlations[j] * kalman.sigma(rows[i]) * kalman.sigma(rows[j]),
        );
      }
    });
  }

  /** Goes on from another filter's motion, with the coefficients and sensor errors that it has learnt. */
  restart(start: VdmStart, actuation: StepActuation, keepsWind: boolean): void {
    const { windDriftHorizontal, windDriftVertical } = this.platform.processNoise;
    const skippedS = start.timeS - this.status.timeS;
    for (const axis of NED)
      this.addVariance(
        `mean wind ${axis}`,
        skippedS * (axis === 'down' ? windDriftVertical : windDriftHorizontal) ** 2,
      );
    if (!keepsWind) {
      this.phase = { ...this.phase, startS: start.timeS };
      this.forget(NED.map((axis) => `mean wind ${axis}`));
      this.wind.startMean(start.windNedMps, start.horizontalWindSigmaMps);
    }
    this.forget(FAST_STATES);
    this.place(start);
    this.startFastStates(start.rateBodyRadps, actuation);
  }

  private startFastStates(rateBodyRadps: Vec3, actuation: StepActuation): void {
    const { kalman, model } = this;
    kalman.set(model.modelShare, 1);
    this.setVector(model.rateBodyRadps, rateBodyRadps);
    XYZ.forEach((axis) => this.addVariance(`rate ${axis}`, RATE_SIGMA_RADPS ** 2));
    this.actuate(actuation);
    for (const signal of model.actuators) kalman.set(signal.start, kalman.get(signal.end));
    this.wind.startTotal();
  }

  /** Finds the horizontal wind afresh, as after the start, unless dead reckoning has just borne it out. */
  reopenWind(sigmaMps: number): void {
    if (this.status.timeS - (this.phase.heldS ?? -Infinity) < 1) return;
    this.phase = { ...this.phase, startS: this.status.timeS };
    this.wind.reopen(sigmaMps);
  }

  /** Whether the model has yet to settle, or has just been surprised. */
  get isInDoubt(): boolean {
    return this.imu.isSurprised || this.status.timeS - this.phase.startS < SETTLING_S;
  }

  get suspended(): boolean {
    return this.phase.suspended;
  }

  /**
   * Without its model the filter is a dead reckoning, and in a stall or on the ground an INS. It keeps the wind
   * and how its error goes with the velocity's, which a hand-over to another filter would lose.
   */
  suspendModel(suspended: boolean): void {
    this.phase = { ...this.phase, suspended };
    this.kalman.set(this.model.modelShare, suspended ? 0 : 1);
    this.imu.forgetModelErrors();
    if (!suspended) this.health?.putOnTrial('model', this.status.timeS);
    if (suspended) for (const name of MODEL_ERROR_STATES) this.addVariance(name, UNKNOWN_LOAD_SIGMA ** 2);
  }

  override snapshot(into?: Float64Array): VdmSnapshot {
    const { phase, imu } = this;
    return {
      ...super.snapshot(into),
      phase,
      imuResiduals: imu.judgedResiduals,
      watched: this.imu.watch.sums.slice(),
    };
  }

  override restore(snapshot: VdmSnapshot): void {
    super.restore(snapshot);
    [this.phase, this.imu.judgedResiduals] = [snapshot.phase, snapshot.imuResiduals];
    this.imu.watch.sums.set(snapshot.watched);
  }

  private actuate(actuation: StepActuation): void {
    const { actuators } = this.model;
    for (let i = 0; i < actuators.length; i++) {
      this.kalman.set(actuators[i].middle, actuation[2 * i]);
      this.kalman.set(actuators[i].end, actuation[2 * i + 1]);
    }
  }

  /** Without `actuation`, the actuators stay where they were. */
  step(epoch: Epoch, gnssUntilS = Infinity, actuation = epoch.actuation): void {
    const { kalman, model } = this;
    const { startS, suspended } = this.phase;
    const sinceStartS = epoch.timeS - startS;
    const settling = sinceStartS < SETTLING_S;
    const inOutage = this.isInOutageAt(epoch.timeS);
    const lost = this.adaptive && !inOutage && this.lacksHeading(epoch);
    this.aiding.awaitsFirstHeading = lost && !epoch.imuLost && this.phase.turnedS === undefined;
    this.holding = settling || lost || (inOutage && this.platform.coefficientMode === 'hold-in-outage');
    // Much inflation makes sense only beside an IMU, which then carries the motion.
    const startingInflation = settling && !epoch.imuLost ? Math.exp(-sinceStartS / INFLATION_TIME_S) : 0;
    kalman.set(
      model.inflation,
      Math.max(
        startingInflation,
        lost ? NO_HEADING_INFLATION : 0,
        suspended ? SUSPENDED_INFLATION : 0,
        this.isAllSilent(epoch) ? SILENT_INFLATION : 0,
      ),
    );
    if (actuation) this.actuate(actuation);
    this.predict(epoch);
    const standing = suspended ? 'suspended' : lost || sinceStartS < SETTLING_S / 2 ? 'unsettled' : 'settled';
    const learner = standing === 'settled' ? this.learner : undefined;
    learner?.notePrediction();
    if (epoch.imuSpanS > 0) this.imu.use(epoch, standing, this.adaptive);
    const knowsAirVelocity = !suspended || this.hasOrdinaryFlow();
    this.aiding.useAll(epoch, gnssUntilS, knowsAirVelocity);
    if (knowsAirVelocity && this.health?.isAside('model')) this.assume(epoch);
    learner?.learn(epoch.stepS, inOutage);
    if (learner && !settling && this.hasFreshFix && !this.imu.isSurprised) this.loading?.note(epoch.timeS);
    if (!lost) this.watchBiases(epoch);
  }

  /** Where every sensor stops at once, the logger or the link has, and the commands are not known either. */
  private isAllSilent({ timeS, imu, imuLost, aids }: Epoch): boolean {
    const { silentS } = this.phase;
    if (!this.health || (!imuLost && silentS === undefined) || imu.length === 0) return false;
    const isOtherHeard = aids.some((aid) => aid.timeS > (silentS ?? timeS) + IMU_GAP_S);
    this.phase = {
      ...this.phase,
      silentS: !imuLost ? undefined : isOtherHeard ? -Infinity : (silentS ?? timeS),
    };
    return timeS - (this.phase.silentS ?? -Infinity) < LONGEST_STALL_OF_LOG_S;
  }

  private hasOrdinaryFlow(): boolean {
    return isOrdinaryFlow(this.airVelocityBodyMps(), cruiseMps(this.platform, this.origin.heightM));
  }

  private assume({ timeS }: Epoch): void {
    if (timeS - (this.phase.assumedS ?? -Infinity) < ASSUMPTION_PERIOD_S) return;
    const held = assumeOrdinaryFlight(this);
    this.phase = { ...this.phase, assumedS: timeS, ...(held && { heldS: timeS }) };
  }

  /** Until a turn shows the heading, the filter linearises about a wrong wind, and must not learn from that. */
  private lacksHeading({ timeS, imuLost }: Epoch): boolean {
    if (!imuLost) {
      const unknown = this.kalman.sigma(this.heading) > UNKNOWN_HEADING_RAD;
      if (!unknown && this.phase.turnedS !== -Infinity) this.phase = { ...this.phase, turnedS: -Infinity };
      return unknown;
    }
    // Without an IMU, the filter's own σ is too small to go by.
    const direction = unit(this.velocityNedMps());
    const hasTurned = dot(direction, unit(this.phase.startVelocityNedMps)) < Math.cos(TELLING_TURN_RAD);
    if (hasTurned && this.phase.turnedS === undefined) this.phase = { ...this.phase, turnedS: timeS };
    return timeS < (this.phase.turnedS ?? Infinity) + SETTLING_S;
  }

  /** Observes another filter's velocity and attitude at this instant. */
  follow(velocityNedMps: Vec3, nedFromBody: Quaternion, sigmaMps: number, sigmaRad: number): void {
    this.kalman.set(this.model.space.aid.horizontalVariance, sigmaMps ** 2);
    this.kalman.set(this.model.space.aid.verticalVariance, sigmaRad ** 2);
    const turnRad = toRotationVector(compose(nedFromBody, inverse(this.nedFromBody())));
    this.observe('solution', [...velocityNedMps, ...turnRad]);
  }

  /** Flies the model on by the commands alone, without its estimated errors, and returns what the IMU should read. */
  predictOpenLoop(epoch: Epoch): number[] {
    for (const name of [...MODEL_ERROR_STATES, ...LASTING_ERROR_STATES]) this.setValue(name, 0);
    if (epoch.actuation) this.actuate(epoch.actuation);
    this.predict(epoch);
    return this.imu.predicted(epoch.imu);
  }

  /**
   * For a filter with tracers: how far its position would be from here for each unit more of a coefficient, had its gains
   * been the same. The covariance carries that derivative along, as the position's covariance with the tracer.
   */
  positionSlopeNedM(coefficient: string): Vec3 {
    const { kalman } = this;
    const tracer = kalman.indexOf(tracerName(coefficient));
    return triple(
      (axis) => kalman.covariance(kalman.indexOf(`position ${NED[axis]}`), tracer) / TRACER_SIGMA ** 2,
    );
  }

  rateBodyRadps(): Vec3 {
    return this.vector(this.model.rateBodyRadps);
  }

  airVelocityBodyMps(): Vec3 {
    return rotate(inverse(this.nedFromBody()), minus(this.velocityNedMps(), this.wind.totalNedMps()));
  }

  groundSpeedMps(): number {
    return norm(this.velocityNedMps());
  }

  airspeedMps(): number {
    return norm(minus(this.velocityNedMps(), this.wind.totalNedMps()));
  }

  solution(): Solution {
    const filter = this.suspended ? 'ins' : 'vdm';
    const air = this.health && airDataOf(this);
    return { ...this.pose(), filter, windNedMps: this.wind.totalNedMps(), ...(air && { air }) };
  }
}
