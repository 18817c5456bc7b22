import { deviation, mean } from 'd3-array';
import { CholeskyDecomposition, Matrix } from 'ml-matrix';

interface LinearFit {
  readonly slopes: readonly number[];
  /** Each input's correlation with the output, once all other inputs are accounted for. */
  readonly partialCorrelations: readonly number[];
  readonly predict: (inputs: readonly number[]) => number;
}

/** Keeps inputs that are constant, or copies of each other, from making the fit singular. */
const RIDGE = 1e-6;

/** A linear fit with a constant term. */
export function leastSquares(inputs: readonly (readonly number[])[], outputs: readonly number[]): LinearFit {
  const centres = inputs[0].map((_, column) => mean(inputs, (row) => row[column])!);
  const spreads = inputs[0].map((_, column) => deviation(inputs, (row) => row[column]) || 1);
  const [centre, spread] = [mean(outputs)!, deviation(outputs) || 1];
  const design = new Matrix(
    inputs.map((row) => row.map((value, column) => (value - centres[column]) / spreads[column])),
  );
  const transposed = design.transpose();
  const normal = transposed
    .mmul(design)
    .add(Matrix.eye(centres.length, centres.length, RIDGE * inputs.length));
  const projected = transposed.mmul(Matrix.columnVector(outputs.map((value) => (value - centre) / spread)));
  const inverse = new CholeskyDecomposition(normal).solve(Matrix.eye(centres.length));
  const weights = inverse.mmul(projected).getColumn(0);
  const unexplained = Math.max(RIDGE, inputs.length - 1 - projected.dot(Matrix.columnVector(weights)));
  const slopes = weights.map((weight, column) => (weight * spread) / spreads[column]);
  return {
    slopes,
    partialCorrelations: weights.map(
      (weight, column) => weight / Math.sqrt(weight ** 2 + unexplained * inverse.get(column, column)),
    ),
    predict: (row) =>
      row.reduce((total, value, column) => total + slopes[column] * (value - centres[column]), centre),
  };
}
