import type { Stream } from '../../flight/flight.js';
import type { Expr } from '../../math/expression.js';
import type { Expr3 } from '../../math/expression-vector.js';
import { triple, ZERO3, type Mat3 } from '../../math/vector.js';
import type { Given } from '../../model/given.js';
import { XYZ, type NavigationSpace, type Pose } from '../../model/navigation-space.js';
import type { Mounted, Platform, StateModes } from '../../model/platform.js';
import { between, three, type Fields } from '../../text/fields.js';

// What the filters, the epochs and the file formats need to know of any sensor.

export interface Sensor<Settings> {
  readonly label: string;
  /** What stands where a file is silent: a hobby-grade autopilot's. */
  readonly defaults: Settings;
  readonly fileKeys: Fields<Given<Settings>>;
  /** The settings, with every effect that `modes` switches off set to nothing. */
  effective(settings: Settings, modes: StateModes): Settings;
}

/** When an observation is refused, and what happens if that goes on. */
export interface Gate {
  /** A squared Mahalanobis distance. */
  readonly outlier: number;
  /** The same, as a mean that a sound sensor may keep up for a while. One that stays far beyond it is set aside. */
  readonly tolerance: number;
  /** These states gain these variances once the sensor has disagreed for too long. Absent: it is never believed. */
  readonly reopens?: readonly (readonly [state: string, variance: number])[];
}

/** A sensor that a platform may lack. Its readings are averaged, and are one observation under the sensor's name. */
export interface AidingSensor<Settings, Rows extends Stream, Sample> extends Sensor<Settings> {
  readonly gate: Gate;
  /** The INS knows no wind, so it cannot use such a sensor. */
  readonly needsAirVelocity: boolean;
  sampleAt(stream: Rows, row: number): Sample;
  /** The numbers that are averaged. */
  reading(sample: Sample): number[];
  /** The reading without its known errors. `channelValue` is the last of the channel that `channelOf` names. */
  corrected?(reading: readonly number[], settings: Settings, channelValue: number | undefined): number[];
  channelOf?(settings: Settings): string | undefined;
  /** How much older than its stamp a reading is. Absent: not at all. */
  delayS?(settings: Settings): number;
  measured(reading: readonly number[], heightM: number): readonly number[];
  /** The quantities that only a first measurement can give. They are zero until `seed` has given their values. */
  readonly seeded?: readonly string[];
  seed?(measured: readonly number[], nedFromImu: Mat3): readonly number[];
  /** Whether the reading is of a pressure that goes with the air's density. Absent: never. */
  isIndicated?(reading: readonly number[]): boolean;
  /** Declares its states and its observation. Only while `calibrating` may its mounting be among the states. */
  observe(space: NavigationSpace, motion: Motion, modes: StateModes, calibrating: boolean): void;
}

export interface Motion {
  readonly pose: Pose;
  /** Of the point that the pose follows, from the centre of mass. */
  readonly pointBodyM: Expr3;
  readonly rateBodyRadps: Expr3;
  readonly accelerationNedMps2: Expr3;
  /** The aircraft's velocity through the air, and the air's density over the standard one. */
  readonly air?: { readonly velocityBodyMps: Expr3; readonly densityRatio: Expr };
}

/** About one chance in a million, for three components. */
export const OUTLIER = 30;
/** Sets a sensor aside only where its readings are outliers in the mean. */
export const LENIENT = { outlier: OUTLIER, tolerance: 5 };

export const TAPE_MEASURED: Mounted = { leverArmBodyM: ZERO3, leverArmSigmaM: [0.02, 0.02, 0.02] };

export const positionM = three(between(-20, 20));

export const MOUNTED_KEYS: Fields<Given<Mounted>> = {
  leverArmBodyM: ['lever_arm_m', positionM],
  leverArmSigmaM: ['lever_arm_sigma_m', three(between(0, 5))],
};

export const unlessOff = <T>(mode: StateModes[keyof StateModes], nothing: T): T | undefined =>
  mode === 'off' ? nothing : undefined;

/** The sensors whose place in the aircraft matters. */
export type MountedName = Exclude<keyof Platform['sensors'], 'mag'>;

export const leverArmName = (sensor: string, axis: number): string => `${sensor} lever-arm ${XYZ[axis]}`;

export const leverArm = (space: NavigationSpace, sensor: MountedName, estimated: boolean): Expr3 =>
  triple((axis) =>
    space.quantity(leverArmName(sensor, axis), estimated, ({ sensors }) => ({
      value: sensors[sensor].leverArmBodyM[axis],
      sigma: sensors[sensor].leverArmSigmaM[axis],
    })),
  );
