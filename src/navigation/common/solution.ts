import { moved, type Geodetic } from '../../earth/wgs84.js';
import { asColumns } from '../../flight/series.js';
import type { Track } from '../../flight/track.js';
import type { Estimate } from '../../math/estimate.js';
import { rotate, toEuler, type Quaternion } from '../../math/rotation.js';
import { cross, plus, type Vec3 } from '../../math/vector.js';
import type { Source } from './events.js';

export const FILTERS = ['vdm', 'ins', 'dead-reckoning'] as const;
export type FilterName = (typeof FILTERS)[number];
export const FILTER_LABELS: Record<FilterName, string> = {
  vdm: 'VDM',
  ins: 'INS',
  'dead-reckoning': 'dead-reckoning',
};

/** The motion of one point of the aircraft, with its uncertainty. */
export interface Start {
  readonly timeS: number;
  readonly position: Geodetic;
  readonly velocityNedMps: Vec3;
  /** A unit quaternion, scalar first. */
  readonly nedFromBody: Quaternion;
  readonly positionSigmaNedM: Vec3;
  readonly velocitySigmaNedMps: Vec3;
  readonly attitudeSigmaNedRad: Vec3;
}

export type AirData = Readonly<Record<'airspeedMps' | 'angleOfAttackRad' | 'sideslipRad', Estimate>>;

export interface SolutionHealth {
  /** `aligning` until the heading is known, and `degraded` while any source is set aside. */
  readonly state: 'aligning' | 'sound' | 'degraded';
  readonly setAside: readonly Source[];
  /** Since the last fix that was used. */
  readonly withoutGnssS: number;
}

/** The motion of the centre of mass. */
export interface Solution extends Start {
  /** `ins` wherever no model is used, which includes dead reckoning. */
  readonly filter: 'ins' | 'vdm';
  /** From the VDM filter and the dead reckoning, gusts included. */
  readonly windNedMps?: Vec3;
  /** From the same two, once in flight. The airspeed is the true one. */
  readonly air?: AirData;
  /** A navigator always gives these two. */
  readonly health?: SolutionHealth;
  /** Counts the steps in the solution that no motion made: new alignments, and sources that the filter went over to. */
  readonly resets?: number;
}

/** The motion of another point of the same rigid body. */
export const shifted = (start: Start, byBodyM: Vec3, rateBodyRadps: Vec3): Start => ({
  ...start,
  position: moved(start.position, rotate(start.nedFromBody, byBodyM)),
  velocityNedMps: plus(start.velocityNedMps, rotate(start.nedFromBody, cross(rateBodyRadps, byBodyM))),
});

export const isSound = ({ position, velocityNedMps, nedFromBody, positionSigmaNedM }: Start): boolean =>
  Number.isFinite(
    position.latitudeRad + position.heightM + velocityNedMps[0] + nedFromBody[0] + positionSigmaNedM[0],
  );

/** Has wind if any solution has; rows without then hold zero. */
export function trackOf(solutions: readonly Solution[]): Track {
  const column = (read: (solution: Solution) => number): Float64Array => Float64Array.from(solutions, read);
  const vectors = (read: (solution: Solution) => Vec3): Track['eulerRad'] => asColumns(solutions.map(read));
  const windy = solutions.some(({ windNedMps }) => windNedMps);
  return {
    timeS: column(({ timeS }) => timeS),
    latitudeRad: column(({ position }) => position.latitudeRad),
    longitudeRad: column(({ position }) => position.longitudeRad),
    heightM: column(({ position }) => position.heightM),
    velocityNedMps: vectors(({ velocityNedMps }) => velocityNedMps),
    eulerRad: vectors(({ nedFromBody }) => toEuler(nedFromBody)),
    positionSigmaNedM: vectors(({ positionSigmaNedM }) => positionSigmaNedM),
    attitudeSigmaNedRad: vectors(({ attitudeSigmaNedRad }) => attitudeSigmaNedRad),
    ...(windy && { windNedMps: vectors(({ windNedMps }) => windNedMps ?? [0, 0, 0]) }),
  };
}
