import { clamp, norm, type Mat3, type Vec3 } from './vector.js';

/** Hamilton convention, scalar first. `aFromB` turns a vector's B components into its A components. */
export type Quaternion = readonly [number, number, number, number];

export const NO_ROTATION: Quaternion = [1, 0, 0, 0];

export const compose = (a: Quaternion, b: Quaternion): Quaternion => [
  a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3],
  a[0] * b[1] + a[1] * b[0] + a[2] * b[3] - a[3] * b[2],
  a[0] * b[2] - a[1] * b[3] + a[2] * b[0] + a[3] * b[1],
  a[0] * b[3] + a[1] * b[2] - a[2] * b[1] + a[3] * b[0],
];

export const inverse = (q: Quaternion): Quaternion => [q[0], -q[1], -q[2], -q[3]];

export function normalised(q: Quaternion): Quaternion {
  const length = Math.sqrt(q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3]);
  return [q[0] / length, q[1] / length, q[2] / length, q[3] / length];
}

export function fromRotationVector(rotationRad: Vec3): Quaternion {
  const angleRad = norm(rotationRad);
  const factor = angleRad < 1e-8 ? 0.5 : Math.sin(angleRad / 2) / angleRad;
  return [Math.cos(angleRad / 2), rotationRad[0] * factor, rotationRad[1] * factor, rotationRad[2] * factor];
}

export function toRotationVector(q: Quaternion): Vec3 {
  const sine = Math.hypot(q[1], q[2], q[3]);
  const factor = (sine < 1e-12 ? 2 : (2 * Math.atan2(sine, Math.abs(q[0]))) / sine) * (q[0] < 0 ? -1 : 1);
  return [q[1] * factor, q[2] * factor, q[3] * factor];
}

/** From roll, pitch and yaw, in the aerospace (z-y-x) order. */
export const fromEuler = ([rollRad, pitchRad, yawRad]: Vec3): Quaternion =>
  compose(
    compose(fromRotationVector([0, 0, yawRad]), fromRotationVector([0, pitchRad, 0])),
    fromRotationVector([rollRad, 0, 0]),
  );

export const toEuler = ([w, x, y, z]: Quaternion): Vec3 => [
  Math.atan2(2 * (w * x + y * z), 1 - 2 * (x * x + y * y)),
  Math.asin(clamp(2 * (w * y - x * z), -1, 1)),
  Math.atan2(2 * (w * z + x * y), 1 - 2 * (y * y + z * z)),
];

export const toMatrix = ([w, x, y, z]: Quaternion): Mat3 => [
  [1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)],
  [2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)],
  [2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)],
];

export function fromMatrix([[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]]: Mat3): Quaternion {
  // Each row is the quaternion times one of its own components: the largest is the best conditioned.
  const rows: Quaternion[] = [
    [1 + xx + yy + zz, zy - yz, xz - zx, yx - xy],
    [zy - yz, 1 + xx - yy - zz, xy + yx, xz + zx],
    [xz - zx, xy + yx, 1 - xx + yy - zz, yz + zy],
    [yx - xy, xz + zx, yz + zy, 1 - xx - yy + zz],
  ];
  const diagonal = rows.map((row, i) => row[i]);
  return normalised(rows[diagonal.indexOf(Math.max(...diagonal))]);
}

export function rotate(q: Quaternion, v: Vec3): Vec3 {
  const tx = 2 * (q[2] * v[2] - q[3] * v[1]);
  const ty = 2 * (q[3] * v[0] - q[1] * v[2]);
  const tz = 2 * (q[1] * v[1] - q[2] * v[0]);
  return [
    v[0] + q[0] * tx + q[2] * tz - q[3] * ty,
    v[1] + q[0] * ty + q[3] * tx - q[1] * tz,
    v[2] + q[0] * tz + q[1] * ty - q[2] * tx,
  ];
}

/** The same angle, between -π and π. */
export const wrapped = (angleRad: number): number =>
  angleRad - 2 * Math.PI * Math.round(angleRad / (2 * Math.PI));
