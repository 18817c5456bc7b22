import type { Coefficient } from '../../model/platform.js';
import type { Estimate } from '../results.js';

/** Above this share of its prior σ, the flight has added little to a coefficient, unless it has moved it far. */
const UNINFORMED_SHARE = 0.7;
/** Identified: at most half the prior σ and 15% of its own size; or a tenth of the prior σ, which covers zeros. */
const IDENTIFIED = { ofPrior: 0.5, ofValue: 0.15, ofPriorAlone: 0.1 };
/** Two coefficients correlated this much share 90% of their variance. */
const TOGETHER = 0.95;

export function statusOf({ value, sigma }: Estimate, prior: Estimate): Coefficient['status'] {
  const priorSigma = prior.sigma;
  if (
    sigma === 0 ||
    (sigma > UNINFORMED_SHARE * priorSigma && Math.abs(value - prior.value) < 2 * priorSigma)
  )
    return 'prior';
  const sharp = sigma < IDENTIFIED.ofPrior * priorSigma && sigma < IDENTIFIED.ofValue * Math.abs(value);
  return sharp || sigma < IDENTIFIED.ofPriorAlone * priorSigma ? 'identified' : 'weak';
}

/** The sets that strong correlations link. */
export function groupsOf(names: readonly string[], correlation: readonly (readonly number[])[]): string[][] {
  let groups = names.map((_, i) => [i]);
  names.forEach((_, i) => {
    const linked = groups.filter((group) => group.some((j) => Math.abs(correlation[i][j]) > TOGETHER));
    groups = [...groups.filter((group) => !linked.includes(group)), linked.flat().sort((a, b) => a - b)];
  });
  return groups
    .filter((group) => group.length > 1)
    .sort((a, b) => a[0] - b[0])
    .map((group) => group.map((i) => names[i]));
}
