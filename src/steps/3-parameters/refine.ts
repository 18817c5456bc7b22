import { range, sum } from 'd3-array';
import type { Experiments } from '../../fit/experiments.js';
import { LikelihoodFit, type Linearisation } from '../../fit/likelihood-fit.js';
import { durationS, spansWithout } from '../../flight/spans.js';
import type { Platform } from '../../model/platform.js';
import type { Team } from '../../tasks/pool.js';
import type { Progress } from '../../text/progress.js';
import type { LeftOut } from '../results.js';
import { leftOutUnder } from '../segments/left-out.js';
import type { SegmentFilter } from '../segments/segment-filter.js';
import { tuned } from '../tunable.js';
import { remainingSigmas, type Solved } from './convergence.js';
import { trustManoeuvres } from './manoeuvres-first.js';
import { experimentsOn, type SegmentPasses } from './segment-passes.js';
import { unsupported } from './select-terms.js';
import { splitsOf } from './splits.js';
import { withLagsSwapped } from './swapped-lags.js';
import {
  CONVERGED_SIGMAS,
  LEAST_USABLE_S,
  NEAR_SIGMAS,
  SAME_STRETCHES_SHARE,
  SWAPPABLE,
} from './thresholds.js';
import { dataWeight, uncertaintyOf, type Split } from './uncertainty.js';
import { indicesOf, type Unknown } from './unknowns.js';

/** Each takes fresh derivatives, and then up to `steps` steps with them. */
const MOST_ITERATIONS = { coarse: 7, whole: 7, rival: 3, steps: 6 };
/** Gains in log-likelihood below which to stop. Moving one parameter by its σ is worth a half. */
const ENOUGH_GAIN = { coarse: 80, step: 0.3 };
/** Longer than the aircraft's modes and most gusts, so that blocks are nearly independent. */
const BLOCK_S = 12;
const LEAST_BLOCKS = 12;
const MOST_SCREENINGS = 2;
const MOST_SELECTIONS = 3;

interface RefinementProblem {
  /** With the coefficients' priors, speculative terms included. */
  readonly platform: Platform;
  readonly tunables: readonly Unknown[];
  /** One for each segment. */
  readonly filters: readonly SegmentFilter[];
  readonly team: Team<SegmentPasses>;
}

export interface Refinement extends Solved {
  readonly fit: LikelihoodFit;
  /** Where the likelihood itself is greatest, if the fit has moved on from there. */
  readonly likeliest?: readonly number[];
  /** The way to another maximum that fits nearly as well. */
  readonly rivalShift?: readonly number[];
  readonly splits: readonly Split[];
  /** The values of all tunables at the start of each iteration on all the data. */
  readonly path: readonly (readonly number[])[];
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

/** Coefficients, timing and noise together, by the likelihood of the innovations. */
export class Refiner {
  private readonly fit: LikelihoodFit;
  private experiments: Experiments;
  /** By filter. */
  private stretches: readonly (readonly LeftOut[])[];
  private iterations = 0;

  constructor(private readonly problem: RefinementProblem) {
    const start = problem.tunables.map((tunable) => tunable.start ?? tunable.prior.value);
    this.fit = new LikelihoodFit(problem.tunables, start, priorCorrelation(problem));
    this.stretches = problem.filters.map(({ segment }) => segment.unfit);
    this.experiments = this.wholeExperiments();
  }

  /** At the present values, unless others are given. */
  platform(values: readonly number[] = this.fit.values()): Platform {
    return tuned(this.problem.platform, this.problem.tunables, values);
  }

  private wholeExperiments(): Experiments {
    const { team, filters } = this.problem;
    const lengthsS = filters.map((filter) => durationS(filter.usedS()));
    const blockS = Math.min(BLOCK_S, sum(lengthsS) / LEAST_BLOCKS);
    const blocks = lengthsS.map((lengthS) => Math.ceil(lengthS / blockS));
    return experimentsOn(team, filters, blocks, (values) => this.platform(values));
  }

  leftOut(): LeftOut[] {
    return this.stretches.flat();
  }

  hasData(): boolean {
    return this.problem.filters.some((filter) => durationS(filter.usedS()) >= LEAST_USABLE_S);
  }

  /**
   * Leaves out what the present model cannot explain. False if that is much the same as before, and so not done.
   * A model that has not yet seen all the data fails in their best manoeuvres too, so it may name `onlyStalls`.
   */
  screen(onlyStalls = false): boolean {
    const { filters } = this.problem;
    const platform = this.platform();
    const found = filters.map((filter) =>
      leftOutUnder(platform, filter).filter(({ reason }) => !onlyStalls || reason !== 'unexplained'),
    );
    const changedS = sum(filters, ({ leftOutS }, i) => {
      const foundS = found[i].map(({ spanS }) => spanS);
      return durationS([...spansWithout(foundS, leftOutS), ...spansWithout(leftOutS, foundS)]);
    });
    const leftOutS = sum(filters, (filter) => durationS(filter.leftOutS));
    if (changedS <= SAME_STRETCHES_SHARE * leftOutS) return false;
    filters.forEach((filter, i) => (filter.leftOutS = found[i].map(({ spanS }) => spanS)));
    this.stretches = found;
    this.experiments = this.wholeExperiments();
    return true;
  }

  /** The first iterations, on a short stretch. */
  fitCoarsely(stretch: SegmentFilter, progress: Progress): void {
    const { fit, problem } = this;
    const experiments = experimentsOn(problem.team, [stretch], [4], (values) => this.platform(values));
    const free = range(problem.tunables.length).filter((i) => !problem.tunables[i].late);
    while (this.iterations < MOST_ITERATIONS.coarse) {
      progress(1 - 0.6 ** this.iterations++, 'fitting noise levels');
      const linearisation = fit.linearise(experiments, free);
      if (!linearisation || this.descend(experiments, linearisation, () => []) < ENOUGH_GAIN.coarse) break;
    }
  }

  /** Steps for as long as one set of derivatives leads downhill, and returns the gain. */
  private descend(
    experiments: Experiments,
    fresh: Linearisation,
    absentAt: (linearisation: Linearisation) => number[],
  ): number {
    const { fit } = this;
    let linearisation: Linearisation | undefined = fresh;
    let gain = 0;
    for (let step = 0; linearisation && step < MOST_ITERATIONS.steps; step++) {
      const absent = absentAt(linearisation);
      const drops = absent.some((i) => fit.point[i] !== 0);
      const { promised, made } = fit.improve(experiments, linearisation, absent);
      gain += made;
      if (!drops && made < Math.max(ENOUGH_GAIN.step, 0.1 * promised)) break;
      linearisation = fit.rescore(experiments, fresh);
    }
    return gain;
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

  /** Judges the present point by fresh derivatives, and moves on unless it is good enough. Undefined without data. */
  private iterate(round: number): Solved | undefined {
    const { fit, experiments, problem } = this;
    const linearisation = this.hasData() ? fit.linearise(experiments) : undefined;
    if (!linearisation) return undefined;
    const speculative = indicesOf(problem.tunables, 'speculative');
    const dropped = indicesOf(problem.tunables, 'optional').filter((i) => fit.point[i] === 0);
    fit.weight = dataWeight(fit, linearisation, [...speculative, ...dropped]);
    const uncertainty = uncertaintyOf(fit, linearisation);

    // Until an effect is fitted, its misfit widens the jackknife and would hide it. So at first it gets in on Fisher's σ.
    const widening = uncertainty.widening.map((factor, i) =>
      round === 1 && problem.tunables[i].late ? 1 : factor,
    );
    const select = (at: Linearisation): number[] => unsupported(fit, at, problem.tunables, widening);
    // Only the first steps go far enough to change the choice. Later, a marginal term must not come and go for ever.
    const unchosen = round <= MOST_SELECTIONS ? select(linearisation) : dropped;
    const absentAt = (at: Linearisation): number[] => [
      ...speculative,
      ...(round === 1 && at !== linearisation ? select(at) : unchosen),
    ];
    const remaining = remainingSigmas(fit, linearisation, uncertainty, absentAt(linearisation));
    const enough = fit.weight < 1 ? NEAR_SIGMAS : CONVERGED_SIGMAS;
    const isDone = round > 1 && unchosen.join() === dropped.join() && remaining < enough;
    if (!isDone && round < MOST_ITERATIONS.whole) this.descend(experiments, linearisation, absentAt);
    return { linearisation, uncertainty, dropped, remainingSigmas: remaining };
  }

  /** Another maximum that fits nearly as well as the present one, or better. */
  private rival({ uncertainty, dropped }: Solved): readonly number[] | undefined {
    const { fit, experiments, problem } = this;
    const sigmaOf = (i: number): number => Math.sqrt(uncertainty.covariance.get(i, i));
    const swapped = withLagsSwapped(this.platform(), problem.tunables, fit.values(), sigmaOf);
    if (!swapped) return undefined;
    const absent = [...indicesOf(problem.tunables, 'speculative'), ...dropped];
    const free = range(swapped.length).filter((i) => !absent.includes(i));
    const { point, loss } = fit.excursion(experiments, swapped, (lossSoFar) => {
      for (let round = 0; round < MOST_ITERATIONS.rival; round++) {
        const linearisation = fit.linearise(experiments, free);
        const gain = linearisation ? this.descend(experiments, linearisation, () => []) : 0;
        // Gains shrink, so one that is less than the way left to the gap settles it.
        const excess = lossSoFar() - SWAPPABLE.gap;
        if (excess < 0 || gain < excess) break;
      }
    });
    return loss < SWAPPABLE.gap ? point : undefined;
  }

  /** Iterates on all the data. Undefined if none are left. */
  finish(progress: Progress, quick: boolean): Refinement | undefined {
    const { fit, problem } = this;
    /** A maximum that the fit has left for a better one. */
    let left: readonly number[] | undefined;
    const path: number[][] = [];
    for (let round = 1; ; round++) {
      path.push(fit.values());
      progress(1 - 0.6 ** (round - 1), `refining by likelihood, iteration ${round}`);
      const atMaximum = this.iterate(round);
      if (!atMaximum) return undefined;
      const hasMoved = fit.point !== atMaximum.linearisation.point;
      const hasScreened = round <= (hasMoved ? MOST_SCREENINGS : 1) && this.screen();
      if ((hasMoved || hasScreened) && !(quick && round > 1 && !hasScreened)) continue;

      const { experiments } = this;
      const other = left ?? this.rival(atMaximum);
      if (other && !left) {
        const here = fit.point;
        fit.consider(experiments, fit.values([...other]));
        if (fit.point !== here) {
          left = here;
          continue;
        }
      }
      const rivalShift = other?.map((x, i) => x - fit.point[i]);
      const corrected =
        fit.weight < 1
          ? trustManoeuvres(fit, experiments, atMaximum.linearisation, problem.tunables)
          : undefined;
      const solved = corrected ?? atMaximum;
      return {
        ...solved,
        fit,
        path,
        rivalShift,
        likeliest: corrected && atMaximum.linearisation.point,
        splits: splitsOf(problem.filters, experiments.blocks),
        iterations: this.iterations + round,
        converged: solved.remainingSigmas < CONVERGED_SIGMAS,
      };
    }
  }
}
