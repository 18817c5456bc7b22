import { Matrix } from 'ml-matrix';
import { combined, inner, inverseOfPositive, times } from '../math/symmetric.js';
import type { ScoreAndInformation } from './fisher.js';
import { toFitted, type Parameter } from './parameter.js';

/** A value 2σ from its prior's then feels half the Gaussian pull, and one at 6σ a tenth. */
const DEGREES_OF_FREEDOM = 4;

/** The parameters' joint prior: Gaussian, but Student's t for those with heavy tails. */
export class Prior {
  private readonly centre: readonly number[];
  private readonly statedInformation: Matrix;

  constructor(
    private readonly parameters: readonly Parameter[],
    correlation: (i: number, j: number) => number,
  ) {
    this.centre = parameters.map((parameter) => toFitted(parameter, parameter.prior.value));
    const sigmas = parameters.map(({ prior }) => prior.sigma);
    const covariance = sigmas.map((a, i) => sigmas.map((b, j) => a * b * correlation(i, j)));
    this.statedInformation = sigmas.length > 0 ? inverseOfPositive(new Matrix(covariance)) : new Matrix(0, 0);
  }

  /** The squared distance from its prior over the degrees of freedom; zero for a Gaussian prior. */
  private tail(point: readonly number[], index: number): number {
    const { heavyTails, prior } = this.parameters[index];
    return heavyTails ? ((point[index] - this.centre[index]) / prior.sigma) ** 2 / DEGREES_OF_FREEDOM : 0;
  }

  private weighted(shareAt: (index: number) => number): Matrix {
    const weights = this.parameters.map((_, i) => shareAt(i));
    return weights.length > 0
      ? combined([[1, this.statedInformation]]).mulRowVector(weights)
      : this.statedInformation;
  }

  private offsets(point: readonly number[]): number[] {
    return point.map((x, i) => this.centre[i] - x);
  }

  /** Of the Gaussian that has the prior's slope at this point. */
  at(point: readonly number[]): ScoreAndInformation {
    const information = this.weighted((i) => 1 / (1 + this.tail(point, i)));
    return { score: times(information, this.offsets(point)), information };
  }

  /** The negative logarithm of its density, up to a constant. */
  cost(point: readonly number[]): number {
    const offsets = this.offsets(point);
    const shareAt = (i: number): number => Math.log1p(this.tail(point, i)) / this.tail(point, i) || 1;
    return 0.5 * inner(times(this.weighted(shareAt), offsets), offsets);
  }
}
