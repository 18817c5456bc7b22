import { mean, range } from 'd3-array';
import { Matrix } from 'ml-matrix';
import { inner, inverseOfPositive, times } from '../math/symmetric.js';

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

  addRidge(share: number): void {
    for (let i = 0; i < this.size; i++) this.gram[i * this.size + i] *= 1 + share;
  }

  covariance(): Matrix {
    const { size, gram } = this;
    const entry = (i: number, j: number): number => gram[Math.max(i, j) * size + Math.min(i, j)];
    return inverseOfPositive(new Matrix(range(size).map((i) => range(size).map((j) => entry(i, j)))));
  }

  solve(): number[] {
    return times(this.covariance(), [...this.projection]);
  }
}

/** A linear fit with a constant term. Inputs are centred first, because pulse widths lie far from zero. */
export function linearFit(
  inputs: readonly (readonly number[])[],
  outputs: readonly number[],
  /** Keeps inputs that are copies of each other from making the fit singular. */
  ridge = 0,
): { slopes: number[]; constant: number } {
  const centres = inputs[0].map((_, column) => mean(inputs, (row) => row[column])!);
  const centre = mean(outputs)!;
  const equations = new NormalEquations(centres.length);
  inputs.forEach((row, i) =>
    equations.add(
      row.map((value, column) => value - centres[column]),
      outputs[i] - centre,
    ),
  );
  equations.addRidge(ridge);
  const slopes = equations.solve();
  return { slopes, constant: centre - inner(slopes, centres) };
}
