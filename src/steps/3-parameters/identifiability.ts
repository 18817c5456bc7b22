import type { Coefficient } from '../../model/platform.js';
import type { Estimate } from '../results.js';
import { IDENTIFIED, GROUPING_CORRELATION, UNINFORMED_SHARE } from './thresholds.js';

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
    const linked = groups.filter((group) =>
      group.some((j) => Math.abs(correlation[i][j]) > GROUPING_CORRELATION),
    );
    groups = [...groups.filter((group) => !linked.includes(group)), linked.flat().sort((a, b) => a - b)];
  });
  return groups
    .filter((group) => group.length > 1)
    .sort((a, b) => a[0] - b[0])
    .map((group) => group.map((i) => names[i]));
}
