import { CholeskyDecomposition, Matrix, pseudoInverse } from 'ml-matrix';

/** The inverse of a positive definite matrix whose rows differ in scale by many orders. */
export function inverseOfPositive(matrix: Matrix): Matrix {
  if (matrix.rows === 0) return matrix;
  const scales = matrix.diag().map((value) => 1 / Math.sqrt(value || 1));
  const rescaled = (m: Matrix): Matrix => m.clone().mulRowVector(scales).mulColumnVector(scales);
  const unit = rescaled(matrix);
  const symmetric = Matrix.add(unit, unit.transpose()).mul(0.5);
  const factor = new CholeskyDecomposition(symmetric);
  return rescaled(
    factor.isPositiveDefinite() ? factor.solve(Matrix.eye(matrix.rows)) : pseudoInverse(symmetric),
  );
}

export const times = (matrix: Matrix, vector: readonly number[]): number[] =>
  matrix.rows === 0 ? [] : matrix.mmul(Matrix.columnVector([...vector])).to1DArray();

export function inner(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

export function correlationOf(covariance: Matrix): number[][] {
  const sigmas = covariance.diag().map(Math.sqrt);
  return covariance
    .to2DArray()
    .map((row, i) => row.map((value, j) => (i === j ? 1 : value / (sigmas[i] * sigmas[j]) || 0)));
}
