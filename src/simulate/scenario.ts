import type { Geodetic } from '../earth/wgs84.js';
import type { Span } from '../flight/flight.js';
import type { Loading } from '../flight/loading.js';
import { DEGREE, ZERO3, type Vec3 } from '../math/vector.js';

export interface Waypoint {
  /** From the launch site. */
  readonly northM: number;
  readonly eastM: number;
  readonly upM: number;
  /** On the way to this point; cruise speed if absent. */
  readonly airspeedMps?: number;
}

export const PATTERNS = ['calibration', 'mapping'] as const;
export const GUST_SPECTRA = ['gauss-markov', 'dryden'] as const;

/** One simulated flight. The aircraft, its sensors and the strength of the turbulence come from the platform. */
export interface Scenario {
  /** Waypoints are flown in order, then again from the first. */
  readonly route: (typeof PATTERNS)[number] | readonly Waypoint[];
  /** In the air. */
  readonly durationS: number;
  /** At rest before the launch. With none, the log begins in level flight. */
  readonly groundS: number;
  /** The platform's mean airspeed if it has an envelope, else the speed for a moderate lift coefficient. */
  readonly cruiseMps?: number;
  /** The day's mass, balance and inertia, where they differ from the platform's. */
  readonly loading?: Loading;
  readonly site: Geodetic;
  readonly startTimeS: number;
  /** Where the air moves to, at the start. */
  readonly windNedMps: Vec3;
  /** The wind changes evenly by this much, over these seconds from the log's start. */
  readonly windChange?: { readonly spanS: Span; readonly byNedMps: Vec3 };
  readonly gustSpectrum: (typeof GUST_SPECTRA)[number];
  /** Multiplies the platform's gusts and wind drift, unknown to a filter that is given the same platform. */
  readonly turbulence: number;
  /** A multiple of the 50 Hz at which commands are given. */
  readonly imuRateHz: number;
  readonly gnssRateHz: number;
  /** Correlation time of the on-board position errors; zero makes them white, as in the thesis. */
  readonly gnssErrorTimeS: number;
  readonly gnssVelocity: boolean;
  readonly ppk: boolean;
  readonly seed: number;
}

export const DEFAULT_SCENARIO: Scenario = {
  route: 'calibration',
  durationS: 390,
  groundS: 0,
  site: { latitudeRad: 46.5 * DEGREE, longitudeRad: 6.5 * DEGREE, heightM: 450 },
  startTimeS: 0,
  windNedMps: ZERO3,
  gustSpectrum: 'gauss-markov',
  turbulence: 1,
  imuRateHz: 100,
  gnssRateHz: 1,
  gnssErrorTimeS: 0,
  gnssVelocity: true,
  ppk: true,
  seed: 1,
};

/** Every source of chance has its own stream, so that changing one leaves the others as they were. */
export const STREAMS = {
  wind: 1,
  disturbance: 2,
  jitter: 3,
  accelerometer: 4,
  gyro: 5,
  gnss: 6,
  ppk: 7,
  baro: 8,
  airspeed: 9,
  airframe: 10,
  study: 11,
  weather: 12,
  staticPort: 13,
  fastGusts: 14,
  compass: 15,
  slowGusts: 16,
} as const;
