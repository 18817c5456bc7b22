import { max } from 'd3-array';
import type { LikelihoodFit, Linearisation } from '../../fit/likelihood-fit.js';
import { TERMS } from '../../model/terms.js';
import { steppingSigma, type Uncertainty } from './uncertainty.js';

/** The fit at the point where it has ended. */
export interface Solved {
  readonly linearisation: Linearisation;
  readonly uncertainty: Uncertainty;
  /** The optional unknowns that are absent. */
  readonly dropped: readonly number[];
  readonly remainingSigmas: number;
}

/** It only shapes a transition. Its effect is far from linear, and nil where the propeller never reaches its floor. */
export const STOPPING_ONSET = 'CFT_onset';

/** How many of its σ another step would move a coefficient, at most. */
export function remainingSigmas(
  fit: LikelihoodFit,
  linearisation: Linearisation,
  { covariance }: Uncertainty,
  absent: readonly number[],
): number {
  const { step } = fit.step(linearisation, absent);
  const sigmaOf = (i: number): number =>
    Math.sqrt(covariance.get(i, i) + steppingSigma(fit.point[i], fit.parameters[i].prior.sigma) ** 2);
  return (
    max(fit.parameters, ({ name }, i) =>
      TERMS.has(name) && name !== STOPPING_ONSET ? Math.abs(step[i]) / sigmaOf(i) : 0,
    ) ?? 0
  );
}
