import { least, sum } from 'd3-array';
import { QuadraticFit, type Pinned } from '../../fit/fit-uncertainty.js';
import type { LikelihoodFit, Linearisation } from '../../fit/likelihood-fit.js';
import { clamp } from '../../math/vector.js';
import { TERMS } from '../../model/terms.js';
import type { TermSuggestion } from '../results.js';
import {
  NEGLIGIBLE_SHARE,
  SIGNIFICANT_SIGMAS,
  STILL_SIGNIFICANT_SHARE,
  UNPHYSICAL_SIGMAS,
  WORTHWHILE_GAIN,
} from './thresholds.js';
import type { Unknown } from './unknowns.js';

const indicesOf = (unknowns: readonly Unknown[], term: Unknown['term']): number[] =>
  unknowns.flatMap((each, i) => (each.term === term ? i : []));

/** No trim term is negligible: without it a filter takes the constant moment for a gyro's bias, and its heading drifts. */
const significance = (unknown: Unknown, value: number, sigma: number): number =>
  Math.abs(clamp(value, ...(unknown.bounds ?? [-Infinity, Infinity]))) /
  Math.max(
    sigma,
    (unknown.negligible ?? 0) / SIGNIFICANT_SIGMAS,
    TERMS.get(unknown.name)?.factors.length === 0 ? 0 : NEGLIGIBLE_SHARE * unknown.prior.sigma,
  );

/**
 * Any aircraft with a tail has some terms, whose priors are not zero. Such a one stays unless the data favour zero over
 * its prior, by the Savage-Dickey ratio of the two densities there. Left out in doubt, it would bias the dampings.
 */
function neededSigmas({ prior }: Unknown, sigma: number): number {
  if (prior.value === 0) return SIGNIFICANT_SIGMAS;
  const squared = (prior.value / prior.sigma) ** 2 + 2 * Math.log(Math.max(1, prior.sigma / sigma));
  return Math.min(SIGNIFICANT_SIGMAS, Math.sqrt(squared));
}

/** Which terms and effects the data show, by the fit's quadratic model. */
export class TermSelection {
  private readonly quadratic: QuadraticFit;
  /** For each unknown, the jackknife's σ over Fisher's, and at least 1. */
  private readonly overdispersion: readonly number[];

  constructor(
    private readonly fit: LikelihoodFit<Unknown>,
    linearisation: Linearisation,
  ) {
    this.quadratic = new QuadraticFit(fit, linearisation);
    const [shifts, variances] = [this.quadratic.blockShifts(), this.quadratic.optimum().covariance.diag()];
    this.overdispersion = variances.map((variance, i) =>
      Math.sqrt(Math.max(1, sum(shifts, (shift) => shift[i] ** 2) / variance)),
    );
  }

  /** Takes `absent` to zero. The quadratic model is poor for noise levels and knows no bounds, so those stay put. */
  private without(absent: readonly number[]): Pinned {
    const { parameters, point } = this.fit;
    const atBounds = this.fit.atBounds();
    const staying = parameters.flatMap(({ nuisance, term }, i) =>
      nuisance || (atBounds.includes(i) && !(term && point[i] === 0)) ? i : [],
    );
    return new Map([...staying.map((i) => [i, 0] as const), ...absent.map((i) => [i, -point[i]] as const)]);
  }

  private estimates(absent: readonly number[]): [value: number, sigma: number][] {
    const { step, covariance } = this.quadratic.optimum(this.without(absent));
    return step.map((move, i) => [
      this.fit.point[i] + move,
      this.overdispersion[i] * Math.sqrt(covariance.get(i, i)),
    ]);
  }

  /** The speculative terms, and the optional ones that backward elimination removes. */
  absent(): number[] {
    const { parameters, point } = this.fit;
    const absent = indicesOf(parameters, 'speculative');
    for (;;) {
      const support = this.estimates(absent).map(([value, sigma], i) => {
        // A term that is in needs less than one that is out, so that it does not come and go.
        const needed = neededSigmas(parameters[i], sigma) * (point[i] === 0 ? 1 : STILL_SIGNIFICANT_SHARE);
        return significance(parameters[i], value, sigma) / needed;
      });
      const kept = indicesOf(parameters, 'optional').filter((i) => !absent.includes(i));
      const weakest = least(kept, (i) => support[i]);
      if (weakest === undefined || support[weakest] >= 1) return absent;
      absent.push(weakest);
    }
  }

  /** The speculative terms that the data ask for, the most useful first. */
  suggestions(): TermSuggestion[] {
    const [{ parameters }, absent] = [this.fit, this.absent()];
    const suggestions = indicesOf(parameters, 'speculative').flatMap((index) => {
      const [unknown, others] = [parameters[index], absent.filter((i) => i !== index)];
      const [value, sigma] = this.estimates(others)[index];
      const heldOutGain = this.quadratic.heldOutGain(this.without(absent), this.without(others));
      const isPossible = Math.abs(value) < UNPHYSICAL_SIGMAS * unknown.prior.sigma;
      const isShown =
        significance(unknown, value, sigma) >= SIGNIFICANT_SIGMAS && heldOutGain >= WORTHWHILE_GAIN;
      return isPossible && isShown ? [{ name: unknown.name, value, sigma, heldOutGain }] : [];
    });
    return suggestions.sort((a, b) => b.heldOutGain - a.heldOutGain);
  }
}
