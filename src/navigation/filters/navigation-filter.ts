import { airDensityKgpm3 } from '../../earth/atmosphere.js';
import {
  earthRateNedRadps,
  gravityMps2,
  meridianRadiusM,
  moved,
  primeVerticalRadiusM,
  STANDARD_GRAVITY_MPS2,
  type Geodetic,
} from '../../earth/wgs84.js';
import { GAP_S } from '../../flight/thresholds.js';
import type { CompiledObservation } from '../../kalman/compile-filter.js';
import { KalmanFilter } from '../../kalman/filter.js';
import type { Quaternion } from '../../math/rotation.js';
import { triple, ZERO3, type Vec3 } from '../../math/vector.js';
import { NED, type NavigationModel, type Node3 } from '../../model/navigation-space.js';
import type { Platform } from '../../model/platform.js';
import { Aiding, type AidingStatus } from './aiding.js';
import type { Epoch } from '../input/epochs.js';
import type { Health } from './health.js';
import { BiasWatch } from './imu-watch.js';
import { FIELD_STATES } from '../sensors/magnetometer.js';
import type { Solution, Start } from '../common/solution.js';
import { IMPOSSIBLE_MPS } from '../common/thresholds.js';

/** The local origin, and with it gravity, follows the aircraft this often. */
const STEPS_PER_ORIGIN = 25;

interface Status {
  origin: Geodetic;
  timeS: number;
  steps: number;
}

export interface FilterSnapshot {
  readonly memory: Float64Array;
  readonly status: Status;
  readonly aiding: AidingStatus;
  readonly biasSums: Float64Array;
}

/** What the INS and VDM filters share: the state, the local origin and the aiding. */
export abstract class NavigationFilter<Model extends NavigationModel = NavigationModel> {
  readonly kalman: KalmanFilter<Platform>;
  readonly aiding: Aiding = new Aiding(this);
  /** Given to a navigator's filters, which then judge every source against the others. */
  health: Health | undefined;
  private readonly biasWatch: BiasWatch;
  /** The heading error's row in the covariance. */
  protected readonly heading: number;
  private readonly rows: Record<'position' | 'velocity' | 'attitude', Vec3>;
  platform!: Platform;
  protected status!: Status;
  /** Whether updates leave the coefficients as they are. */
  holding = false;

  constructor(readonly model: Model) {
    this.kalman = new KalmanFilter(model.compiled);
    const rowsOf = (group: string): Vec3 => triple((axis) => this.kalman.indexOf(`${group} ${NED[axis]}`));
    this.rows = { position: rowsOf('position'), velocity: rowsOf('velocity'), attitude: rowsOf('attitude') };
    this.heading = this.rows.attitude[2];
    this.biasWatch = new BiasWatch(this.kalman);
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
    this.biasWatch.sums.fill(0);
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
    this.status = { origin: position, timeS, steps: 0 };
    this.aiding.status = { lastFixS: timeS, rejectedSinceS: {} };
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
    this.aiding.status = { ...other.aiding.status, velocityResetsS: undefined };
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

  addVariance(state: string, variance: number): void {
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
    return this.aiding.status.lastFixS === this.status.timeS;
  }

  isInOutageAt(timeS: number): boolean {
    return timeS - this.aiding.status.lastFixS > GAP_S;
  }

  /** Starts these states afresh, where the model has them. */
  forget(names: readonly string[]): void {
    const indices = names.map((name) => this.kalman.indexOf(name)).filter((index) => index >= 0);
    this.kalman.forget(indices, this.platform);
  }

  /** Finds the magnetic field afresh, as after leaving the ground and its steel. */
  forgetField(): void {
    this.forget(FIELD_STATES);
    for (const axis of NED) this.setValue(`mag field ${axis}`, 0);
  }

  nedFromBody(): Quaternion {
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

  /** The memory goes `into` that of an earlier snapshot, if one is given. */
  snapshot(into?: Float64Array): FilterSnapshot {
    into?.set(this.kalman.memory.subarray(0, into.length));
    const [status, aiding, biasSums] = [
      { ...this.status },
      { ...this.aiding.status },
      this.biasWatch.sums.slice(),
    ];
    return { memory: into ?? this.kalman.snapshot(), status, aiding, biasSums };
  }

  restore({ memory, status, aiding, biasSums }: FilterSnapshot): void {
    this.kalman.memory.set(memory);
    [this.status, this.aiding.status] = [{ ...status }, { ...aiding }];
    this.biasWatch.sums.set(biasSums);
  }

  /** False once its numbers have overflowed. */
  get isSound(): boolean {
    const [north, east, down] = this.velocityNedMps();
    const variance = this.kalman.covariance(this.rows.velocity[0], this.rows.velocity[0]);
    return north ** 2 + east ** 2 + down ** 2 + variance < IMPOSSIBLE_MPS ** 2;
  }

  /** Lets `trial` run the filter on, unheard by its listener, and then puts it back. */
  explore<T>(trial: () => T): T {
    const [snapshot, { listener }] = [this.snapshot(), this.kalman];
    this.kalman.listener = undefined;
    try {
      return trial();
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
    if (this.health) this.biasWatch.notePrediction();
  }

  /** To be called after a step's updates. */
  protected watchBiases({ timeS, stepS }: Epoch): void {
    const stepped = this.health && this.biasWatch.stepped(stepS);
    if (!stepped) return;
    this.biasWatch.reopen(this.platform, this.nedFromBody());
    this.health?.reset(stepped, timeS);
  }

  /** Applies an observation that no sensor makes, unless it is further off than `outlier`. */
  observe(name: string, measured: readonly number[], outlier = Infinity): boolean {
    const observation = this.model.compiled.observations.get(name) as CompiledObservation;
    if (this.kalman.innovate(observation, measured) > outlier) return false;
    this.kalman.update(observation, this.holding);
    return true;
  }
}
