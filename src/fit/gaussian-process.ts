import { cross, greatest, sum } from 'd3-array';
import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { inner } from '../math/symmetric.js';

/** What is tried, for inputs of about unit size. Variances are in units of the curved part's. */
const LENGTHS = [0.5, 0.8, 1.2, 2, 4];
const SLOPE_VARIANCES = [0.1, 1, 10];
const NOISE_VARIANCES = [1e-6, 1e-3, 0.03, 0.1, 0.3, 1, 3];

interface Kernel {
  readonly length: number;
  readonly slopeVariance: number;
}

/** A constant, a linear and a squared-exponential part. */
function covariance(a: Float64Array, b: Float64Array, { length, slopeVariance }: Kernel): number {
  let [product, squared] = [0, 0];
  for (let i = 0; i < a.length; i++) {
    product += a[i] * b[i];
    squared += (a[i] - b[i]) * (a[i] - b[i]);
  }
  return 1 + slopeVariance * product + Math.exp((-0.5 * squared) / (length * length));
}

interface Solved {
  readonly kernel: Kernel;
  readonly factor: CholeskyDecomposition;
  readonly weights: Matrix;
  readonly logLikelihood: number;
}

/**
 * A smooth function near scattered points, which becomes linear far from them (Rasmussen and Williams, 2006, chapters 2
 * and 5). All outputs share one kernel and one noise level, the likeliest.
 */
export class GaussianProcess {
  private readonly solved: Solved;
  private readonly weights: readonly Float64Array[];

  constructor(
    private readonly inputs: readonly Float64Array[],
    outputs: Matrix,
  ) {
    const solve = (kernel: Kernel, noiseVariance: number): Solved => {
      const factor = new CholeskyDecomposition(
        inputs.map((a) => inputs.map((b) => covariance(a, b, kernel) + (a === b ? noiseVariance : 0))),
      );
      const weights = factor.solve(outputs);
      const misfit = Math.max(Number.MIN_VALUE, inner(outputs.to1DArray(), weights.to1DArray()));
      const logLikelihood =
        -0.5 * inputs.length * Math.log(misfit) - sum(factor.lowerTriangularMatrix.diag(), Math.log);
      return { kernel, factor, weights, logLikelihood };
    };
    const kernels = cross(LENGTHS, SLOPE_VARIANCES, (length, slopeVariance) => ({ length, slopeVariance }));
    this.solved = greatest(
      cross(kernels, NOISE_VARIANCES, solve),
      ({ logLikelihood }) => logLikelihood,
    ) as Solved;
    this.weights = this.solved.weights.to2DArray().map((row) => Float64Array.from(row));
  }

  /** Adds its value to `outputs`. */
  addAt(input: Float64Array, outputs: Float64Array): void {
    for (let point = 0; point < this.inputs.length; point++) {
      const nearness = covariance(input, this.inputs[point], this.solved.kernel);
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
