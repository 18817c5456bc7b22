import { fromEuler, toMatrix } from '../math/rotation.js';
import { inverted, product, transposed, type Mat3 } from '../math/vector.js';
import type { Imu } from './platform.js';

export const TRIADS = ['accelerometer', 'gyro'] as const;
export type Triad = (typeof TRIADS)[number];

export const imuFromBody = (imu: Imu): Mat3 => transposed(toMatrix(fromEuler(imu.boresightRad)));

/** What a triad reads for a vector in body axes, errors apart: mounting, scale and non-orthogonality. */
export const readingFromBody = (imu: Imu, triad: Triad): Mat3 =>
  product(imu[triad].scaleMatrix, imuFromBody(imu));

export const bodyFromReading = (imu: Imu, triad: Triad): Mat3 => inverted(readingFromBody(imu, triad));
