import { airDensityKgpm3 } from '../earth/atmosphere.js';
import {
  earthRateNedRadps,
  gravityMps2,
  meridianRadiusM,
  primeVerticalRadiusM,
  type Geodetic,
} from '../earth/wgs84.js';
import { compose, inverse, normalised, rotate, wrapped, type Quaternion } from '../math/rotation.js';
import { cross, minus, plus, scaled, ZERO3, type Vec3 } from '../math/vector.js';

export interface BodyState {
  readonly position: Geodetic;
  readonly velocityNedMps: Vec3;
  readonly nedFromBody: Quaternion;
  /** Against the stars, as a gyro sees it. */
  readonly rateBodyRadps: Vec3;
}

/** What changes too slowly to matter within one step. */
export interface Surroundings {
  readonly airDensityKgpm3: number;
  readonly metresPerLatitude: number;
  readonly metresPerLongitude: number;
  /** The turning of the north-east-down axes: the Earth's rate plus the transport rate. */
  readonly frameRateNedRadps: Vec3;
  /** Gravity, with the Coriolis and transport terms. */
  readonly freeFallNedMps2: Vec3;
}

export interface Accelerations {
  readonly specificForceBodyMps2: Vec3;
  readonly angularBodyRadps2: Vec3;
}

export function surroundingsOf({
  position: { latitudeRad, heightM },
  velocityNedMps,
}: BodyState): Surroundings {
  const northRadiusM = meridianRadiusM(latitudeRad) + heightM;
  const eastRadiusM = primeVerticalRadiusM(latitudeRad) + heightM;
  const earthRadps = earthRateNedRadps(latitudeRad);
  const frameRateNedRadps = plus(earthRadps, [
    velocityNedMps[1] / eastRadiusM,
    -velocityNedMps[0] / northRadiusM,
    (-velocityNedMps[1] * Math.tan(latitudeRad)) / eastRadiusM,
  ]);
  return {
    airDensityKgpm3: airDensityKgpm3(heightM),
    metresPerLatitude: northRadiusM,
    metresPerLongitude: eastRadiusM * Math.cos(latitudeRad),
    frameRateNedRadps,
    freeFallNedMps2: minus(
      [0, 0, gravityMps2(latitudeRad, heightM)],
      cross(plus(earthRadps, frameRateNedRadps), velocityNedMps),
    ),
  };
}

/** The body's rate against the local horizon, which is what the air feels. */
export const localRateBodyRadps = (state: BodyState, around: Surroundings): Vec3 =>
  minus(state.rateBodyRadps, rotate(inverse(state.nedFromBody), around.frameRateNedRadps));

/** What holds the attitude and gives an acceleration over the ground: a launch rail, or the ground itself. */
export const carried = (
  state: BodyState,
  around: Surroundings,
  accelerationNedMps2: Vec3,
): Accelerations => ({
  specificForceBodyMps2: rotate(
    inverse(state.nedFromBody),
    minus(accelerationNedMps2, around.freeFallNedMps2),
  ),
  angularBodyRadps2: ZERO3,
});

// Position, velocity, attitude and rate: 3 + 3 + 4 + 3 numbers.
const SIZE = 13;

function writeRates(into: Float64Array, state: BodyState, around: Surroundings, acting: Accelerations): void {
  const acceleration = rotate(state.nedFromBody, acting.specificForceBodyMps2);
  const halfRate = scaled(localRateBodyRadps(state, around), 0.5);
  const turning = compose(state.nedFromBody, [0, halfRate[0], halfRate[1], halfRate[2]]);
  into[0] = state.velocityNedMps[0] / around.metresPerLatitude;
  into[1] = state.velocityNedMps[1] / around.metresPerLongitude;
  into[2] = -state.velocityNedMps[2];
  for (let axis = 0; axis < 3; axis++) {
    into[3 + axis] = acceleration[axis] + around.freeFallNedMps2[axis];
    into[10 + axis] = acting.angularBodyRadps2[axis];
  }
  for (let part = 0; part < 4; part++) into[6 + part] = turning[part];
}

function advanced(state: BodyState, rates: Float64Array, byS: number): BodyState {
  const { position, velocityNedMps: v, nedFromBody: q, rateBodyRadps: w } = state;
  return {
    position: {
      latitudeRad: position.latitudeRad + byS * rates[0],
      longitudeRad: wrapped(position.longitudeRad + byS * rates[1]),
      heightM: position.heightM + byS * rates[2],
    },
    velocityNedMps: [v[0] + byS * rates[3], v[1] + byS * rates[4], v[2] + byS * rates[5]],
    nedFromBody: normalised([
      q[0] + byS * rates[6],
      q[1] + byS * rates[7],
      q[2] + byS * rates[8],
      q[3] + byS * rates[9],
    ]),
    rateBodyRadps: [w[0] + byS * rates[10], w[1] + byS * rates[11], w[2] + byS * rates[12]],
  };
}

const [stageRates, meanRates] = [new Float64Array(SIZE), new Float64Array(SIZE)];
const STAGE_SHARES = [0, 0.5, 0.5, 1];
const STAGE_WEIGHTS = [1 / 6, 1 / 3, 1 / 3, 1 / 6];

/** One classical Runge-Kutta step. `first` acts at its start; `acting` gives the rest, at a share of the step. */
export function stepped(
  state: BodyState,
  around: Surroundings,
  stepS: number,
  first: Accelerations,
  acting: (state: BodyState, around: Surroundings, share: number) => Accelerations,
): BodyState {
  meanRates.fill(0);
  for (let stage = 0; stage < 4; stage++) {
    const share = STAGE_SHARES[stage];
    const trial = stage === 0 ? state : advanced(state, stageRates, share * stepS);
    writeRates(stageRates, trial, around, stage === 0 ? first : acting(trial, around, share));
    for (let i = 0; i < SIZE; i++) meanRates[i] += STAGE_WEIGHTS[stage] * stageRates[i];
  }
  return advanced(state, meanRates, stepS);
}
