import type { LoggerSettings } from '../flight/flight.js';
import type { Mat3, Vec3 } from '../math/vector.js';
import { CONTROLS, type ByActuator, type Layout, type LiftDeviceName } from './terms.js';

export interface Airframe {
  readonly layout: Layout;
  readonly massKg: number;
  readonly wingSpanM: number;
  readonly wingAreaM2: number;
  readonly meanChordM: number;
  /** Of each propeller; 0 on a glider. */
  readonly propellerDiameterM: number;
  /** `xz` is the integral of x·z dm, so the inertia matrix holds its negative. */
  readonly inertiaKgm2: {
    readonly xx: number;
    readonly yy: number;
    readonly zz: number;
    readonly xz: number;
  };
  /** Moment coefficients scale with the inertia, so a guess must be declared. */
  readonly inertiaIsGuess: boolean;
}

/** The least and the most that a file, an option or a form accepts. */
export const AIRFRAME_LIMITS = {
  massKg: [0.01, 500],
  wingSpanM: [0.1, 30],
  wingAreaM2: [0.005, 50],
  meanChordM: [0.02, 5],
  propellerDiameterM: [0.02, 3],
} as const;

/** The propeller turns at `pivotRadps` × (the map's result / `pivotRadps`) to the power of `exponent`. */
export interface SpeedCurve {
  readonly exponent: number;
  readonly pivotRadps: number;
}

/** The propeller's speed goes with (a logged voltage / `fullV`) to the power of `exponent`. */
export interface Supply {
  readonly channel: string;
  readonly fullV: number;
  readonly exponent: number;
}

/** The propeller loses `share` of its speed evenly over its first `overS` of running, as the battery empties. */
export interface Sag {
  readonly share: number;
  readonly overS: number;
}

/** Follows Σ weight × channel + shift, late by `delayS`, through a first-order lag. */
export interface Actuator {
  /** A propeller's result is in rad/s, a control's runs from -1 to 1, and a flap's or a spoiler's from 0 to 1. */
  readonly channels: Readonly<Record<string, number>>;
  readonly shift: number;
  readonly timeConstantS: number;
  /** Negative where commands are logged later than they act. */
  readonly delayS: number;
  /** Of a surface: how far its servos can turn back before it follows. Absent means none, here and below. */
  readonly backlash?: number;
  readonly rateLimitPerS?: number;
  /** A surface's angle at a deflection of 1. It only serves to give the two figures above in degrees. */
  readonly throwRad?: number;
  /** Of a motor: from the centre of mass. Absent means there. */
  readonly positionBodyM?: Vec3;
  /** Of its thrust, with any length. Absent means forward. */
  readonly directionBody?: Vec3;
  /** Seen from behind. */
  readonly rotation?: 'cw' | 'ccw';
  /** Its thrust over that which the coefficients give. Absent means 1. */
  readonly thrustScale?: number;
  readonly curve?: SpeedCurve;
  readonly supply?: Supply;
  readonly sag?: Sag;
}

export type Actuators = ByActuator<Actuator>;

export const COEFFICIENT_STATUSES = ['identified', 'weak', 'prior', 'bound'] as const;

export interface Coefficient {
  readonly name: string;
  readonly value: number;
  /** Zero holds the coefficient fixed. */
  readonly sigma: number;
  /** Where `sigma` includes the error of a guessed inertia: the σ without it, which is all that navigation feels. */
  readonly sigmaGivenInertia?: number;
  readonly status: (typeof COEFFICIENT_STATUSES)[number];
}

export interface Mounted {
  /** From the centre of mass to the sensor. */
  readonly leverArmBodyM: Vec3;
  readonly leverArmSigmaM: Vec3;
}

/** Errors of three accelerometers (unit: m/s²) or three gyros (unit: rad/s). */
export interface TriadErrors {
  /** Unit per √Hz, along the IMU's axes. */
  readonly whiteDensity: Vec3;
  /** White noise as a share of the motion, per √Hz: scale errors, and what falls between samples. Absent means none. */
  readonly motionDensity?: number;
  /** Spread of the bias at switch-on. */
  readonly biasSigma: number;
  /** Unit per √s. */
  readonly randomWalkDensity: number;
  readonly markovSigma: number;
  readonly markovTimeS: number;
  /** Known scale and non-orthogonality, I + N + S of equation 3.5.8: the sensor reads this times the truth. */
  readonly scaleMatrix: Mat3;
}

export interface Imu extends Mounted {
  /** Roll, pitch and yaw of the IMU's axes in the body's; any size. `fromEuler` gives body-from-IMU. */
  readonly boresightRad: Vec3;
  readonly accelerometer: TriadErrors;
  readonly gyro: TriadErrors;
}

/** The on-board receiver. */
export interface Gnss extends Mounted {
  /** A fix stamped t gives the position at t - delay. */
  readonly delayS: number;
  /** How much older than its position a fix's velocity is. */
  readonly velocityLagS: number;
  /** For fixes that carry no accuracy of their own. Horizontal figures are for each axis. */
  readonly sigmaHorizontalM: number;
  readonly sigmaVerticalM: number;
  readonly sigmaVelocityHorizontalMps: number;
  readonly sigmaVelocityVerticalMps: number;
  /** A receiver loses track under load: its velocity's σ gains this for each g² beyond 1 g. Absent means none. */
  readonly loadSigmaMpsPerG2?: number;
}

/** A barometer (unit: m) or a pitot (unit: m/s): it reads scale × truth + bias + noise. */
export interface AirSensor extends Mounted {
  /** False where the sensor is known to be faulty. */
  readonly use: boolean;
  /** Of one reading, at up to ten readings a second; faster ones are averaged. */
  readonly noiseSigma: number;
  readonly bias: number;
  readonly biasSigma: number;
  /** Unit per √s. */
  readonly biasDriftDensity: number;
  readonly scale: number;
  readonly scaleSigma: number;
}

export interface Baro extends AirSensor {
  /** A passing error, such as airflow over the static port makes: first-order Gauss-Markov. */
  readonly markovSigmaM: number;
  readonly markovTimeS: number;
}

export interface Pitot extends AirSensor {
  /** Azimuth (to the right) and elevation (downwards) of the tube, as in equation 3.4.17. */
  readonly boresightRad: readonly [number, number];
  /** How much of the flow across the tube it reads: 0, or absent, for the axial speed, and 1 for the total speed. */
  readonly crossflowShare?: number;
  /** How late it follows the airspeed, as a first-order lag: tubing and smoothing. Absent means not at all. */
  readonly delayS?: number;
}

/** It reads `softIron` × the field + `offsetUt` + the motor's field + errors, all in the IMU's axes. */
export interface Magnetometer {
  /** False where it would do more harm than good. */
  readonly use: boolean;
  /** A reading stamped t is of the field at t - delay. */
  readonly delayS: number;
  /** With the scales and the mounting. */
  readonly softIron: Mat3;
  readonly offsetUt: Vec3;
  /** How far another day's offsets may be from those. */
  readonly offsetSigmaUt: number;
  /** The motor adds `motorFieldUt` × (the channel's share of the way through `motorRange`) to this power. */
  readonly motorChannel?: string;
  readonly motorRange: readonly [idle: number, full: number];
  readonly motorExponent: number;
  readonly motorFieldUt: Vec3;
  /** Of one reading, at up to ten readings a second; faster ones are averaged. */
  readonly noiseSigmaUt: number;
  /** How uncertain a reading's instant is, which matters while the aircraft turns. */
  readonly jitterS: number;
  /** The slow part of its error: first-order Gauss-Markov. */
  readonly markovSigmaUt: number;
  readonly markovTimeS: number;
}

export interface Sensors {
  readonly imu: Imu;
  readonly gnss: Gnss;
  readonly baro: Baro;
  readonly airspeed: Pitot;
  /** Absent: no compass has been calibrated, and none is used. */
  readonly mag?: Magnetometer;
}

/** An eddy that turns the aircraft about one axis also acts on others, as a rate about that axis would. */
export interface MomentCoupling {
  readonly yawPerRoll: number;
  readonly rollPerYaw: number;
  /** In m/s² per rad/s². */
  readonly sidePerYawM: number;
  readonly downPerPitchM: number;
}

/** What moved the aircraft on one day that the model does not know. A navigator learns its own day's. None is negative. */
export interface ProcessNoise {
  /** Random walk of the mean wind, in m/s per √s. */
  readonly windDriftHorizontal: number;
  readonly windDriftVertical: number;
  /** The time in which the mean vertical wind returns to zero. */
  readonly verticalWindTimeS?: number;
  /** Horizontal eddies that outlast the gusts: first-order Gauss-Markov. Absent means none. */
  readonly slowGustMps?: number;
  readonly slowGustTimeS?: number;
  /** How much the wind may change with height, as a σ in m/s per m. Absent means not at all. */
  readonly windShearPerS?: number;
  /** Gusts: first-order Gauss-Markov, then rolled off by a second, shorter lag. */
  readonly gustHorizontalMps: number;
  readonly gustVerticalMps: number;
  readonly gustTimeS: number;
  readonly gustRollOffS: number;
  /** Eddies that last only as long as that lag: buffeting, which may be faster than a step. Absent means none. */
  readonly fastGustHorizontalMps?: number;
  readonly fastGustVerticalMps?: number;
  /** How much of a gust's change along the fuselage acts like a pitch rate and a yaw rate: 0 for a point, about 1 with a tail. */
  readonly gustGradientShare: readonly [pitch: number, yaw: number];
  /** Model error as Gauss-Markov accelerations along and about the body axes. */
  readonly forceBodyMps2: Vec3;
  readonly forceTimeS: number;
  readonly momentBodyRadps2: Vec3;
  readonly momentTimeS: number;
  /** For each axis, the factor on those two times. Absent means 1. */
  readonly forceTimeFactors?: Vec3;
  readonly momentTimeFactors?: Vec3;
  /** Of the roll error with sideways gusts, the pitch error with vertical ones and the yaw error with sideways ones. */
  readonly momentGustCorrelation?: Vec3;
  readonly momentCoupling?: MomentCoupling;
  /** White angular acceleration, in rad/s² per √Hz. */
  readonly momentWhiteDensity: Vec3;
  /** How uncertain the instant of a surface's movement is. */
  readonly surfaceJitterS: number;
  /** And of a change in the propeller's speed. Absent means certain. */
  readonly propellerJitterS?: number;
  /** The airspeed at which these figures hold. Absent: the cruise speed. */
  readonly referenceSpeedMps?: number;
  /** The powers of the airspeed with which the pace of the gusts and the size of the model's errors then grow. */
  readonly speedExponents?: readonly [gusts: number, errors: number];
}

export const errorTimeS = (noise: ProcessNoise, load: 'force' | 'moment', axis: number): number =>
  noise[`${load}TimeS`] * (noise[`${load}TimeFactors`]?.[axis] ?? 1);

export const STATE_GROUPS = [
  'actuatorLag',
  'actuatorScale',
  'actuatorShift',
  'imuRandomWalk',
  'imuGaussMarkov',
  'baroBias',
  'baroScale',
  'airspeedBias',
  'airspeedScale',
  'imuLeverArm',
  'gnssLeverArm',
  'baroLeverArm',
  'airspeedLeverArm',
  'imuBoresight',
  'airspeedBoresight',
] as const;
export type StateGroup = (typeof STATE_GROUPS)[number];

/** `fixed` applies the given value; `off` leaves the effect out of the model. */
export const STATE_MODES = ['estimate', 'fixed', 'off'] as const;
export type StateModes = Readonly<Record<StateGroup, (typeof STATE_MODES)[number]>>;

/** While navigating: refine coefficients always, only while there is GNSS (a Schmidt update without), or never. */
export const COEFFICIENT_MODES = ['estimate', 'hold-in-outage', 'fixed'] as const;
export type CoefficientMode = (typeof COEFFICIENT_MODES)[number];

export const ENVELOPE_QUANTITIES = [
  'airspeedMps',
  'alphaRad',
  'betaRad',
  'rollRateRadps',
  'pitchRateRadps',
  'yawRateRadps',
  'propellerRadps',
  ...CONTROLS,
  'airDensityKgpm3',
] as const;

export interface Spread {
  readonly mean: number;
  readonly sigma: number;
  readonly min: number;
  readonly max: number;
}

/** The flight conditions that the calibration saw. The propeller's speed is the mean of all motors. */
export type Envelope = Readonly<
  Record<(typeof ENVELOPE_QUANTITIES)[number], Spread> & Partial<Record<LiftDeviceName, Spread>>
>;

/** The battery's power as a sum of the terms of `powerTerms`. */
export interface PowerFit {
  /** The propeller's speed, the airspeed and the density at which every term is 1. */
  readonly propellerRadps: number;
  readonly airspeedMps: number;
  readonly airDensityKgpm3: number;
  readonly termsW: readonly number[];
  /** Independent patterns of error in `termsW`, each of one σ. */
  readonly errorsW: readonly (readonly number[])[];
}

/** All that the filters need to know of an aircraft. */
export interface Platform {
  readonly name: string;
  readonly airframe: Airframe;
  readonly actuators: Actuators;
  /** The model's terms: one that is not listed is zero. */
  readonly coefficients: readonly Coefficient[];
  /** In the order of `coefficients`, and given the inertia; absent means uncorrelated. */
  readonly correlation?: readonly (readonly number[])[];
  readonly sensors: Sensors;
  readonly processNoise: ProcessNoise;
  readonly states: StateModes;
  readonly coefficientMode: CoefficientMode;
  readonly envelope?: Envelope;
  /** Only where the calibration flights logged the battery's current and voltage. */
  readonly power?: PowerFit;
  /** The air's density over the standard atmosphere's, from which the filter starts. Absent: the air is taken as standard. */
  readonly densityRatio?: number;
  /** Channels that no actuator follows, such as the flaps', each with the values between which it rests in clean flight. */
  readonly restingChannels?: Readonly<Record<string, readonly [low: number, high: number]>>;
  /** The autopilot's settings for which the sensors' figures hold. A log with others is converted to them. */
  readonly loggedWith?: LoggerSettings;
  /** Set by `withLoading`: from the airframe's own centre of mass, to which the coefficients refer, to the day's. */
  readonly centreOfMassShiftM?: Vec3;
}
