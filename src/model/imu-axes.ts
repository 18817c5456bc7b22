import { fromEuler, toMatrix } from '../math/rotation.js';
import { cross, dot, product, scaled, transposed, triple, type Mat3 } from '../math/vector.js';
import type { Imu } from './platform.js';

export const TRIADS = ['accelerometer', 'gyro'] as const;
export type Triad = (typeof TRIADS)[number];

/** What a triad reads for a vector in body axes, errors apart: mounting, scale and non-orthogonality. */
export const readingFromBody = (imu: Imu, triad: Triad): Mat3 =>
  product(imu[triad].scaleMatrix, transposed(toMatrix(fromEuler(imu.boresightRad))));

export function bodyFromReading(imu: Imu, triad: Triad): Mat3 {
  const rows = readingFromBody(imu, triad);
  const cofactors = triple((i) => cross(rows[(i + 1) % 3], rows[(i + 2) % 3]));
  return transposed(triple((i) => scaled(cofactors[i], 1 / dot(rows[0], cofactors[0]))));
}
