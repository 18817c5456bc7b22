import { wrapped } from '../math/rotation.js';
import type { Vec3 } from '../math/vector.js';

const SEMI_MAJOR_AXIS_M = 6378137;
export const ECCENTRICITY_SQUARED = 6.69437999014e-3;
export const EARTH_RATE_RADPS = 7.292115e-5;
export const STANDARD_GRAVITY_MPS2 = 9.80665;
/** Gravity lost with each metre of height. */
const GRAVITY_GRADIENT_PER_S2 = 3.086e-6;

export interface Geodetic {
  readonly latitudeRad: number;
  readonly longitudeRad: number;
  /** Above the ellipsoid. */
  readonly heightM: number;
}

const curvatureTerm = (latitudeRad: number): number => 1 - ECCENTRICITY_SQUARED * Math.sin(latitudeRad) ** 2;

export function meridianRadiusM(latitudeRad: number): number {
  const term = curvatureTerm(latitudeRad);
  return (SEMI_MAJOR_AXIS_M * (1 - ECCENTRICITY_SQUARED)) / (term * Math.sqrt(term));
}

export const primeVerticalRadiusM = (latitudeRad: number): number =>
  SEMI_MAJOR_AXIS_M / Math.sqrt(curvatureTerm(latitudeRad));

/** Somigliana's normal gravity, centrifugal part included, with the free-air correction. */
export function gravityMps2(latitudeRad: number, heightM: number): number {
  const onEllipsoid =
    (9.7803253359 * (1 + 1.93185265241e-3 * Math.sin(latitudeRad) ** 2)) /
    Math.sqrt(curvatureTerm(latitudeRad));
  return onEllipsoid - GRAVITY_GRADIENT_PER_S2 * heightM;
}

export const earthRateNedRadps = (latitudeRad: number): Vec3 => [
  EARTH_RATE_RADPS * Math.cos(latitudeRad),
  0,
  -EARTH_RATE_RADPS * Math.sin(latitudeRad),
];

/** Distances along the origin's meridian and parallel, and the drop in height. `moved` is its exact inverse. */
export function offsetNedM(origin: Geodetic, point: Geodetic): Vec3 {
  const { latitudeRad, longitudeRad, heightM } = origin;
  return [
    (point.latitudeRad - latitudeRad) * (meridianRadiusM(latitudeRad) + heightM),
    wrapped(point.longitudeRad - longitudeRad) *
      (primeVerticalRadiusM(latitudeRad) + heightM) *
      Math.cos(latitudeRad),
    heightM - point.heightM,
  ];
}

export function moved({ latitudeRad, longitudeRad, heightM }: Geodetic, byNedM: Vec3): Geodetic {
  const parallelRadiusM = (primeVerticalRadiusM(latitudeRad) + heightM) * Math.cos(latitudeRad);
  return {
    latitudeRad: latitudeRad + byNedM[0] / (meridianRadiusM(latitudeRad) + heightM),
    longitudeRad: wrapped(longitudeRad + byNedM[1] / parallelRadiusM),
    heightM: heightM - byNedM[2],
  };
}
