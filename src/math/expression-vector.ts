import { add, mul, sub, sum, type Expr } from './expression.js';
import { triple } from './vector.js';

// The vector algebra of `vector.ts`, on expressions.

export type Expr3 = readonly [Expr, Expr, Expr];
export type ExprMat3 = readonly [Expr3, Expr3, Expr3];
type ExprQuaternion = readonly [Expr, Expr, Expr, Expr];

export const add3 = (...vectors: Expr3[]): Expr3 =>
  triple((axis) => sum(vectors.map((vector) => vector[axis])));
export const sub3 = (a: Expr3, b: Expr3): Expr3 => triple((axis) => sub(a[axis], b[axis]));
export const scale3 = (a: Expr3, factor: Expr): Expr3 => triple((axis) => mul(a[axis], factor));
export const dot3 = (a: Expr3, b: Expr3): Expr => sum(a.map((value, axis) => mul(value, b[axis])));
export const cross3 = (a: Expr3, b: Expr3): Expr3 =>
  triple((axis) => sub(mul(a[(axis + 1) % 3], b[(axis + 2) % 3]), mul(a[(axis + 2) % 3], b[(axis + 1) % 3])));
export const apply3 = (m: ExprMat3, a: Expr3): Expr3 => triple((row) => dot3(m[row], a));
export const applyTransposed3 = (m: ExprMat3, a: Expr3): Expr3 =>
  add3(...m.map((row, i) => scale3(row, a[i])));

export function rotationMatrix([w, x, y, z]: ExprQuaternion): ExprMat3 {
  const twice = (a: Expr, b: Expr): Expr => mul(add(a, a), b);
  const diagonal = (a: Expr, b: Expr): Expr => sub(1, add(twice(a, a), twice(b, b)));
  return [
    [diagonal(y, z), sub(twice(x, y), twice(z, w)), add(twice(x, z), twice(y, w))],
    [add(twice(x, y), twice(z, w)), diagonal(x, z), sub(twice(y, z), twice(x, w))],
    [sub(twice(x, z), twice(y, w)), add(twice(y, z), twice(x, w)), diagonal(x, y)],
  ];
}

/** The product (0, v) ⊗ q. */
export function vectorTimesQuaternion(v: Expr3, [w, ...axis]: ExprQuaternion): ExprQuaternion {
  return [sub(0, dot3(v, axis)), ...add3(scale3(v, w), cross3(v, axis))];
}
