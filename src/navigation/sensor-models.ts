import { add, mul, square, sub, sum, type Expr } from '../math/expression.js';
import { add3, cross3, dot3, scale3, sub3, type Expr3 } from '../math/expression-vector.js';
import { triple } from '../math/vector.js';
import type { Triad } from '../model/imu-axes.js';
import type { Platform, StateModes } from '../model/platform.js';
import { toNed, XYZ, type NavigationSpace, type Pose } from './navigation-space.js';

// The observation models of the thesis's section 3.5, shared by the INS and the VDM.

/** How far a receiver's delay may be from its starting value, and its velocity's from its position's. */
export const GNSS_DELAY_SIGMA_S = 0.15;
const GNSS_VELOCITY_LAG_SIGMA_S = 0.1;

export interface Motion {
  readonly pose: Pose;
  /** Of the point that the pose follows, from the centre of mass. */
  readonly pointBodyM: Expr3;
  readonly rateBodyRadps: Expr3;
  readonly accelerationNedMps2: Expr3;
}

export const biasName = (triad: Triad, axis: number): string => `${triad} bias ${XYZ[axis]}`;
export const markovName = (triad: Triad, axis: number): string => `${triad} Gauss-Markov ${XYZ[axis]}`;
export const leverArmName = (sensor: string, axis: number): string => `${sensor} lever-arm ${XYZ[axis]}`;

/** A triad's slow errors. Those that are `fixed` are slots, which the caller fills from an INS solution. */
export function triadError(space: NavigationSpace, triad: Triad, modes: StateModes): Expr3 {
  const errors = (platform: Platform): Platform['sensors']['imu'][Triad] => platform.sensors.imu[triad];
  const walkVariance = space.constant((platform) => errors(platform).randomWalkDensity ** 2);
  const walk = (axis: number): Expr =>
    space.quantity(
      biasName(triad, axis),
      modes.imuRandomWalk === 'estimate',
      (platform) => ({ value: 0, sigma: errors(platform).biasSigma }),
      walkVariance,
    );
  const markov = (axis: number): Expr =>
    modes.imuGaussMarkov === 'estimate'
      ? space.markov(markovName(triad, axis), (platform) => [
          errors(platform).markovSigma,
          errors(platform).markovTimeS,
        ])
      : space.quantity(markovName(triad, axis), false, () => ({ value: 0, sigma: 0 }));
  return triple((axis) =>
    add(modes.imuRandomWalk === 'off' ? 0 : walk(axis), modes.imuGaussMarkov === 'off' ? 0 : markov(axis)),
  );
}

/** The spectral density of one axis's white noise. */
export function whiteVariance(space: NavigationSpace, triad: Triad, axis: number): Expr {
  const steady = space.constant(({ sensors }) => sensors.imu[triad].whiteDensity[axis] ** 2);
  const share = space.constant(({ sensors }) => (sensors.imu[triad].motionDensity ?? 0) ** 2);
  return add(steady, mul(share, space.motionSquared[triad]));
}

export const leverArm = (
  space: NavigationSpace,
  sensor: keyof Platform['sensors'],
  estimated: boolean,
): Expr3 =>
  triple((axis) =>
    space.quantity(leverArmName(sensor, axis), estimated, ({ sensors }) => ({
      value: sensors[sensor].leverArmBodyM[axis],
      sigma: sensors[sensor].leverArmSigmaM[axis],
    })),
  );

/** Position and velocity at their own instants. With `timing`, errors in the platform's delays are states. */
export function observeGnss(
  space: NavigationSpace,
  motion: Motion,
  estimate: { leverArm: boolean; timing: boolean },
): void {
  const { pose, pointBodyM, rateBodyRadps, accelerationNedMps2 } = motion;
  const armBodyM = sub3(leverArm(space, 'gnss', estimate.leverArm), pointBodyM);
  const timing = (name: string, sigma: number): Expr =>
    space.quantity(name, estimate.timing, () => ({ value: 0, sigma }));
  const positionAgeS = add(space.aid.ageS, timing('gnss delay', GNSS_DELAY_SIGMA_S));
  const velocityAgeS = add(positionAgeS, timing('gnss velocity lag', GNSS_VELOCITY_LAG_SIGMA_S));
  const frozen = (vector: Expr3): Expr3 => triple((axis) => space.freeze(vector[axis]));
  const acceleration = frozen(accelerationNedMps2);
  const antennaVelocity = add3(pose.velocityNedMps, toNed(pose, cross3(frozen(rateBodyRadps), armBodyM)));
  const travelled = sub3(
    scale3(frozen(antennaVelocity), positionAgeS),
    scale3(acceleration, mul(0.5, square(positionAgeS))),
  );
  const { horizontalVariance, verticalVariance } = space.aid;
  const variances = [horizontalVariance, horizontalVariance, verticalVariance];
  space.observe('position', sub3(add3(pose.positionNedM, toNed(pose, armBodyM)), travelled), variances);
  space.observe('velocity', sub3(antennaVelocity, scale3(acceleration, velocityAgeS)), variances);
}

function observeAirSensor(
  space: NavigationSpace,
  sensor: 'baro' | 'airspeed',
  truth: Expr,
  modes: StateModes,
): void {
  const bias = space.quantity(
    `${sensor} bias`,
    modes[`${sensor}Bias`] === 'estimate',
    ({ sensors }) => ({ value: sensors[sensor].bias, sigma: sensors[sensor].biasSigma }),
    space.constant(({ sensors }) => sensors[sensor].biasDriftDensity ** 2),
  );
  const scale = space.quantity(`${sensor} scale`, modes[`${sensor}Scale`] === 'estimate', ({ sensors }) => ({
    value: sensors[sensor].scale,
    sigma: sensors[sensor].scaleSigma,
  }));
  space.observe(
    sensor,
    [add(mul(scale, truth), bias)],
    [space.constant(({ sensors }) => sensors[sensor].noiseSigma ** 2)],
  );
}

export function observeBaro(
  space: NavigationSpace,
  motion: Motion,
  modes: StateModes,
  estimateLeverArm: boolean,
): void {
  const { pose, pointBodyM } = motion;
  const armNedM = toNed(pose, sub3(leverArm(space, 'baro', estimateLeverArm), pointBodyM));
  const sunkSinceM = mul(space.freeze(pose.velocityNedMps[2]), space.aid.ageS);
  // Equation 3.5.14 adds the arm's down component to a height; it must be subtracted.
  const heightM = sub(add(space.earth.heightM, sunkSinceM), sum([pose.positionNedM[2], armNedM[2]]));
  const passingM = space.markov('baro Gauss-Markov', ({ sensors }) => [
    sensors.baro.markovSigmaM,
    sensors.baro.markovTimeS,
  ]);
  observeAirSensor(space, 'baro', add(heightM, passingM), modes);
}

export function observePitot(
  space: NavigationSpace,
  motion: Motion,
  airVelocityBodyMps: Expr3,
  modes: StateModes,
): void {
  const tubeBody = space.vector(({ sensors }) => {
    const [azimuthRad, elevationRad] = sensors.airspeed.boresightRad;
    const level = Math.cos(elevationRad);
    return [level * Math.cos(azimuthRad), level * Math.sin(azimuthRad), Math.sin(elevationRad)];
  });
  const atInlet = add3(airVelocityBodyMps, cross3(motion.rateBodyRadps, leverArm(space, 'airspeed', false)));
  observeAirSensor(space, 'airspeed', dot3(atInlet, tubeBody), modes);
}
