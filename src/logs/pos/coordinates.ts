import { ECCENTRICITY_SQUARED, primeVerticalRadiusM, type Geodetic } from '../../earth/wgs84.js';
import type { Mat3, Vec3 } from '../../math/vector.js';

export function ecefOf({ latitudeRad, longitudeRad, heightM }: Geodetic): Vec3 {
  const radiusM = primeVerticalRadiusM(latitudeRad);
  const fromAxisM = (radiusM + heightM) * Math.cos(latitudeRad);
  return [
    fromAxisM * Math.cos(longitudeRad),
    fromAxisM * Math.sin(longitudeRad),
    (radiusM * (1 - ECCENTRICITY_SQUARED) + heightM) * Math.sin(latitudeRad),
  ];
}

export function geodeticOf([x, y, z]: Vec3): Geodetic {
  const fromAxisM = Math.hypot(x, y);
  let [liftedZ, latitudeRad] = [z, 0];
  // Each round gains two digits.
  for (let round = 0; round < 7; round++) {
    latitudeRad = Math.atan2(liftedZ, fromAxisM);
    liftedZ = z + primeVerticalRadiusM(latitudeRad) * ECCENTRICITY_SQUARED * Math.sin(latitudeRad);
  }
  const heightM = Math.hypot(fromAxisM, liftedZ) - primeVerticalRadiusM(latitudeRad);
  return { latitudeRad, longitudeRad: Math.atan2(y, x), heightM };
}

export function nedFromEcef({ latitudeRad, longitudeRad }: Geodetic): Mat3 {
  const [sinLat, cosLat] = [Math.sin(latitudeRad), Math.cos(latitudeRad)];
  const [sinLon, cosLon] = [Math.sin(longitudeRad), Math.cos(longitudeRad)];
  return [
    [-sinLat * cosLon, -sinLat * sinLon, cosLat],
    [-sinLon, cosLon, 0],
    [-cosLat * cosLon, -cosLat * sinLon, -sinLat],
  ];
}
