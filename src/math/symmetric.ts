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

/** Sums weighted rows into the normal equations of a linear least-squares problem. */
export class NormalEquations {
  private readonly gram: Float64Array;
  private readonly projection: Float64Array;

  constructor(private readonly size: number) {
    this.gram = new Float64Array(size * size);
    this.projection = new Float64Array(size);
  }

  /** States that `row` · unknowns = `value`, give or take `sigma`. */
  add(row: ArrayLike<number>, value: number, sigma = 1): void {
    const { size, gram } = this;
    for (let i = 0; i < size; i++) {
      if (row[i] === 0) continue;
      const weighted = row[i] / (sigma * sigma);
      this.projection[i] += weighted * value;
      for (let j = 0; j <= i; j++) gram[i * size + j] += weighted * row[j];
    }
  }

  addPrior(index: number, value: number, sigma: number): void {
    this.add(new Float64Array(this.size).fill(1, index, index + 1), value, sigma);
  }

  solve(): number[] {
    const { size, gram } = this;
    const matrix = new Matrix(size, size);
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) matrix.set(i, j, gram[i * size + j]).set(j, i, gram[i * size + j]);
    }
    return times(inverseOfPositive(matrix), [...this.projection]);
  }
}
