import type { Finding } from '../errors/finding.js';
import type { Mat3, Vec3 } from '../math/vector.js';
import type { Loading } from './loading.js';

export type Columns3 = readonly [Float64Array, Float64Array, Float64Array];
/** Start and end, in the flight's own time. */
export type Span = readonly [startS: number, endS: number];

/** In every stream the times rise strictly, there is at least one row, and every value is finite. */
export interface Stream {
  readonly timeS: Float64Array;
}

export interface Series extends Stream {
  readonly values: Float64Array;
}

/** In the IMU's own axes. Each sample stands for the instant of its time. */
export interface ImuStream extends Stream {
  readonly specificForceMps2: Columns3;
  readonly angularRateRadps: Columns3;
}

export const FIX_QUALITIES = ['single', 'differential', 'float', 'fixed'] as const;

/** Three-dimensional fixes of the antenna. */
export interface GnssStream extends Stream {
  readonly latitudeRad: Float64Array;
  readonly longitudeRad: Float64Array;
  /** Above the ellipsoid. */
  readonly heightM: Float64Array;
  /** A row that has none holds three zeros, as receivers write it. */
  readonly velocityNedMps?: Columns3;
  /** The receiver's own figures; horizontal ones are for each axis. */
  readonly sigmaHorizontalM?: Float64Array;
  readonly sigmaVerticalM?: Float64Array;
  /** Where the vertical velocity is not the receiver's own, and so is only this good. */
  readonly sigmaClimbMps?: Float64Array;
  /** Where some fixes are a second receiver's: from the usual antenna to that of each fix. */
  readonly antennaShiftBodyM?: Columns3;
  /** Indices into `FIX_QUALITIES`. */
  readonly quality?: Uint8Array;
}

export interface BaroStream extends Stream {
  /** Pressure altitude, above any datum. */
  readonly altitudeM: Float64Array;
  /** Whether it was worked out from a logged pressure, so that its datum is the standard one. */
  readonly fromPressure?: boolean;
}

export interface AirspeedStream extends Stream {
  readonly speedMps: Float64Array;
  readonly kind: 'true' | 'indicated';
}

/** In the IMU's own axes. */
export interface MagStream extends Stream {
  readonly fieldUt: Columns3;
}

export const SUPPLY_CHANNEL = 'battery_v';
export const CURRENT_CHANNEL = 'battery_a';
/** Channels that are measured, and command nothing. */
export const BATTERY_CHANNELS: readonly string[] = [SUPPLY_CHANNEL, CURRENT_CHANNEL];

/** An autopilot logs `matrix` × its raw compass reading + `offsetUt`, all in the IMU's axes. */
export interface CompassCorrection {
  readonly matrix: Mat3;
  readonly offsetUt: Vec3;
}

/** What an autopilot has applied to the readings that it logs. A figure that is absent is not known. */
export interface LoggerSettings {
  readonly system: string;
  /** How late fixes were taken to arrive when the log was read. A receiver's `delayS` comes on top. */
  readonly gnssLatencyS?: number;
  /** `ARSPD_RATIO`, with whose root the airspeed goes. It is 1 for PX4, whose airspeed is read from before its scale. */
  readonly airspeedSetting?: number;
  readonly compass?: CompassCorrection;
}

/** What one log holds, on one clock. A log that is unfit to calibrate on may lack any stream. */
export interface Log {
  /** The file or folder, for messages. */
  readonly source: string;
  readonly imu?: ImuStream;
  /** The on-board receiver. */
  readonly gnss?: GnssStream;
  readonly ppk?: GnssStream;
  /** By channel name. Each value holds until the channel's next row. */
  readonly commands: ReadonlyMap<string, Series>;
  readonly baro?: BaroStream;
  readonly airspeed?: AirspeedStream;
  readonly mag?: MagStream;
  /** From a sensor outside the autopilot. */
  readonly airTemperatureK?: Series;
  /** The battery's voltage, where it is not among the commands. It is played as their `SUPPLY_CHANNEL`. */
  readonly supplyV?: Series;
  /** Likewise its current, as `CURRENT_CHANNEL`. */
  readonly currentA?: Series;
  /** The autopilot's settings that are in the readings. */
  readonly settings?: LoggerSettings;
  /** What the reader noticed. */
  readonly findings: readonly Finding[];
}

/** A log with the streams that calibration needs. */
export interface Flight extends Log {
  readonly imu: ImuStream;
  readonly gnss: GnssStream;
}

export interface FlightInput {
  readonly name: string;
  readonly role: 'calibration' | 'evaluation';
  readonly flight: Flight;
  /** Absent: the longest airborne part. */
  readonly windowS?: Span;
  /** Of the air at the height flown, as the user gives it. */
  readonly temperatureK?: number;
  readonly loading?: Loading;
  /** Channels that move but do nothing to the aircraft. */
  readonly ignoredChannels?: readonly string[];
}

export type WindowedFlight = FlightInput & { readonly windowS: Span };

/** A command channel, or the battery's current where the log holds it apart. */
export const channelIn = (log: Log, channel: string | undefined): Series | undefined =>
  log.commands.get(channel ?? '') ?? (channel === CURRENT_CHANNEL ? log.currentA : undefined);
