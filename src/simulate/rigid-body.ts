import { airDensityKgpm3 } from '../earth/atmosphere.js';
import {
  EARTH_RATE_RADPS,
  gravityMps2,
  meridianRadiusM,
  primeVerticalRadiusM,
  type Geodetic,
} from '../earth/wgs84.js';
import { wrapped, type Quaternion } from '../math/rotation.js';
import type { Vec3 } from '../math/vector.js';

export interface BodyState {
  readonly position: Geodetic;
  readonly velocityNedMps: Vec3;
  readonly nedFromBody: Quaternion;
  /** Against the stars, as a gyro sees it. */
  readonly rateBodyRadps: Vec3;
}

type Slots3 = [number, number, number];

// Where each part of the state begins in the flat vector.
const [POSITION, VELOCITY, ATTITUDE, RATE, SIZE] = [0, 3, 6, 10, 13];
const STAGE_SHARES = [0, 0.5, 0.5, 1];
const STAGE_WEIGHTS = [1 / 6, 1 / 3, 1 / 3, 1 / 6];

export const slots3 = (): Slots3 => [NaN, NaN, NaN];

/** A body over the rotating WGS-84 Earth. It works in place, since a flight takes some 150 000 evaluations. */
export class RigidBody {
  /** Set by whoever drives the body, whenever it is asked to `act`. */
  readonly specificForceBodyMps2 = slots3();
  readonly angularAccelerationBodyRadps2 = slots3();
  /** The rate against the local horizon, which is what the air feels. */
  readonly localRateBodyRadps = slots3();

  // These change too slowly to matter within one step.
  airDensityKgpm3 = NaN;
  /** Gravity, with the Coriolis and transport terms. */
  readonly freeFallNedMps2 = slots3();
  private readonly frameRateNedRadps = slots3();
  private metresPerLatitude = NaN;
  private metresPerLongitude = NaN;

  private readonly start: Float64Array;
  private readonly stageState = new Float64Array(SIZE);
  private readonly rates = new Float64Array(SIZE);
  private readonly meanRates = new Float64Array(SIZE);
  /** Of the Runge-Kutta stage's state, by rows. */
  private readonly nedFromBody = new Float64Array(9);

  constructor({ position, velocityNedMps, nedFromBody, rateBodyRadps }: BodyState) {
    const place = [position.latitudeRad, position.longitudeRad, position.heightM];
    this.start = Float64Array.from([...place, ...velocityNedMps, ...nedFromBody, ...rateBodyRadps]);
  }

  get state(): BodyState {
    const x = this.start;
    return {
      position: {
        latitudeRad: x[POSITION],
        longitudeRad: wrapped(x[POSITION + 1]),
        heightM: x[POSITION + 2],
      },
      velocityNedMps: [x[VELOCITY], x[VELOCITY + 1], x[VELOCITY + 2]],
      nedFromBody: [x[ATTITUDE], x[ATTITUDE + 1], x[ATTITUDE + 2], x[ATTITUDE + 3]],
      rateBodyRadps: [x[RATE], x[RATE + 1], x[RATE + 2]],
    };
  }

  /** While acting: one component of the velocity over the ground. */
  velocityNedMps(axis: number): number {
    return this.stageState[VELOCITY + axis];
  }

  /** While acting: a vector's body components. */
  toBody(ned: Vec3, into: Slots3): void {
    const m = this.nedFromBody;
    for (let axis = 0; axis < 3; axis++)
      into[axis] = m[axis] * ned[0] + m[3 + axis] * ned[1] + m[6 + axis] * ned[2];
  }

  /** One classical Runge-Kutta step. `act` is told the share of the step at which it is to set the accelerations. */
  step(stepS: number, act: (share: number) => void): void {
    const { start, stageState, rates, meanRates } = this;
    this.updateSurroundings();
    rates.fill(0);
    meanRates.fill(0);
    for (let stage = 0; stage < 4; stage++) {
      for (let i = 0; i < SIZE; i++) stageState[i] = start[i] + STAGE_SHARES[stage] * stepS * rates[i];
      this.updateAttitude(stageState);
      act(STAGE_SHARES[stage]);
      this.updateRates();
      for (let i = 0; i < SIZE; i++) meanRates[i] += STAGE_WEIGHTS[stage] * rates[i];
    }
    for (let i = 0; i < SIZE; i++) start[i] += stepS * meanRates[i];
    this.updateAttitude(start);
  }

  private updateSurroundings(): void {
    const { start, frameRateNedRadps: frame, freeFallNedMps2: fall } = this;
    const latitudeRad = start[POSITION];
    const heightM = start[POSITION + 2];
    const [north, east, down] = this.state.velocityNedMps;
    const cosine = Math.cos(latitudeRad);
    const sine = Math.sin(latitudeRad);
    this.airDensityKgpm3 = airDensityKgpm3(heightM);
    this.metresPerLatitude = meridianRadiusM(latitudeRad) + heightM;
    this.metresPerLongitude = (primeVerticalRadiusM(latitudeRad) + heightM) * cosine;
    const aboutPoleRadps = EARTH_RATE_RADPS + east / this.metresPerLongitude;
    frame[0] = aboutPoleRadps * cosine;
    frame[1] = -north / this.metresPerLatitude;
    frame[2] = -aboutPoleRadps * sine;
    // The Earth's rate counts twice in the Coriolis term.
    const aboutNorth = frame[0] + EARTH_RATE_RADPS * cosine;
    const aboutDown = frame[2] - EARTH_RATE_RADPS * sine;
    fall[0] = aboutDown * east - frame[1] * down;
    fall[1] = aboutNorth * down - aboutDown * north;
    fall[2] = gravityMps2(latitudeRad, heightM) + frame[1] * north - aboutNorth * east;
  }

  private updateAttitude(state: Float64Array): void {
    const { nedFromBody: m, localRateBodyRadps: local } = this;
    let squared = 0;
    for (let i = ATTITUDE; i < RATE; i++) squared += state[i] * state[i];
    const w = (state[ATTITUDE] /= Math.sqrt(squared));
    const x = (state[ATTITUDE + 1] /= Math.sqrt(squared));
    const y = (state[ATTITUDE + 2] /= Math.sqrt(squared));
    const z = (state[ATTITUDE + 3] /= Math.sqrt(squared));
    m[0] = 1 - 2 * (y * y + z * z);
    m[1] = 2 * (x * y - w * z);
    m[2] = 2 * (x * z + w * y);
    m[3] = 2 * (x * y + w * z);
    m[4] = 1 - 2 * (x * x + z * z);
    m[5] = 2 * (y * z - w * x);
    m[6] = 2 * (x * z - w * y);
    m[7] = 2 * (y * z + w * x);
    m[8] = 1 - 2 * (x * x + y * y);
    this.toBody(this.frameRateNedRadps, local);
    for (let axis = 0; axis < 3; axis++) local[axis] = state[RATE + axis] - local[axis];
  }

  private updateRates(): void {
    const {
      stageState,
      rates,
      nedFromBody: m,
      specificForceBodyMps2: force,
      localRateBodyRadps: local,
    } = this;
    rates[POSITION] = stageState[VELOCITY] / this.metresPerLatitude;
    rates[POSITION + 1] = stageState[VELOCITY + 1] / this.metresPerLongitude;
    rates[POSITION + 2] = -stageState[VELOCITY + 2];
    rates[ATTITUDE] = 0;
    for (let axis = 0; axis < 3; axis++) {
      const next = (axis + 1) % 3;
      const last = (axis + 2) % 3;
      rates[VELOCITY + axis] =
        m[3 * axis] * force[0] +
        m[3 * axis + 1] * force[1] +
        m[3 * axis + 2] * force[2] +
        this.freeFallNedMps2[axis];
      rates[RATE + axis] = this.angularAccelerationBodyRadps2[axis];
      // Half the product of the attitude and the rate, as quaternions.
      rates[ATTITUDE] -= (stageState[ATTITUDE + 1 + axis] * local[axis]) / 2;
      rates[ATTITUDE + 1 + axis] =
        (stageState[ATTITUDE] * local[axis] +
          stageState[ATTITUDE + 1 + next] * local[last] -
          stageState[ATTITUDE + 1 + last] * local[next]) /
        2;
    }
  }
}
