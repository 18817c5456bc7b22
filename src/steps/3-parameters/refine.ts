import { max, range, sum } from 'd3-array';
import { LikelihoodFit, type Linearisation } from '../../fit/likelihood-fit.js';
import { durationS, spansWithout } from '../../flight/spans.js';
import type { Platform } from '../../model/platform.js';
import { SIGN_RULES } from '../../model/signs.js';
import { TERMS } from '../../model/terms.js';
import type { Team } from '../../tasks/pool.js';
import type { Progress } from '../../text/progress.js';
import type { LeftOut, TermSuggestion } from '../results.js';
import { leftOutUnder } from '../segments/left-out.js';
import type { SegmentFilter } from '../segments/segment-filter.js';
import { tuned } from '../tunable.js';
import { experimentsOn, type SegmentPasses } from './segment-passes.js';
import { TermSelection } from './select-terms.js';
import { CONVERGED_SIGMAS, LEAST_USABLE_S, SAME_STRETCHES_SHARE } from './thresholds.js';
import { uncertaintyOf, type Uncertainty } from './uncertainty.js';
import type { Unknown } from './unknowns.js';

/** Each takes fresh derivatives, and then several steps with them. */
const MOST_ITERATIONS = { coarse: 7, whole: 5 };
/** In log-likelihood. Less does not change the orders of magnitude that the first fit is for. */
const ENOUGH_COARSE_GAIN = 300;
/** Longer than the aircraft's modes and most gusts, so that blocks are nearly independent. */
const BLOCK_S = 12;
const LEAST_BLOCKS = 12;
/** This iteration on all the data tries every term and effect, and gives the σ. The others move only those that are in. */
const WIDEST_ITERATION = 2;

interface RefinementProblem {
  /** With the coefficients' priors, speculative terms included. */
  readonly platform: Platform;
  readonly unknowns: readonly Unknown[];
  /** One for each segment. */
  readonly filters: readonly SegmentFilter[];
  readonly team: Team<SegmentPasses>;
}

/** Where an iteration on all the data has ended. */
export interface Refinement extends Uncertainty {
  readonly platform: Platform;
  /** Optional terms and effects that the data do not show. */
  readonly dropped: readonly string[];
  readonly suggestions: readonly TermSuggestion[];
  /** How many of its σ this iteration has moved a coefficient, at most. The next would move it less. */
  readonly remainingSigmas: number;
  readonly converged: boolean;
}

interface Iteration {
  readonly fit: LikelihoodFit<Unknown>;
  readonly ended: Linearisation;
  /** In log-likelihood. */
  readonly gain: number;
  readonly moves: ReadonlyMap<string, number>;
  /** Of each block. */
  readonly flights: readonly string[];
}

/** Coefficients, timing and noise together, by the likelihood of the innovations. */
export class Refiner {
  values: Map<Unknown, number>;
  iterations = 0;
  /** By filter. */
  private stretches: readonly (readonly LeftOut[])[];

  constructor(private readonly problem: RefinementProblem) {
    this.values = new Map(problem.unknowns.map((each) => [each, each.start ?? each.prior.value]));
    this.stretches = problem.filters.map(({ segment }) => segment.unfit);
  }

  platform(values = this.values): Platform {
    return tuned(this.problem.platform, [...values.keys()], [...values.values()]);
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
    return true;
  }

  /** One iteration on some of the unknowns, with the others held. Undefined if the filter diverges. */
  private iterate(free: readonly Unknown[], filters: readonly SegmentFilter[]): Iteration | undefined {
    const { platform, team } = this.problem;
    const rows = free.map(({ name }) => platform.coefficients.findIndex((each) => each.name === name));
    const fit = new LikelihoodFit(
      free,
      free.map((each) => this.values.get(each) as number),
      (i, j) => (i === j ? 1 : (platform.correlation?.[rows[i]]?.[rows[j]] ?? 0)),
    );
    const lengthsS = filters.map((filter) => durationS(filter.usedS()));
    const blockS = Math.min(BLOCK_S, sum(lengthsS) / LEAST_BLOCKS);
    const blocks = lengthsS.map((lengthS) => Math.ceil(lengthS / blockS));
    const withFree = (values: readonly number[]): Map<Unknown, number> =>
      new Map([...this.values, ...free.map((each, i) => [each, values[i]] as const)]);
    const experiments = experimentsOn(team, filters, blocks, (values) => this.platform(withFree(values)));
    const fresh = fit.linearise(experiments);
    if (!fresh) return undefined;
    // The first iteration starts too far off to judge a term.
    const selects = this.iterations++ > 0;
    const ended = fit.descend(experiments, fresh, (at) =>
      selects ? new TermSelection(fit, at).absent() : [],
    );
    this.values = withFree(fit.values());
    return {
      fit,
      ended,
      gain: fresh.cost - ended.cost,
      moves: new Map(free.map(({ name }, i) => [name, fit.point[i] - fresh.point[i]])),
      flights: filters.flatMap(({ segment }, i) => range(blocks[i]).map(() => segment.reference.name)),
    };
  }

  /** The first iterations, on a few manoeuvres. */
  fitCoarsely(manoeuvres: SegmentFilter, progress: Progress): void {
    const free = this.problem.unknowns.filter(({ late }) => !late);
    for (let round = 0; round < MOST_ITERATIONS.coarse; round++) {
      progress(1 - 0.6 ** round, 'fitting noise levels');
      if ((this.iterate(free, [manoeuvres])?.gain ?? 0) < ENOUGH_COARSE_GAIN) break;
    }
  }

  /** Iterates on all the data, until the fit has converged or no data are left. A `quick` fit iterates once. */
  *refine(progress: Progress, quick: boolean): Generator<Refinement> {
    const { unknowns, filters } = this.problem;
    const isAbsent = (each: Unknown): boolean => !!each.term && this.values.get(each) === 0;
    let widest: (Uncertainty & Pick<Refinement, 'suggestions'>) | undefined;
    for (let round = 1; round <= MOST_ITERATIONS.whole && this.hasData(); round++) {
      progress(1 - 0.5 ** (round - 1), `refining by likelihood, iteration ${round}`);
      const free = unknowns.filter(
        (each) => round === WIDEST_ITERATION || (!isAbsent(each) && !(quick && each.scale !== 'linear')),
      );
      const iteration = this.iterate(free, filters);
      if (!iteration) return;
      const { fit, ended, flights, moves } = iteration;
      if (!widest || round === WIDEST_ITERATION)
        widest = {
          ...uncertaintyOf(fit, ended, flights),
          suggestions: new TermSelection(fit, ended).suggestions(),
        };
      const [settled, moved] = [widest.covariance, (name: string): number => moves.get(name) ?? 0];
      const covariance = (row: string, column: string): number =>
        settled(row, column) + moved(row) * moved(column);
      const inSigmas = (names: Iterable<string>): number =>
        max(names, (name) => Math.abs(moved(name)) / Math.sqrt(covariance(name, name))) ?? 0;
      const converged = round >= WIDEST_ITERATION && inSigmas(SIGN_RULES.keys()) < CONVERGED_SIGMAS;
      yield {
        ...widest,
        platform: this.platform(),
        covariance,
        dropped: unknowns
          .filter((each) => each.term === 'optional' && isAbsent(each))
          .map(({ name }) => name),
        remainingSigmas: inSigmas(TERMS.keys()),
        converged,
      };
      if (quick) return;
      const hasScreened = round <= WIDEST_ITERATION && this.screen();
      if (converged && !hasScreened) return;
    }
  }
}
