import { airDensityKgpm3, DENSITY_SCALE_HEIGHT_M, trueFromIndicated } from '../earth/atmosphere.js';
import {
  earthRateNedRadps,
  gravityMps2,
  meridianRadiusM,
  moved,
  offsetNedM,
  primeVerticalRadiusM,
  STANDARD_GRAVITY_MPS2,
  type Geodetic,
} from '../earth/wgs84.js';
import type { CompiledObservation } from '../kalman/compile-filter.js';
import { KalmanFilter } from '../kalman/filter.js';
import type { Quaternion } from '../math/rotation.js';
import { triple, ZERO3, type Vec3 } from '../math/vector.js';
import type { Platform } from '../model/platform.js';
import type { Aid, Epoch } from './epochs.js';
import type { AidOutcome } from './gnss-journal.js';
import { NED, type NavigationModel, type Node3 } from './navigation-space.js';
import type { Solution, Start } from './solution.js';

/** The local origin, and with it gravity, follows the aircraft this often. */
const STEPS_PER_ORIGIN = 25;
/** Squared Mahalanobis distance of an outlier: about one chance in a million for three components. */
const OUTLIER = 30;
/** A sensor that disagrees for this long is taken to be right, and the filter wrong. */
const PATIENCE_S = 6;
/** A receiver's position is off by its velocity's error over about this time. */
const STRAYING_S = 1;

const REOPENED: Record<string, readonly (readonly [state: string, variance: number])[]> = {
  position: NED.map((axis) => [`position ${axis}`, 1000 ** 2]),
  velocity: NED.flatMap((axis) => [
    [`velocity ${axis}`, 5 ** 2],
    [`attitude ${axis}`, axis === 'down' ? 0.3 ** 2 : 0.05 ** 2],
  ]),
  baro: [['baro bias', 100 ** 2]],
};

interface Status {
  origin: Geodetic;
  timeS: number;
  /** At the origin. */
  airDensityKgpm3: number;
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

  /** Of the centre of mass. */
  abstract solution(): Solution;

  /** `start` describes the point that the model's pose follows. */
  protected begin(platform: Platform, start: Start): void {
    this.platform = platform;
    this.kalman.reset(platform);
    this.place(start);
  }

  /** Sets the pose, whose rows of the covariance must be zero. */
  protected place(start: Start): void {
    const { kalman } = this;
    const { pose } = this.model;
    const { timeS, position } = start;
    this.status = {
      origin: position,
      timeS,
      airDensityKgpm3: 0,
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

  private moveOrigin(): void {
    const { kalman, status } = this;
    const { pose, space } = this.model;
    status.origin = moved(status.origin, this.vector(pose.positionNedM));
    this.setVector(pose.positionNedM, ZERO3);
    const { latitudeRad, heightM } = status.origin;
    const earthRate = earthRateNedRadps(latitudeRad);
    kalman.set(space.earth.rateNorthRadps, earthRate[0]);
    kalman.set(space.earth.rateDownRadps, earthRate[2]);
    kalman.set(space.earth.northCurvaturePerM, 1 / (meridianRadiusM(latitudeRad) + heightM));
    kalman.set(space.earth.eastCurvaturePerM, 1 / (primeVerticalRadiusM(latitudeRad) + heightM));
    kalman.set(space.earth.tanLatitude, Math.tan(latitudeRad));
    kalman.set(space.earth.gravityMps2, gravityMps2(latitudeRad, heightM));
    status.airDensityKgpm3 = airDensityKgpm3(heightM);
    kalman.set(space.earth.heightM, heightM);
  }

  protected predict({ timeS, stepS, imu }: Epoch): void {
    // By count, not by distance, so that the output is a smooth function of the settings.
    if (++this.status.steps % STEPS_PER_ORIGIN === 0) this.moveOrigin();
    this.status.timeS = timeS;
    const { space, pose } = this.model;
    const sunkM = this.kalman.get(pose.positionNedM[2]);
    this.kalman.set(
      space.earth.airDensityKgpm3,
      this.status.airDensityKgpm3 * (1 + sunkM / DENSITY_SCALE_HEIGHT_M),
    );
    if (imu.length > 0) {
      const loadMps2 = Math.sqrt(imu[0] ** 2 + imu[1] ** 2 + imu[2] ** 2) - STANDARD_GRAVITY_MPS2;
      this.kalman.set(space.motionSquared.accelerometer, loadMps2 ** 2);
      this.kalman.set(space.motionSquared.gyro, imu[3] ** 2 + imu[4] ** 2 + imu[5] ** 2);
    }
    this.kalman.predict(stepS);
  }

  /** Uses fixes only if they are stamped before `gnssUntilS`. */
  protected useAids({ timeS, aids }: Epoch, gnssUntilS: number, withPitot = true): void {
    const { kalman, status } = this;
    for (const aid of aids) {
      kalman.set(this.model.space.aid.ageS, timeS - aid.timeS);
      if ('fix' in aid) {
        if (aid.fix.timeS < gnssUntilS) this.useFix(aid);
      } else if (aid.kind === 'baro') this.use(aid, 'baro', [aid.value]);
      else if (withPitot) {
        const factor = aid.kind === 'indicatedAirspeed' ? trueFromIndicated(status.origin.heightM) : 1;
        this.use(aid, 'airspeed', [aid.value * factor]);
      }
    }
  }

  private useFix(aid: Extract<Aid, { fix: unknown }>): void {
    const { kalman, status } = this;
    const { fix } = aid;
    if (aid.displaced) return this.onAid?.(aid, 'rejected');
    const { gnss } = this.platform.sensors;
    const strainMps = (gnss.loadSigmaMpsPerG2 ?? 0) * aid.strainG2;
    const setNoise = (horizontal: number, vertical: number, strain: number): void => {
      kalman.set(this.model.space.aid.horizontalVariance, horizontal ** 2 + strain ** 2);
      kalman.set(this.model.space.aid.verticalVariance, vertical ** 2 + strain ** 2);
    };
    if (aid.kind === 'velocity') {
      setNoise(gnss.sigmaVelocityHorizontalMps, gnss.sigmaVelocityVerticalMps, strainMps);
      this.use(aid, 'velocity', fix.velocityNedMps as Vec3);
      return;
    }
    setNoise(
      Math.max(gnss.sigmaHorizontalM, fix.sigmaHorizontalM ?? 0),
      Math.max(gnss.sigmaVerticalM, fix.sigmaVerticalM ?? 0),
      strainMps * STRAYING_S,
    );
    if (this.use(aid, 'position', offsetNedM(status.origin, fix))) status.lastFixS = status.timeS;
  }

  /** False if the measurement is rejected, or the model lacks its sensor. */
  private use(aid: Aid, name: string, measured: readonly number[]): boolean {
    const { kalman } = this;
    const observation: CompiledObservation | undefined = this.model.compiled.observations.get(name);
    if (!observation) return false;
    const { rejectedSinceS, timeS } = this.status;
    const isOutlier =
      !(kalman.innovate(observation, measured) < OUTLIER) && (this.gatesGnss || !('fix' in aid));
    if (isOutlier) {
      rejectedSinceS[name] = Math.min(rejectedSinceS[name] ?? Infinity, timeS);
      if (timeS - rejectedSinceS[name] < PATIENCE_S || !(name in REOPENED)) {
        this.onAid?.(aid, 'rejected');
        return false;
      }
      for (const [state, variance] of REOPENED[name]) this.addVariance(state, variance);
      kalman.reinnovate(observation);
    }
    rejectedSinceS[name] = Infinity;
    kalman.absorb(observation, this.holding);
    this.onAid?.(aid, isOutlier ? 'reset' : 'used');
    return true;
  }
}
