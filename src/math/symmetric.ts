import { CholeskyDecomposition, Matrix, pseudoInverse } from 'ml-matrix';

/** Rows may differ in scale by many orders, so the matrix is first given a unit diagonal. */
function solvedFor(matrix: Matrix, rightSide: Matrix): Matrix {
  const scales = matrix.diag().map((value) => 1 / Math.sqrt(value || 1));
  const unit = new Matrix(matrix.rows, matrix.rows);
  for (let i = 0; i < unit.rows; i++)
    for (let j = 0; j < unit.rows; j++)
      unit.set(i, j, 0.5 * (matrix.get(i, j) + matrix.get(j, i)) * (scales[i] * scales[j]));
  const factor = new CholeskyDecomposition(unit);
  rightSide.mulColumnVector(scales);
  const solved = factor.isPositiveDefinite() ? factor.solve(rightSide) : pseudoInverse(unit).mmul(rightSide);
  return solved.mulColumnVector(scales);
}

/** The inverse of a positive definite matrix. */
export const inverseOfPositive = (matrix: Matrix): Matrix =>
  matrix.rows === 0 ? matrix : solvedFor(matrix, Matrix.eye(matrix.rows));

/** That inverse times a vector, for a tenth of the work. */
export const solvePositive = (matrix: Matrix, vector: readonly number[]): number[] =>
  matrix.rows === 0 ? [] : solvedFor(matrix, Matrix.columnVector([...vector])).to1DArray();

export function times(matrix: Matrix, vector: readonly number[]): number[] {
  return Array.from({ length: matrix.rows }, (_, i) => {
    let total = 0;
    for (let j = 0; j < vector.length; j++) total += matrix.get(i, j) * vector[j];
    return total;
  });
}

/** Σ factor × matrix. The library's own copies go through an iterator, and take most of a jackknife's time. */
export function combined(terms: readonly (readonly [factor: number, matrix: Matrix])[]): Matrix {
  const { rows, columns } = terms[0][1];
  const total = new Matrix(rows, columns);
  for (const [factor, matrix] of terms)
    for (let i = 0; i < rows; i++)
      for (let j = 0; j < columns; j++) total.set(i, j, total.get(i, j) + factor * matrix.get(i, j));
  return total;
}

/** Adds v vᵀ, in place. */
export function addOuterProduct(matrix: Matrix, vector: readonly number[]): void {
  for (let i = 0; i < vector.length; i++)
    for (let j = 0; j < vector.length; j++) matrix.set(i, j, matrix.get(i, j) + vector[i] * vector[j]);
}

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
