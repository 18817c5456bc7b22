import type { Geodetic } from '../../earth/wgs84.js';
import { GAP_S } from '../../flight/thresholds.js';
import type { CompiledObservation } from '../../kalman/compile-filter.js';
import type { KalmanFilter } from '../../kalman/filter.js';
import { rotate, toMatrix, type Quaternion } from '../../math/rotation.js';
import { cross, minus, product, transposed, type Vec3 } from '../../math/vector.js';
import { imuFromBody } from '../../model/imu-axes.js';
import type { NavigationModel } from '../../model/navigation-space.js';
import type { Platform } from '../../model/platform.js';
import type { Aid, Epoch } from '../input/epochs.js';
import type { Health } from './health.js';
import { extended, type FixRun } from '../sensors/fix-run.js';
import { GNSS_GATES, measureFix, type GnssAid } from '../sensors/gnss.js';
import { AIDING_SENSORS, type AidName } from '../sensors/list.js';
import type { Gate } from '../sensors/sensor.js';
import { LONGEST_REJECTION_S } from '../common/thresholds.js';

/** A `reset` is a measurement that was believed after the filter had rejected its like for too long. */
export type AidOutcome = 'used' | 'rejected' | 'reset';

/** A sensor's disagreement is averaged over this time. */
const JUDGING_S = 1;
/** Two or three false fixes in a row can agree with each other by chance. */
const SHORTEST_SOUND_RUN_S = 2.5;
const RELAPSE_S = 20;

/** What aiding needs of a filter. */
interface Aided {
  readonly kalman: KalmanFilter<Platform>;
  readonly model: NavigationModel;
  readonly platform: Platform;
  readonly origin: Geodetic;
  readonly holding: boolean;
  /** Absent in a calibration, whose logs have been screened as a whole. */
  readonly health: Health | undefined;
  nedFromBody(): Quaternion;
  rateBodyRadps(): Vec3;
  value(name: string): number;
  setValue(name: string, value: number): void;
  addVariance(state: string, variance: number): void;
}

export interface AidingStatus {
  /** Of the last position that was accepted. */
  lastFixS: number;
  /** By observation: since when it has been rejected without a break. */
  rejectedSinceS: Readonly<Record<string, number | undefined>>;
  run?: FixRun;
  /** When the filter last gave in to a fix's velocity, and the time before that. */
  velocityResetsS?: readonly number[];
}

/** Updates a filter with GNSS and the aiding sensors, and leaves out what disagrees with the rest. */
export class Aiding {
  /** Told what became of each measurement. */
  onAid: ((aid: Aid, outcome: AidOutcome) => void) | undefined;
  /** False where the fixes have been screened already. */
  gatesGnss = true;
  /** The course can be far from the heading. The first turn's velocities then look like outliers, but are its cure. */
  awaitsFirstHeading = false;
  status: AidingStatus = { lastFixS: 0, rejectedSinceS: {} };

  constructor(private readonly filter: Aided) {}

  /** A filter that keeps having to give in to the velocity has an attitude that no update will mend. */
  get hasLostGnss(): boolean {
    const [lastS, beforeS = -Infinity] = this.status.velocityResetsS ?? [];
    return lastS - beforeS < RELAPSE_S;
  }

  /** Uses fixes only if they are stamped before `gnssUntilS`. */
  useAll({ timeS, aids }: Epoch, gnssUntilS: number, knowsAirVelocity: boolean): void {
    const { kalman, model } = this.filter;
    for (const aid of aids) {
      kalman.set(model.space.aid.ageS, timeS - aid.timeS);
      if ('fix' in aid) {
        if (aid.fix.timeS < gnssUntilS) this.useFix(aid, timeS);
      } else if (knowsAirVelocity || !AIDING_SENSORS[aid.kind].needsAirVelocity) this.useReading(aid, timeS);
    }
  }

  private useReading(aid: Exclude<Aid, GnssAid>, timeS: number): void {
    const { filter } = this;
    const { measured, isIndicated, seeded, gate } = AIDING_SENSORS[aid.kind];
    const observation = filter.model.compiled.observations.get(aid.kind);
    if (!observation) return;
    filter.kalman.set(filter.model.space.aid.indicated, isIndicated?.(aid.reading) ? 1 : 0);
    const values = measured(aid.reading, filter.origin.heightM);
    if (seeded?.every((name) => filter.value(name) === 0)) this.seed(aid.kind, values);
    const distanceSquared = filter.kalman.innovate(observation, values);
    const isAside = filter.health?.judge(aid.kind, timeS, distanceSquared / gate.tolerance, JUDGING_S);
    // Where a reset would follow, each reading that passes is used: it may be the filter that has strayed.
    const disagrees = (isAside && !gate.reopens) || !(distanceSquared < gate.outlier);
    this.settle(aid, timeS, observation, disagrees ? gate : undefined, () => this.seed(aid.kind, values));
  }

  private seed(sensor: AidName, measured: readonly number[]): void {
    const { filter } = this;
    const { seeded, seed } = AIDING_SENSORS[sensor];
    const nedFromImu = product(
      toMatrix(filter.nedFromBody()),
      transposed(imuFromBody(filter.platform.sensors.imu)),
    );
    const values = seed?.(measured, nedFromImu) ?? [];
    seeded?.forEach((name, i) => filter.setValue(name, values[i]));
  }

  /** A second receiver's position or velocity, as the platform's antenna would have had it. */
  private atOwnAntenna({ kind, fix: { antennaShiftBodyM: shiftM } }: GnssAid, measured: Vec3): Vec3 {
    if (!shiftM) return measured;
    const bodyShift = kind === 'position' ? shiftM : cross(this.filter.rateBodyRadps(), shiftM);
    return minus(measured, rotate(this.filter.nedFromBody(), bodyShift));
  }

  private observationOf({ kind }: GnssAid): CompiledObservation {
    return this.filter.model.compiled.observations.get(kind) as CompiledObservation;
  }

  /** The squared Mahalanobis distance, or zero where that is not to count. */
  private innovateFix(aid: GnssAid): number {
    const { kalman, model, platform, origin } = this.filter;
    const fix = measureFix(aid, platform.sensors.gnss, origin, this.status.run?.scatterM2);
    kalman.set(model.space.aid.horizontalVariance, fix.horizontalVariance);
    kalman.set(model.space.aid.verticalVariance, fix.verticalVariance);
    const distanceSquared = kalman.innovate(this.observationOf(aid), this.atOwnAntenna(aid, fix.measured));
    return this.gatesGnss && !(aid.kind === 'velocity' && this.awaitsFirstHeading) ? distanceSquared : 0;
  }

  private useFix(aid: Aid & GnssAid, timeS: number): void {
    const { status } = this;
    const { health } = this.filter;
    const { kind, fix, displaced } = aid;
    const gate = GNSS_GATES[kind];
    const isPosition = kind === 'position';
    // After an outage any position is plausible, so the fix must pass with its velocity too.
    const isDoubted = !!health && isPosition && !!fix.velocityNedMps && timeS - status.lastFixS > GAP_S;
    const velocitySquared = isDoubted ? this.innovateFix({ ...aid, kind: 'velocity' }) : 0;
    const distanceSquared = displaced ? Infinity : Math.max(velocitySquared, this.innovateFix(aid));
    // Velocities alone set no receiver aside: where they disagree, the filter's heading is the likelier fault.
    if (health && isPosition) {
      const isFirstOutlier =
        !(distanceSquared < gate.outlier) && status.rejectedSinceS.position === undefined;
      status.run = extended(status.run, fix, displaced || isFirstOutlier);
      const mayChange = !health.isAside('gnss') || status.run.durationS >= SHORTEST_SOUND_RUN_S;
      health.judge('gnss', timeS, distanceSquared / gate.tolerance, JUDGING_S, mayChange);
    }
    if (displaced) return this.onAid?.(aid, 'rejected');
    // The filter gives in only to fixes that have agreed with each other for as long as they disagreed with it.
    const isAside = health?.isAside('gnss');
    const isSteady = !(isAside || isPosition) || (status.run?.durationS ?? Infinity) >= LONGEST_REJECTION_S;
    const disagrees = isAside || !(distanceSquared < gate.outlier);
    const failedGate = disagrees ? { ...gate, ...(!isSteady && { reopens: undefined }) } : undefined;
    if (this.settle(aid, timeS, this.observationOf(aid), failedGate) && isPosition) status.lastFixS = timeS;
  }

  /** Applies the last innovation unless it has failed a gate, and has not yet done so for too long. False if rejected. */
  private settle(
    aid: Aid,
    timeS: number,
    observation: CompiledObservation,
    failed?: Gate,
    onReset?: () => void,
  ): boolean {
    const { filter, status } = this;
    const sinceS = status.rejectedSinceS[aid.kind];
    if (failed && (!failed.reopens || timeS - (sinceS ?? timeS) < LONGEST_REJECTION_S)) {
      if (sinceS === undefined) status.rejectedSinceS = { ...status.rejectedSinceS, [aid.kind]: timeS };
      this.onAid?.(aid, 'rejected');
      return false;
    }
    if (failed) {
      for (const [state, variance] of failed.reopens ?? []) filter.addVariance(state, variance);
      onReset?.();
      if (aid.kind === 'velocity')
        status.velocityResetsS = [timeS, ...(status.velocityResetsS ?? []).slice(0, 1)];
      filter.kalman.reinnovate(observation);
      filter.health?.reset('fix' in aid ? 'gnss' : aid.kind, timeS);
    }
    if (sinceS !== undefined) status.rejectedSinceS = { ...status.rejectedSinceS, [aid.kind]: undefined };
    filter.kalman.update(observation, filter.holding);
    this.onAid?.(aid, failed ? 'reset' : 'used');
    return true;
  }
}
