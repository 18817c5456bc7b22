import { cross, greatest, sum } from 'd3-array';
import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { inner } from '../math/symmetric.js';

/** The kernel's lengths and the noise levels that are tried, for inputs of about unit size. */
const LENGTHS = [0.7, 1, 1.5, 2.5, 4, 8];
const NOISE_SHARES = [1e-5, 1e-4, 1e-3, 1e-2];
const LEAST_SQUARED_SIZE = 1e-3;

function kernel(a: ArrayLike<number>, b: ArrayLike<number>, length: number): number {
  let squared = 0;
  for (let i = 0; i < a.length; i++) squared += (a[i] - b[i]) * (a[i] - b[i]);
  return Math.exp((-0.5 * squared) / (length * length));
}

interface Solved {
  readonly length: number;
  readonly factor: CholeskyDecomposition;
  readonly weights: Matrix;
  readonly logLikelihood: number;
}

/**
 * A smooth function through scattered points, which returns to zero far from them (Rasmussen and Williams, 2006,
 * chapters 2 and 5). All outputs share one kernel, the likeliest. Their noise grows with the input's size.
 */
export class GaussianProcess {
  private readonly solved: Solved;
  private readonly weights: readonly Float64Array[];

  constructor(
    private readonly inputs: readonly Float64Array[],
    outputs: Matrix,
  ) {
    const solve = (length: number, noiseShare: number): Solved => {
      const noise = (input: Float64Array): number => noiseShare * (LEAST_SQUARED_SIZE + inner(input, input));
      const factor = new CholeskyDecomposition(
        inputs.map((a) => inputs.map((b) => (a === b ? 1 + noise(a) : kernel(a, b, length)))),
      );
      const weights = factor.solve(outputs);
      const misfit = Math.max(Number.MIN_VALUE, inner(outputs.to1DArray(), weights.to1DArray()));
      const logLikelihood =
        -0.5 * inputs.length * Math.log(misfit) - sum(factor.lowerTriangularMatrix.diag(), Math.log);
      return { length, factor, weights, logLikelihood };
    };
    this.solved = greatest(
      cross(LENGTHS, NOISE_SHARES, solve),
      ({ logLikelihood }) => logLikelihood,
    ) as Solved;
    this.weights = this.solved.weights.to2DArray().map((row) => Float64Array.from(row));
  }

  /** Adds its value to `outputs`. */
  addAt(input: Float64Array, outputs: Float64Array): void {
    for (let point = 0; point < this.inputs.length; point++) {
      const nearness = kernel(input, this.inputs[point], this.solved.length);
      const weights = this.weights[point];
      for (let i = 0; i < outputs.length; i++) outputs[i] += nearness * weights[i];
    }
  }

  /** For each point, by how much a fit to all the others misses it. */
  leaveOneOutErrors(): Float64Array[] {
    const precisions = this.solved.factor.solve(Matrix.eye(this.inputs.length)).diag();
    return this.weights.map((row, point) => row.map((weight) => weight / precisions[point]));
  }
}
