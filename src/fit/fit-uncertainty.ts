import { range, sum } from 'd3-array';
import { Matrix } from 'ml-matrix';
import { combined, inner, inverseOfPositive, solvePositive, times } from '../math/symmetric.js';
import { pooled, type ScoreAndInformation } from './fisher.js';
import type { LikelihoodFit, Linearisation } from './likelihood-fit.js';

const FOLDS = 4;

/** Parameters, by index, that move from the linearisation's point by a given step rather than a fitted one. */
export type Pinned = ReadonlyMap<number, number>;

interface Optimum {
  readonly step: readonly number[];
  /** From Fisher's information and the prior; zero for what is pinned. */
  readonly covariance: Matrix;
}

function optimumOf({ score, information }: ScoreAndInformation, pinned: Pinned): Optimum {
  const loose = range(score.length).filter((i) => !pinned.has(i));
  const given = score.map((_, i) => pinned.get(i) ?? 0);
  const inverse = inverseOfPositive(information.selection(loose, loose));
  const covariance = Matrix.zeros(score.length, score.length);
  loose.forEach((row, i) => loose.forEach((column, j) => covariance.set(row, column, inverse.get(i, j))));
  const slopes = times(information, given).map((pushed, i) => score[i] - pushed);
  return { step: times(covariance, slopes).map((move, i) => move + given[i]), covariance };
}

/** Questions to a likelihood near its maximum, answered from its quadratic model without running a filter. */
export class QuadraticFit {
  private readonly all: ScoreAndInformation;

  constructor(
    private readonly fit: LikelihoodFit,
    private readonly linearisation: Linearisation,
  ) {
    this.all = fit.posterior(linearisation);
  }

  optimum(pinned: Pinned = new Map()): Optimum {
    return optimumOf(this.all, pinned);
  }

  /** How far each block moves the optimum. Their scatter holds even if the noise is not as modelled (a jackknife). */
  blockShifts(): number[][] {
    const { step } = this.optimum();
    return this.linearisation.blocks.map(({ score, information }) =>
      solvePositive(
        combined([
          [1, this.all.information],
          [-1, information],
        ]),
        times(information, step).map((explained, i) => score[i] - explained),
      ),
    );
  }

  /** How much more likely held-out blocks become when the fit pins `freer` instead of `plainer`; summed over folds. */
  heldOutGain(plainer: Pinned, freer: Pinned): number {
    const { point, blocks } = this.linearisation;
    return sum(range(Math.min(FOLDS, blocks.length)), (fold) => {
      const [unseen, seen] = [true, false].map((side) =>
        blocks.filter((_, i) => (i % FOLDS === fold) === side),
      );
      const [test, training] = [pooled(unseen), this.fit.posterior({ point, blocks: seen })];
      const [before, after] = [plainer, freer].map((pinned) => {
        const { step } = optimumOf(training, pinned);
        return inner(step, test.score) - 0.5 * inner(step, times(test.information, step));
      });
      return after - before;
    });
  }
}
