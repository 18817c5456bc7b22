export type Vec3 = readonly [number, number, number];
/** Three rows. */
export type Mat3 = readonly [Vec3, Vec3, Vec3];

export const DEGREE = Math.PI / 180;
export const ZERO3: Vec3 = [0, 0, 0];
export const IDENTITY3: Mat3 = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

export const triple = <T>(at: (axis: number) => T): [T, T, T] => [at(0), at(1), at(2)];
export const plus = (a: Vec3, b: Vec3): Vec3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const minus = (a: Vec3, b: Vec3): Vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const scaled = (a: Vec3, factor: number): Vec3 => [a[0] * factor, a[1] * factor, a[2] * factor];
export const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const norm = (a: Vec3): number => Math.sqrt(dot(a, a));
export const unit = (a: Vec3): Vec3 => scaled(a, 1 / (norm(a) || 1));
export const cross = (a: Vec3, b: Vec3): Vec3 => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
export const apply = (m: Mat3, a: Vec3): Vec3 => [dot(m[0], a), dot(m[1], a), dot(m[2], a)];
export const transposed = (m: Mat3): Mat3 => triple((row) => triple((column) => m[column][row]));
export const product = (a: Mat3, b: Mat3): Mat3 => triple((row) => apply(transposed(b), a[row]));
export function inverted(rows: Mat3): Mat3 {
  const cofactors = triple((i) => cross(rows[(i + 1) % 3], rows[(i + 2) % 3]));
  return transposed(triple((i) => scaled(cofactors[i], 1 / dot(rows[0], cofactors[0]))));
}
export const clamp = (value: number, low: number, high: number): number =>
  Math.min(high, Math.max(low, value));
