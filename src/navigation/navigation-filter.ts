import { airDensityKgpm3 } from '../earth/atmosphere.js';
import {
  earthRateNedRadps,
  gravityMps2,
  meridianRadiusM,
  moved,
  primeVerticalRadiusM,
  STANDARD_GRAVITY_MPS2,
  type Geodetic,
} from '../earth/wgs84.js';
import { GAP_S } from '../flight/thresholds.js';
import type { CompiledObservation } from '../kalman/compile-filter.js';
import { KalmanFilter } from '../kalman/filter.js';
import { rotate, toMatrix, type Quaternion } from '../math/rotation.js';
import { cross, minus, product, transposed, triple, ZERO3, type Mat3, type Vec3 } from '../math/vector.js';
import { imuFromBody } from '../model/imu-axes.js';
import { NED, type NavigationModel, type Node3 } from '../model/navigation-space.js';
import type { Platform } from '../model/platform.js';
import type { Aid, Epoch } from './epochs.js';
import type { AidOutcome } from './gnss-journal.js';
import { GNSS_GATES, measureFix, type GnssAid } from './sensors/gnss.js';
import { AIDING_SENSORS, type AidName } from './sensors/list.js';
import { FIELD_STATES } from './sensors/magnetometer.js';
import type { Gate } from './sensors/sensor.js';
import type { Solution, Start } from './solution.js';
import { LONGEST_REJECTION_S } from './thresholds.js';

/** The local origin, and with it gravity, follows the aircraft this often. */
const STEPS_PER_ORIGIN = 25;

interface Status {
  origin: Geodetic;
  timeS: number;
  steps: number;
  /** Of the last position that was accepted. */
  lastFixS: number;
  /** By observation: since when it has been rejected without a break. */
  rejectedSinceS: Record<string, number>;
}

const copyOf = (status: Status): Status => ({ ...status, rejectedSinceS: { ...status.rejectedSinceS } });

export interface FilterSnapshot {
  readonly memory: Float64Array;
  readonly status: Status;
}

/** What the INS and VDM filters share: the local origin, the aiding sensors and their outliers. */
export abstract class NavigationFilter<Model extends NavigationModel = NavigationModel> {
  readonly kalman: KalmanFilter<Platform>;
  /** Told what became of each measurement. */
  onAid: ((aid: Aid, outcome: AidOutcome) => void) | undefined;
  /** False where the fixes have been screened already. */
  gatesGnss = true;
  /** The course can be far from the heading. The first turn's velocities then look like outliers, but are its cure. */
  protected awaitsFirstHeading = false;
  /** The heading error's row in the covariance. */
  protected readonly heading: number;
  private readonly rows: Record<'position' | 'velocity' | 'attitude', Vec3>;
  protected platform!: Platform;
  protected status!: Status;
  /** Whether updates leave the coefficients as they are. */
  protected holding = false;

  constructor(readonly model: Model) {
    this.kalman = new KalmanFilter(model.compiled);
    const rowsOf = (group: string): Vec3 => triple((axis) => this.kalman.indexOf(`${group} ${NED[axis]}`));
    this.rows = { position: rowsOf('position'), velocity: rowsOf('velocity'), attitude: rowsOf('attitude') };
    this.heading = this.rows.attitude[2];
  }

  /** Moves on to the epoch, using its fixes only if they are stamped before `gnssUntilS`. */
  abstract step(epoch: Epoch, gnssUntilS?: number): void;

  abstract rateBodyRadps(): Vec3;

  /** Of the centre of mass. */
  abstract solution(): Solution;

  /** `start` describes the point that the model's pose follows. */
  protected begin(platform: Platform, start: Start): void {
    this.platform = platform;
    this.kalman.reset(platform);
    this.place(start);
  }

  /** For a memory that has been restored from a filter with these settings. */
  retune(platform: Platform): void {
    this.platform = platform;
  }

  /** Sets the pose, whose rows of the covariance must be zero. */
  protected place(start: Start): void {
    const { kalman } = this;
    const { pose } = this.model;
    const { timeS, position } = start;
    this.status = {
      origin: position,
      timeS,
      steps: 0,
      lastFixS: timeS,
      rejectedSinceS: {},
    };
    this.setVector(pose.positionNedM, ZERO3);
    pose.quaternion.forEach((node, i) => kalman.set(node, start.nedFromBody[i]));
    this.setVector(pose.velocityNedMps, start.velocityNedMps);
    const sigmas = {
      position: start.positionSigmaNedM,
      velocity: start.velocitySigmaNedMps,
      attitude: start.attitudeSigmaNedRad,
    };
    for (const [group, sigma] of Object.entries(sigmas)) {
      NED.forEach((axis, i) => this.addVariance(`${group} ${axis}`, sigma[i] ** 2));
    }
    this.moveOrigin();
  }

  /** Takes over another filter's sensor errors, and its covariance for every state that both have. */
  inherit(other: NavigationFilter): void {
    for (const name of other.model.space.named.keys()) this.setValue(name, other.value(name));
    const shared = other.model.compiled.states
      .map(({ name }, from) => [from, name ? this.kalman.indexOf(name) : -1])
      .filter(([, to]) => to >= 0);
    for (const [fromRow, row] of shared) {
      for (const [fromColumn, column] of shared) {
        this.kalman.setCovariance(row, column, other.kalman.covariance(fromRow, fromColumn));
      }
    }
  }

  protected vector(nodes: Node3): Vec3 {
    return [this.kalman.get(nodes[0]), this.kalman.get(nodes[1]), this.kalman.get(nodes[2])];
  }

  protected setVector(nodes: Node3, value: Vec3): void {
    nodes.forEach((node, axis) => this.kalman.set(node, value[axis]));
  }

  protected addVariance(state: string, variance: number): void {
    const index = this.kalman.indexOf(state);
    if (index >= 0) this.kalman.addVariance(index, variance);
  }

  /** A named quantity; zero where the model lacks it. */
  value(name: string): number {
    const node = this.model.space.named.get(name);
    return node ? this.kalman.get(node) : 0;
  }

  setValue(name: string, value: number): void {
    const node = this.model.space.named.get(name);
    if (node) this.kalman.set(node, value);
  }

  /** Zero for what is not estimated. */
  sigma(name: string): number {
    const index = this.kalman.indexOf(name);
    return index < 0 ? 0 : this.kalman.sigma(index);
  }

  /** The local origin, which must be restored along with the filter's memory. */
  get origin(): Geodetic {
    return this.status.origin;
  }

  velocityNedMps(): Vec3 {
    return this.vector(this.model.pose.velocityNedMps);
  }

  /** Whether the last step used a fix. */
  get hasFreshFix(): boolean {
    return this.status.lastFixS === this.status.timeS;
  }

  isInOutageAt(timeS: number): boolean {
    return timeS - this.status.lastFixS > GAP_S;
  }

  /** Starts these states afresh, where the model has them. */
  protected forget(names: readonly string[]): void {
    const indices = names.map((name) => this.kalman.indexOf(name)).filter((index) => index >= 0);
    this.kalman.forget(indices, this.platform);
  }

  /** Finds the magnetic field afresh, as after leaving the ground and its steel. */
  forgetField(): void {
    this.forget(FIELD_STATES);
    for (const axis of NED) this.setValue(`mag field ${axis}`, 0);
  }

  protected nedFromBody(): Quaternion {
    const [w, x, y, z] = this.model.pose.quaternion;
    return [this.kalman.get(w), this.kalman.get(x), this.kalman.get(y), this.kalman.get(z)];
  }

  /** Of the point that the model's pose follows. */
  pose(origin = this.status.origin): Start {
    const { positionNedM, velocityNedMps } = this.model.pose;
    const sigmas = (group: keyof typeof this.rows): Vec3 =>
      triple((axis) => (this.rows[group][axis] < 0 ? 0 : this.kalman.sigma(this.rows[group][axis])));
    return {
      timeS: this.status.timeS,
      position: moved(origin, this.vector(positionNedM)),
      velocityNedMps: this.vector(velocityNedMps),
      nedFromBody: this.nedFromBody(),
      positionSigmaNedM: sigmas('position'),
      velocitySigmaNedMps: sigmas('velocity'),
      attitudeSigmaNedRad: sigmas('attitude'),
    };
  }

  snapshot(): FilterSnapshot {
    return { memory: this.kalman.snapshot(), status: copyOf(this.status) };
  }

  restore({ memory, status }: FilterSnapshot): void {
    this.kalman.memory.set(memory);
    this.status = copyOf(status);
  }

  /** Lets `explore` run the filter on, unheard by its listener, and then puts it back. */
  aside<T>(explore: () => T): T {
    const [snapshot, { listener }] = [this.snapshot(), this.kalman];
    this.kalman.listener = undefined;
    try {
      return explore();
    } finally {
      this.restore(snapshot);
      this.kalman.listener = listener;
    }
  }

  private moveOrigin(): void {
    const { kalman, status } = this;
    const { pose, space } = this.model;
    status.origin = moved(status.origin, this.vector(pose.positionNedM));
    for (const node of pose.positionNedM) kalman.add(node, -kalman.get(node));
    const { latitudeRad, heightM } = status.origin;
    const earthRate = earthRateNedRadps(latitudeRad);
    kalman.set(space.earth.rateNorthRadps, earthRate[0]);
    kalman.set(space.earth.rateDownRadps, earthRate[2]);
    kalman.set(space.earth.northCurvaturePerM, 1 / (meridianRadiusM(latitudeRad) + heightM));
    kalman.set(space.earth.eastCurvaturePerM, 1 / (primeVerticalRadiusM(latitudeRad) + heightM));
    kalman.set(space.earth.tanLatitude, Math.tan(latitudeRad));
    kalman.set(space.earth.gravityMps2, gravityMps2(latitudeRad, heightM));
    kalman.set(space.earth.airDensityKgpm3, airDensityKgpm3(heightM));
    kalman.set(space.earth.heightM, heightM);
  }

  protected predict({ timeS, stepS, imu }: Epoch): void {
    // By count, not by distance, so that the output is a smooth function of the settings.
    if (++this.status.steps % STEPS_PER_ORIGIN === 0) this.moveOrigin();
    this.status.timeS = timeS;
    const { space } = this.model;
    if (imu.length > 0) {
      const loadMps2 = Math.sqrt(imu[0] ** 2 + imu[1] ** 2 + imu[2] ** 2) - STANDARD_GRAVITY_MPS2;
      this.kalman.set(space.motionSquared.accelerometer, loadMps2 ** 2);
      this.kalman.set(space.motionSquared.gyro, imu[3] ** 2 + imu[4] ** 2 + imu[5] ** 2);
    }
    this.kalman.predict(stepS);
  }

  /** Uses fixes only if they are stamped before `gnssUntilS`. */
  protected useAids({ timeS, aids }: Epoch, gnssUntilS: number, knowsAirVelocity = true): void {
    for (const aid of aids) {
      this.kalman.set(this.model.space.aid.ageS, timeS - aid.timeS);
      if ('fix' in aid) {
        if (aid.fix.timeS < gnssUntilS) this.useFix(aid);
        continue;
      }
      const { needsAirVelocity, measured, isIndicated, seeded, gate } = AIDING_SENSORS[aid.kind];
      if (needsAirVelocity && !knowsAirVelocity) continue;
      this.kalman.set(this.model.space.aid.indicated, isIndicated?.(aid.reading) ? 1 : 0);
      const values = measured(aid.reading, this.origin.heightM);
      if (seeded?.every((name) => this.value(name) === 0)) this.seed(aid.kind, values);
      this.use(aid, values, gate);
    }
  }

  private seed(sensor: AidName, measured: readonly number[]): void {
    const { seeded, seed } = AIDING_SENSORS[sensor];
    const values = seed?.(measured, this.nedFromImu()) ?? [];
    seeded?.forEach((name, i) => this.setValue(name, values[i]));
  }

  private nedFromImu(): Mat3 {
    return product(toMatrix(this.nedFromBody()), transposed(imuFromBody(this.platform.sensors.imu)));
  }

  /** A second receiver's position or velocity, as the platform's antenna would have had it. */
  private atOwnAntenna({ kind, fix: { antennaShiftBodyM: shiftM } }: GnssAid, measured: Vec3): Vec3 {
    if (!shiftM) return measured;
    return minus(
      measured,
      rotate(this.nedFromBody(), kind === 'position' ? shiftM : cross(this.rateBodyRadps(), shiftM)),
    );
  }

  private useFix(aid: Aid & GnssAid): void {
    const { kalman, status, model } = this;
    if (aid.displaced) return this.onAid?.(aid, 'rejected');
    const { measured, horizontalVariance, verticalVariance } = measureFix(
      aid,
      this.platform.sensors.gnss,
      status.origin,
    );
    kalman.set(model.space.aid.horizontalVariance, horizontalVariance);
    kalman.set(model.space.aid.verticalVariance, verticalVariance);
    if (this.use(aid, this.atOwnAntenna(aid, measured), GNSS_GATES[aid.kind]) && aid.kind === 'position')
      status.lastFixS = status.timeS;
  }

  /** Applies an observation that no sensor makes, unless it is further off than `outlier`. */
  protected observe(name: string, measured: readonly number[], outlier = Infinity): boolean {
    const observation = this.model.compiled.observations.get(name) as CompiledObservation;
    if (this.kalman.innovate(observation, measured) > outlier) return false;
    this.kalman.update(observation, this.holding);
    return true;
  }

  /** False if the measurement is rejected, or the model lacks its sensor. */
  private use(aid: Aid, measured: readonly number[], { outlier, reopens }: Gate): boolean {
    const { kalman } = this;
    const name = aid.kind;
    const observation: CompiledObservation | undefined = this.model.compiled.observations.get(name);
    if (!observation) return false;
    const { rejectedSinceS, timeS } = this.status;
    const isGated = !('fix' in aid) || (this.gatesGnss && !(name === 'velocity' && this.awaitsFirstHeading));
    const isOutlier = !(kalman.innovate(observation, measured) < outlier) && isGated;
    if (isOutlier) {
      rejectedSinceS[name] = Math.min(rejectedSinceS[name] ?? Infinity, timeS);
      if (timeS - rejectedSinceS[name] < LONGEST_REJECTION_S || !reopens) {
        this.onAid?.(aid, 'rejected');
        return false;
      }
      for (const [state, variance] of reopens) this.addVariance(state, variance);
      if (!('fix' in aid)) this.seed(aid.kind, measured);
      kalman.reinnovate(observation);
    }
    rejectedSinceS[name] = Infinity;
    kalman.update(observation, this.holding);
    this.onAid?.(aid, isOutlier ? 'reset' : 'used');
    return true;
  }
}
