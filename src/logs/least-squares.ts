import { deviation, mean } from 'd3-array';
import { CholeskyDecomposition, Matrix } from 'ml-matrix';

export interface LinearFit {
  readonly slopes: readonly number[];
  /** The share of the output's standard deviation that each input alone accounts for, with its slope's sign. */
  readonly effects: readonly number[];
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
  const effects = new CholeskyDecomposition(normal).solve(projected).getColumn(0);
  const slopes = effects.map((effect, column) => (effect * spread) / spreads[column]);
  return {
    slopes,
    effects,
    predict: (row) =>
      row.reduce((total, value, column) => total + slopes[column] * (value - centres[column]), centre),
  };
}
