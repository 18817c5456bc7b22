import { offsetNedM, type Geodetic } from '../../earth/wgs84.js';
import { add, mul, square, type Expr } from '../../math/expression.js';
import { add3, cross3, scale3, sub3, type Expr3 } from '../../math/expression-vector.js';
import { clamp, triple, ZERO3, type Vec3 } from '../../math/vector.js';
import { NED, toNed, type NavigationSpace } from '../../model/navigation-space.js';
import type { Gnss } from '../../model/platform.js';
import { between, nonNegative, positive } from '../../text/fields.js';
import { leverArm, MOUNTED_KEYS, LENIENT, unlessOff, type Gate, type Motion, type Sensor } from './sensor.js';

/** How far a receiver's delay may be from its starting value, and its velocity's from its position's. */
export const GNSS_DELAY_SIGMA_S = 0.15;
const GNSS_VELOCITY_LAG_SIGMA_S = 0.1;
/** A receiver's position is off by its velocity's error over about this time. */
const STRAYING_S = 1;
/** Multipath and the satellites' geometry change over about this time. */
const SLOW_ERROR_TIME_S = 20;
/** Of a fix's stated σ: what is taken to be white, however smoothly the fixes follow each other. */
const LEAST_WHITE_SHARE = 0.5;

/** A three-dimensional fix of the antenna, under the stamp with which the calibration flights were logged. */
export interface GnssSample extends Geodetic {
  readonly kind: 'gnss';
  readonly timeS: number;
  readonly velocityNedMps?: Vec3;
  readonly sigmaHorizontalM?: number;
  readonly sigmaVerticalM?: number;
  /** Where the vertical velocity is not the receiver's own, and so is only this good. */
  readonly sigmaClimbMps?: number;
  /** For a fix of a second receiver: from the platform's antenna to its own. */
  readonly antennaShiftBodyM?: Vec3;
}

export interface GnssAid {
  readonly kind: 'position' | 'velocity';
  readonly fix: GnssSample;
  /** Whether the receiver has jumped off its track. */
  readonly displaced: boolean;
  /** The recent mean square of the load beyond 1 g. */
  readonly strainG2: number;
}

/** Position and velocity at their own instants (equation 3.5.13). With `timing`, errors in the platform's delays are states. */
export function observeGnss(
  space: NavigationSpace,
  motion: Motion,
  estimate: { leverArm: boolean; timing: boolean; slowError: boolean },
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
  const slowErrorNedM = triple((axis): Expr =>
    estimate.slowError
      ? space.markov(`gnss error ${NED[axis]}`, ({ sensors: { gnss } }) => [
          axis < 2 ? gnss.sigmaHorizontalM : gnss.sigmaVerticalM,
          SLOW_ERROR_TIME_S,
        ])
      : 0,
  );
  space.observe(
    'position',
    sub3(add3(pose.positionNedM, toNed(pose, armBodyM), slowErrorNedM), travelled),
    variances,
  );
  space.observe('velocity', sub3(antennaVelocity, scale3(acceleration, velocityAgeS)), variances);
}

/**
 * A fix's position from `origin`, or its velocity, with the variances of one horizontal axis and of the vertical.
 * Where the slow error is a state, `scatterM2` tells how much of a position's error is white.
 */
export function measureFix(
  { kind, fix, strainG2 }: GnssAid,
  gnss: Gnss,
  origin: Geodetic,
  scatterM2: readonly number[] = [Infinity, Infinity],
): { measured: Vec3; horizontalVariance: number; verticalVariance: number } {
  const strainMps = (gnss.loadSigmaMpsPerG2 ?? 0) * strainG2;
  if (kind === 'velocity')
    return {
      measured: fix.velocityNedMps as Vec3,
      horizontalVariance: gnss.sigmaVelocityHorizontalMps ** 2 + strainMps ** 2,
      verticalVariance: (fix.sigmaClimbMps ?? gnss.sigmaVelocityVerticalMps) ** 2 + strainMps ** 2,
    };
  const strainM = strainMps * STRAYING_S;
  const [horizontalVariance, verticalVariance] = (['sigmaHorizontalM', 'sigmaVerticalM'] as const).map(
    (key, i) => {
      const statedM2 = Math.max(gnss[key], fix[key] ?? 0) ** 2;
      // What the receiver states beyond its usual σ is not in the slow state.
      const leastM2 = statedM2 - (1 - LEAST_WHITE_SHARE ** 2) * gnss[key] ** 2;
      return clamp(2 * scatterM2[i], leastM2, statedM2) + strainM ** 2;
    },
  );
  return { measured: offsetNedM(origin, fix), horizontalVariance, verticalVariance };
}

export const GNSS_GATES: Record<GnssAid['kind'], Gate> = {
  position: { ...LENIENT, reopens: NED.map((axis) => [`position ${axis}`, 1000 ** 2]) },
  velocity: {
    ...LENIENT,
    reopens: NED.flatMap((axis) => [
      [`velocity ${axis}`, 5 ** 2],
      [`attitude ${axis}`, axis === 'down' ? 0.3 ** 2 : 0.05 ** 2],
    ]),
  },
};

export const GNSS: Sensor<Gnss> = {
  label: 'GNSS antenna',
  defaults: {
    leverArmBodyM: ZERO3,
    // An antenna's phase centre need not lie inside its housing.
    leverArmSigmaM: [0.15, 0.15, 0.15],
    delayS: 0,
    velocityLagS: 0,
    sigmaHorizontalM: 1.5,
    sigmaVerticalM: 3,
    sigmaVelocityHorizontalMps: 0.1,
    sigmaVelocityVerticalMps: 0.15,
  },
  fileKeys: {
    ...MOUNTED_KEYS,
    delayS: ['delay_s', between(-60, 60), 'A fix stamped t gives the position at t - delay.'],
    velocityLagS: ['velocity_lag_s', between(-5, 5), "How much older than its position a fix's velocity is."],
    sigmaHorizontalM: ['sigma_horizontal_m', positive, 'For fixes that carry no accuracy of their own.'],
    sigmaVerticalM: ['sigma_vertical_m', positive],
    sigmaVelocityHorizontalMps: ['sigma_velocity_horizontal_mps', positive],
    sigmaVelocityVerticalMps: ['sigma_velocity_vertical_mps', positive],
    loadSigmaMpsPerG2: ['load_sigma_mps_per_g2', nonNegative, 'What a hard manoeuvre adds to the error.'],
  },
  effective: (gnss, modes) => ({ ...gnss, ...unlessOff(modes.gnssLeverArm, { leverArmBodyM: ZERO3 }) }),
};
