import type { PhasedLog } from '../../flight/airborne.js';
import type { Vec3 } from '../../math/vector.js';
import type { Actuator } from '../../model/platform.js';
import type { LiftDeviceName } from '../../model/terms.js';

/** What one output does, as the autopilot's parameters tell. */
export interface Output {
  readonly channel: string;
  /** Its value at rest (a motor's at idle), and the change to full positive travel; negative where reversed. */
  readonly neutral: number;
  readonly travel: number;
  readonly role:
    | MotorRole
    | { readonly kind: 'propeller-speed' | 'lift-motor' | 'other' | 'unknown' }
    /** It moves only a flap or a spoiler. */
    | { readonly kind: 'flap'; readonly deploys: Deploys }
    /** `effect` is the sense in which positive travel rolls right, pitches up and yaws right. */
    | { readonly kind: 'surface'; readonly effect: Vec3; readonly deploys?: Deploys };
}

/** The share of an output's travel that full flaps or spoilers add. */
export type Deploys = Partial<Record<LiftDeviceName, number>>;

export interface MotorRole extends Pick<Actuator, 'positionBodyM' | 'directionBody' | 'rotation'> {
  readonly kind: 'motor';
  /** Whether negative travel is reverse thrust. */
  readonly reverses?: boolean;
  /** Left or right. */
  readonly side?: -1 | 1;
}

export type Instances = Readonly<Record<'imu' | 'gnss' | 'airspeed', number>>;

/** What an autopilot's log tells of the aircraft and its settings. */
export interface Autopilot {
  readonly system: 'px4' | 'ardupilot' | 'inav';
  /** Such as `4.5.7`. */
  readonly version?: string;
  /** The values that were in force in flight. */
  readonly parameters: ReadonlyMap<string, number>;
  /** Which sensor of each kind was in use, from 0, as the autopilot's parameters count them. */
  readonly instances?: Instances;
  readonly outputs: readonly Output[];
  /** Of an IMU whose axes are those of hover. */
  readonly imuBoresightRad?: Vec3;
  /** What battery compensation multiplied the throttle by. Absent where it is off, and NaN where that is not known. */
  readonly throttleGain?: number;
  /** From the centre of mass; absent where the parameters are zero, which means that nobody set them. */
  readonly imuLeverArmBodyM?: Vec3;
  readonly gnssLeverArmBodyM?: Vec3;
  /** How late fixes were taken to arrive. The true latency is this plus the delay that a filter estimates. */
  readonly gnssLatencyS?: number;
  /** What gives a fix its time in PX4 from 1.18 on. */
  readonly gnssTimedBy?: 'delay' | 'driver' | 'pps';
  /** The commands as they were logged, before any resampling. */
  readonly commandSamples?: number;
  readonly commandRateHz?: number;
  /** When the accelerometers or gyros reported that they were saturated. */
  readonly clippedAtS: readonly number[];
}

/** A log with what its file says beyond the streams. */
export interface Recording extends PhasedLog {
  readonly format: 'csv' | 'pos' | 'ulog' | 'dataflash' | 'blackbox' | 'tlog';
  /** The GPS week from whose start the times count, where that is known. */
  readonly gpsWeek?: number;
  /** Set until the heights in `gnss` have been moved from the geoid to the ellipsoid. */
  readonly gnssAboveGeoid?: boolean;
  readonly autopilot?: Autopilot;
}

/** Headers and actuator maps name a channel alike whatever their letter case and spacing. */
export const channelName = (text: string): string =>
  text
    .normalize('NFKC')
    .trim()
    .toLowerCase()
    .replace(/[\s-]+/g, '_');
