import { z } from 'zod';
import { add, mul, sum, type Expr } from '../../math/expression.js';
import { add3, apply3, cross3, type Expr3 } from '../../math/expression-vector.js';
import { cross, dot, IDENTITY3, triple, ZERO3, type Vec3 } from '../../math/vector.js';
import type { Given } from '../../model/given.js';
import { readingFromBody, TRIADS, type Triad } from '../../model/imu-axes.js';
import { XYZ, type NavigationSpace } from '../../model/navigation-space.js';
import type { Imu, Platform, StateModes, TriadErrors } from '../../model/platform.js';
import { between, degrees, nonNegative, partialSection, positive, three } from '../../text/fields.js';
import { leverArm, MOUNTED_KEYS, TAPE_MEASURED, unlessOff, type Gate, type Sensor } from './sensor.js';

/** In the IMU's own axes. */
export interface ImuSample {
  readonly kind: 'imu';
  readonly timeS: number;
  readonly specificForceMps2: Vec3;
  readonly angularRateRadps: Vec3;
}

export const biasName = (triad: Triad, axis: number): string => `${triad} bias ${XYZ[axis]}`;
export const markovName = (triad: Triad, axis: number): string => `${triad} Gauss-Markov ${XYZ[axis]}`;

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

interface Excitation {
  /** At the centre of mass. */
  readonly specificForceBodyMps2: Expr3;
  readonly rateBodyRadps: Expr3;
  readonly spinUpBodyRadps2: Expr3;
  /** One over the time that a reading is a mean of. */
  readonly rateHz: Expr;
  /** What the surfaces' uncertain timing adds to the variance of an output. */
  readonly jitterVariance: (output: Expr) => Expr;
  /** For each of the six readings: a variance that is added while it is set aside. */
  readonly doubts: readonly Expr[];
}

/** In the VDM filter the IMU is an observation (equation 3.5.8). `errors` are the triads' slow errors. */
export function observeImu(space: NavigationSpace, excitation: Excitation, errors: readonly Expr3[]): void {
  const { specificForceBodyMps2, rateBodyRadps, spinUpBodyRadps2, rateHz, jitterVariance, doubts } =
    excitation;
  const armBodyM = leverArm(space, 'imu', false);
  const atImu = add3(
    specificForceBodyMps2,
    cross3(spinUpBodyRadps2, armBodyM),
    cross3(rateBodyRadps, cross3(rateBodyRadps, armBodyM)),
  );
  const [accelerometer, gyro] = TRIADS.map((triad, i): Expr3 => {
    const matrix = space.matrix(({ sensors }) => readingFromBody(sensors.imu, triad));
    return add3(apply3(matrix, [atImu, rateBodyRadps][i]), errors[i]);
  });
  const white = TRIADS.flatMap((triad) => triple((axis) => mul(rateHz, whiteVariance(space, triad, axis))));
  space.observe(
    'imu',
    [...accelerometer, ...gyro],
    white.map((variance, i) => sum([variance, doubts[i] ?? 0, i < 3 ? jitterVariance(accelerometer[i]) : 0])),
  );
}

/** Six readings are further than this from the model once in a million. They are used still, with a wider model error. */
export const IMU_GATE: Gate = { outlier: 38, tolerance: 6 };

const scaleMatrix = three(three(between(-2, 2))).refine(
  ([x, y, z]) => dot(x, cross(y, z)) > 0.1,
  'must be near the identity matrix: boresight_deg is the key that turns the axes',
);

const triadKeys = (unit: string): z.ZodType<Given<TriadErrors>> =>
  partialSection<Given<TriadErrors>>({
    whiteDensity: [`white_${unit}_per_sqrt_hz`, three(positive)],
    motionDensity: ['motion_share_per_sqrt_hz', nonNegative, 'White noise that grows with the motion.'],
    biasSigma: [`bias_sigma_${unit}`, nonNegative, 'At switch-on.'],
    randomWalkDensity: [`random_walk_${unit}_per_sqrt_s`, nonNegative],
    markovSigma: [`markov_sigma_${unit}`, nonNegative],
    markovTimeS: ['markov_time_s', positive],
    scaleMatrix: ['scale_matrix', scaleMatrix, 'Reading = this × truth.'],
  });

export const IMU: Sensor<Imu> = {
  label: 'IMU',
  defaults: {
    ...TAPE_MEASURED,
    boresightRad: ZERO3,
    accelerometer: {
      whiteDensity: [0.02, 0.02, 0.02],
      biasSigma: 0.2,
      randomWalkDensity: 5e-4,
      markovSigma: 5e-3,
      markovTimeS: 200,
      scaleMatrix: IDENTITY3,
    },
    gyro: {
      whiteDensity: [5e-4, 5e-4, 5e-4],
      biasSigma: 0.015,
      randomWalkDensity: 3e-5,
      markovSigma: 3e-4,
      markovTimeS: 200,
      scaleMatrix: IDENTITY3,
    },
  },
  fileKeys: {
    ...MOUNTED_KEYS,
    boresightRad: ['boresight_deg', three(degrees), "Roll, pitch and yaw of the IMU's axes in the body's."],
    accelerometer: ['accelerometer', triadKeys('mps2')],
    gyro: ['gyro', triadKeys('radps')],
  },
  effective: (imu, modes) => ({
    ...imu,
    ...unlessOff(modes.imuLeverArm, { leverArmBodyM: ZERO3 }),
    ...unlessOff(modes.imuBoresight, { boresightRad: ZERO3 }),
  }),
};
