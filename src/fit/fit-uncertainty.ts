import { range } from 'd3-array';
import { Matrix } from 'ml-matrix';
import {
  addOuterProduct,
  combined,
  inner,
  inverseOfPositive,
  solvePositive,
  times,
} from '../math/symmetric.js';
import { pooled, type ScoreAndInformation } from './fisher.js';
import type { LikelihoodFit, Linearisation } from './likelihood-fit.js';

const FOLDS = 4;

/** Parameters, by index, that move from the linearisation's point by a given step rather than a fitted one. */
export type Pinned = ReadonlyMap<number, number>;

interface Optimum {
  /** For every parameter; zero for those that were not free. */
  readonly step: readonly number[];
  /** From Fisher's information and the prior; zero for what is pinned. */
  readonly covariance: Matrix;
}

/** Questions to a likelihood near its maximum, answered from its quadratic model without running a filter. */
export class QuadraticFit {
  private readonly all: ScoreAndInformation;

  constructor(
    private readonly fit: LikelihoodFit,
    private readonly linearisation: Linearisation,
    private readonly priorInformation = fit.priorInformation(linearisation.point),
  ) {
    this.all = fit.posterior(linearisation, linearisation.blocks, priorInformation);
  }

  private loose(pinned: Pinned): number[] {
    return this.linearisation.free.flatMap((index, k) => (pinned.has(index) ? [] : [k]));
  }

  /** In the order of the free parameters. */
  private solve(
    { score, information }: ScoreAndInformation,
    pinned: Pinned,
  ): { step: number[]; covariance: Matrix } {
    const loose = this.loose(pinned);
    const step = this.linearisation.free.map((index) => pinned.get(index) ?? 0);
    const pushed = times(information, step);
    const covariance = inverseOfPositive(information.selection(loose, loose));
    const slopes = loose.map((k) => score[k] - pushed[k]);
    times(covariance, slopes).forEach((move, i) => (step[loose[i]] = move));
    return { step, covariance };
  }

  private widened(covariance: Matrix, pinned: Pinned): Matrix {
    const indices = this.loose(pinned).map((k) => this.linearisation.free[k]);
    const wide = Matrix.zeros(this.fit.point.length, this.fit.point.length);
    indices.forEach((row, i) => indices.forEach((column, j) => wide.set(row, column, covariance.get(i, j))));
    return wide;
  }

  optimum(pinned: Pinned): Optimum {
    const { step, covariance } = this.solve(this.all, pinned);
    const wide = this.fit.point.map((_, index) => step[this.linearisation.free.indexOf(index)] ?? 0);
    return { step: wide, covariance: this.widened(covariance, pinned) };
  }

  /**
   * The covariance from how the estimate moves when each block is left out (a jackknife), plus the prior's share.
   * Unlike Fisher's, it holds when the innovations are coloured or the noise model is wrong.
   */
  empiricalCovariance(pinned: Pinned): Matrix {
    const { fit, linearisation, all } = this;
    const loose = this.loose(pinned);
    const { step, covariance } = this.solve(all, pinned);
    const indices = loose.map((k) => linearisation.free[k]);
    const total = covariance.mmul(this.priorInformation.selection(indices, indices)).mmul(covariance);
    for (const block of linearisation.blocks) {
      const { score, information } = pooled([block], fit.weight);
      const explained = times(information, step);
      const rest = combined([
        [1, all.information],
        [-1, information],
      ]).selection(loose, loose);
      const unexplained = loose.map((k) => score[k] - explained[k]);
      addOuterProduct(total, solvePositive(rest, unexplained));
    }
    return this.widened(total, pinned);
  }

  /** How the optimum from some blocks differs from that from all others, and the variance that chance gives that. */
  disagreement(
    pinned: Pinned,
    isInside: (block: number) => boolean,
  ): { difference: number; variance: number }[] {
    const { fit, linearisation, priorInformation } = this;
    const [inside, outside] = [true, false].map((side) => {
      const blocks = linearisation.blocks.filter((_, block) => isInside(block) === side);
      const { step, covariance } = this.solve(fit.posterior(linearisation, blocks, priorInformation), pinned);
      return { step, covariance: this.widened(covariance, pinned) };
    });
    // Both lean on one prior, so they err alike in what the data leave open.
    const shared = inside.covariance.mmul(priorInformation).mmul(outside.covariance);
    return fit.point.map((_, i) => {
      const k = linearisation.free.indexOf(i);
      return {
        difference: k < 0 ? 0 : inside.step[k] - outside.step[k],
        variance: inside.covariance.get(i, i) + outside.covariance.get(i, i) - 2 * shared.get(i, i),
      };
    });
  }

  /** How much more likely held-out blocks become when the fit pins `freer` instead of `plainer`; summed over folds. */
  heldOutGain(plainer: Pinned, freer: Pinned): number {
    const { fit, linearisation } = this;
    const gains = range(FOLDS).map((fold) => {
      const [unseen, seen] = [true, false].map((side) =>
        linearisation.blocks.filter((_, i) => (i % FOLDS === fold) === side),
      );
      if (unseen.length === 0) return 0;
      const [test, training] = [pooled(unseen, fit.weight), fit.posterior(linearisation, seen)];
      const [before, after] = [plainer, freer].map((pinned) => {
        const { step } = this.solve(training, pinned);
        return inner(step, test.score) - 0.5 * inner(step, times(test.information, step));
      });
      return after - before;
    });
    return gains.reduce((total, gain) => total + gain);
  }
}
