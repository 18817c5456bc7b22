import { median, range, sum } from 'd3-array';
import { QuadraticFit } from '../../fit/fit-uncertainty.js';
import { LikelihoodFit, type Experiment, type Linearisation } from '../../fit/likelihood-fit.js';
import { durationS, spansWithout } from '../../flight/spans.js';
import type { Innovations } from '../../kalman/innovations.js';
import type { Gaussian } from '../../kalman/state-space.js';
import type { Platform } from '../../model/platform.js';
import type { Progress } from '../../text/progress.js';
import type { LeftOut } from '../results.js';
import { leftOutUnder } from '../segments/left-out.js';
import type { SegmentFilter } from '../segments/segment-filter.js';
import { tuned, type Tunable } from '../tunable.js';
import {
  LEAST_USABLE_S,
  LEAST_WEIGHT,
  OVERCONFIDENT,
  PLAUSIBLE_SIGMAS,
  SAME_STRETCHES_SHARE,
  STILL_OVERCONFIDENT,
} from './thresholds.js';

const MOST_ITERATIONS = { coarse: 8, whole: 12 };
/** Gains in log-likelihood below which to stop. Moving one parameter by its σ is worth a half. */
const ENOUGH_GAIN = { coarse: 80, whole: 3 };
/** Longer than the aircraft's modes and most gusts, so that blocks are nearly independent. */
const BLOCK_S = 12;
const LEAST_BLOCKS = 12;
const MOST_SCREENINGS = 2;

export interface Unknown extends Tunable {
  /** What geometry says of a coefficient, where the user has not said otherwise. */
  readonly expected?: Gaussian;
  /** An optional term is kept if the data support it. A speculative one stays at zero, and is only tested. */
  readonly term?: 'optional' | 'speculative';
}

export const indicesOf = (unknowns: readonly Unknown[], term: Unknown['term']): number[] =>
  range(unknowns.length).filter((i) => unknowns[i].term === term);

/** A filter on one segment and, where the caller has one, a faster way to run the many passes of a gradient. */
export interface Passes {
  readonly filter: SegmentFilter;
  readonly derivatives?: (
    base: Innovations,
    perturbed: readonly { readonly platform: Platform; readonly step: number }[],
  ) => readonly Float32Array[];
}

interface RefinementProblem {
  /** With the coefficients' priors, speculative terms included. */
  readonly platform: Platform;
  readonly tunables: readonly Unknown[];
  /** One for each segment. */
  readonly filters: readonly Passes[];
}

export interface Refinement {
  readonly fit: LikelihoodFit;
  /** The last one, and the step from its point to the fit's. */
  readonly linearisation: Linearisation;
  readonly step: readonly number[];
  readonly iterations: number;
  readonly converged: boolean;
}

function priorCorrelation({ platform, tunables }: RefinementProblem): (i: number, j: number) => number {
  const rows = tunables.map(({ name }) =>
    platform.coefficients.findIndex((coefficient) => coefficient.name === name),
  );
  return (i, j) =>
    i === j ? 1 : rows[i] < 0 || rows[j] < 0 ? 0 : (platform.correlation?.[rows[i]][rows[j]] ?? 0);
}

/** By how much the blocks' scatter exceeds what the likelihood claims, for a typical well-determined coefficient. */
function overconfidence(fit: LikelihoodFit, linearisation: Linearisation, held: readonly number[]): number {
  const quadratic = new QuadraticFit(fit, linearisation);
  const pinned = new Map([...fit.atBounds(), ...held].map((i) => [i, 0]));
  const claimed = quadratic.optimum(pinned).covariance.diag();
  const seen = quadratic.empiricalCovariance(pinned).diag();
  const informed = linearisation.free.filter((i) => {
    const { scale, prior } = fit.parameters[i];
    return scale === 'linear' && claimed[i] > 0 && claimed[i] < 0.25 * prior.sigma ** 2;
  });
  return median(informed, (i) => seen[i] / claimed[i]) ?? 1;
}

/**
 * Real air is not the noise model, and then the likelihood is too sure of itself, and biased. So it is weighted down:
 * first to the scatter that its blocks show, then until no coefficient is driven to an impossible value.
 */
function downweightLikelihood(
  unknowns: readonly Unknown[],
  fit: LikelihoodFit,
  linearisation: Linearisation,
): void {
  const speculative = indicesOf(unknowns, 'speculative');
  const wasDownweighted = fit.weight < 1;
  fit.weight = 1;
  const excess = overconfidence(fit, linearisation, speculative);
  if (excess < (wasDownweighted ? STILL_OVERCONFIDENT : OVERCONFIDENT)) return;
  const isImplausible = (): boolean =>
    fit.step(linearisation, speculative).step.some((move, i) => {
      const plausible = unknowns[i].expected;
      return (
        plausible && Math.abs(fit.point[i] + move - plausible.value) > PLAUSIBLE_SIGMAS * plausible.sigma
      );
    });
  fit.weight = 1 / excess;
  while (fit.weight > LEAST_WEIGHT && isImplausible()) fit.weight *= 0.8;
}

/** Coefficients, timing and noise together, by the likelihood of the innovations. */
export class Refiner {
  private readonly fit: LikelihoodFit;
  private experiments: readonly Experiment[];
  /** By filter. */
  private stretches: readonly (readonly LeftOut[])[];
  private iterations = 0;

  constructor(private readonly problem: RefinementProblem) {
    const start = problem.tunables.map((tunable) => tunable.start ?? tunable.prior.value);
    this.fit = new LikelihoodFit(problem.tunables, start, priorCorrelation(problem));
    this.stretches = problem.filters.map(({ filter }) => filter.segment.unfit);
    this.experiments = problem.filters.map((passes) => this.experimentOf(passes));
  }

  /** At the present values, unless others are given. */
  platform(values: readonly number[] = this.fit.values()): Platform {
    return tuned(this.problem.platform, this.problem.tunables, values);
  }

  private experimentOf(passes: Passes): Experiment {
    const { derivatives } = passes;
    const lengthS = ({ filter }: Passes): number => durationS(filter.usedS());
    return {
      blocks: Math.ceil(
        lengthS(passes) / Math.min(BLOCK_S, sum(this.problem.filters, lengthS) / LEAST_BLOCKS),
      ),
      run: (values) => passes.filter.innovations(this.platform(values)),
      derivatives:
        derivatives &&
        ((base, perturbations) =>
          derivatives(
            base,
            perturbations.map(({ values, step }) => ({ platform: this.platform(values), step })),
          )),
    };
  }

  leftOut(): LeftOut[] {
    return this.stretches.flat();
  }

  hasData(): boolean {
    return this.problem.filters.some(({ filter }) => durationS(filter.usedS()) >= LEAST_USABLE_S);
  }

  /**
   * Leaves out what the present model cannot explain. False if that is much the same as before, and so not done.
   * A model that has not yet seen all the data fails in their best manoeuvres too, so it may name `onlyStalls`.
   */
  screen(onlyStalls = false): boolean {
    const { filters } = this.problem;
    const platform = this.platform();
    const found = filters.map(({ filter }) =>
      leftOutUnder(platform, filter).filter(({ reason }) => !onlyStalls || reason !== 'unexplained'),
    );
    const changedS = sum(filters, ({ filter: { leftOutS } }, i) => {
      const foundS = found[i].map(({ spanS }) => spanS);
      return durationS([...spansWithout(foundS, leftOutS), ...spansWithout(leftOutS, foundS)]);
    });
    const leftOutS = sum(filters, ({ filter }) => durationS(filter.leftOutS));
    if (changedS <= SAME_STRETCHES_SHARE * leftOutS) return false;
    filters.forEach(({ filter }, i) => (filter.leftOutS = found[i].map(({ spanS }) => spanS)));
    this.stretches = found;
    this.experiments = filters.map((passes) => this.experimentOf(passes));
    return true;
  }

  /** The first iterations, on a short stretch. */
  fitCoarsely(stretch: Passes, progress: Progress): void {
    const { fit, problem } = this;
    const experiments = [{ ...this.experimentOf(stretch), blocks: 4 }];
    const free = range(problem.tunables.length).filter((i) => problem.tunables[i].term !== 'speculative');
    while (this.iterations < MOST_ITERATIONS.coarse) {
      progress(1 - 0.7 ** this.iterations++, 'fitting noise levels');
      const linearisation = fit.linearise(experiments, free);
      const gains = linearisation && fit.improve(experiments, linearisation);
      if (!gains || gains.made < ENOUGH_GAIN.coarse) break;
    }
  }

  /** Takes these coefficients if they make the flights more likely. */
  adoptIfLikelier({ coefficients }: Platform): void {
    const candidate = (i: number): number | undefined =>
      coefficients.find(({ name }) => name === this.problem.tunables[i].name)?.value;
    this.fit.consider(
      this.experiments,
      this.fit.values().map((value, i) => candidate(i) ?? value),
    );
  }

  /** Iterates on all the data. Undefined if none are left. */
  finish(progress: Progress): Refinement | undefined {
    const { fit, problem } = this;
    // A step of a σ or two in each parameter gains this much, and over that range the likelihood is quadratic.
    const nearGain = 1.5 * problem.tunables.length;
    for (let round = 1; ; round++) {
      progress(1 - 0.5 ** (round - 1), `refining by likelihood, iteration ${round}`);
      const { experiments } = this;
      const linearisation = this.hasData() ? fit.linearise(experiments) : undefined;
      if (!linearisation) return undefined;
      downweightLikelihood(problem.tunables, fit, linearisation);
      const { promised, made, step } = fit.improve(
        experiments,
        linearisation,
        indicesOf(problem.tunables, 'speculative'),
      );
      const landed = promised < fit.weight * nearGain && Math.abs(made - promised) < 0.25 * promised;
      if (round <= MOST_SCREENINGS && this.screen()) continue;
      if (landed || made < fit.weight * ENOUGH_GAIN.whole || round === MOST_ITERATIONS.whole) {
        const [iterations, converged] = [this.iterations + round, promised < nearGain];
        return { fit, linearisation, step, iterations, converged };
      }
    }
  }
}
