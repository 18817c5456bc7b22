import type { Airframe, CoefficientMode, ProcessNoise, StateModes } from './platform.js';
import { isMotor, type ActuatorName } from './terms.js';

// What stands where a file is silent: light turbulence, and ordinary servos. Calibration starts from these.

export const DEFAULT_PROCESS_NOISE: ProcessNoise = {
  windDriftHorizontal: 0.04,
  windDriftVertical: 0.01,
  gustHorizontalMps: 0.5,
  gustVerticalMps: 0.3,
  gustTimeS: 4,
  gustRollOffS: 0.2,
  gustGradientShare: [0, 0],
  forceBodyMps2: [0.05, 0.05, 0.1],
  forceTimeS: 1,
  momentBodyRadps2: [0.3, 0.2, 0.1],
  momentTimeS: 0.5,
  momentWhiteDensity: [0.03, 0.02, 0.01],
  surfaceJitterS: 0.003,
};

/** What the slow wind is expected to be like, before any flight. */
export const USUAL_SLOW_WIND = { slowGustMps: 0.5, windDriftHorizontal: 0.02 };
/** Near the ground, the largest eddies are some 500 m long. */
export const SLOW_GUST_TIME_S = 30;
/** A wind of 5 m/s that grows with the seventh root of the height has this shear at 70 m. */
export const WIND_SHEAR_PER_S = 0.01;

/** About as long as a small aircraft stays in one thermal, or on one side of a hill. */
export const VERTICAL_WIND_TIME_S = 30;

/** Eddies are flown through, and an error of a coefficient acts with the dynamic pressure. */
export const DEFAULT_SPEED_EXPONENTS = [1, 2] as const;

export const DEFAULT_STATES: StateModes = {
  actuatorLag: 'estimate',
  // A surface's scale and shift cannot be told from its control power and the trim term.
  actuatorScale: 'fixed',
  actuatorShift: 'fixed',
  imuRandomWalk: 'estimate',
  // Over minutes, a random walk stands in for a slow Gauss-Markov error (thesis, section 4.3.1).
  imuGaussMarkov: 'off',
  baroBias: 'estimate',
  baroScale: 'estimate',
  airspeedBias: 'estimate',
  airspeedScale: 'estimate',
  imuLeverArm: 'fixed',
  gnssLeverArm: 'estimate',
  baroLeverArm: 'fixed',
  airspeedLeverArm: 'fixed',
  imuBoresight: 'fixed',
  airspeedBoresight: 'fixed',
};

export const DEFAULT_COEFFICIENT_MODE: CoefficientMode = 'hold-in-outage';

export const defaultTimeConstantS = (actuator: ActuatorName): number => (isMotor(actuator) ? 0.2 : 0.02);

/** The thesis's 10%, for a coefficient that is given without a σ. */
export const defaultCoefficientSigma = (value: number): number => 0.1 * Math.abs(value);

/** The σ of each guessed moment of inertia, as a share of it. The aircraft below scatter by about this much. */
export const INERTIA_GUESS_SHARE = 0.4;

/**
 * From the published figures of the Aerosonde, Ultra Stick 25e and 120, Rascal 110, Zagi and Skywalker X8. The lighter
 * an aircraft is for its size, the more of its mass is in the wing and the tail, and so far from its centre.
 */
export function guessInertiaKgm2(
  airframe: Pick<Airframe, 'layout' | 'massKg' | 'wingSpanM' | 'wingAreaM2' | 'meanChordM'>,
): Airframe['inertiaKgm2'] {
  const { layout, massKg, wingSpanM, wingAreaM2, meanChordM } = airframe;
  const cubicLoadingKgpm3 = massKg / wingAreaM2 ** 1.5;
  const gyrationM = (0.28 * wingSpanM) / cubicLoadingKgpm3 ** 0.25;
  const xx = massKg * gyrationM ** 2;
  const yy = massKg * (layout === 'flying-wing' ? 0.6 * meanChordM : 1.05 * gyrationM) ** 2;
  // A nearly flat body has zz just under xx + yy.
  return { xx, yy, zz: 0.94 * (xx + yy), xz: 0 };
}
