import { max, range, sum } from 'd3-array';
import { LikelihoodFit } from '../../fit/likelihood-fit.js';
import { durationS, spansWithout } from '../../flight/spans.js';
import { clamp } from '../../math/vector.js';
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

/** Where an iteration on all the data has ended. */
export interface Refinement extends Uncertainty {
  readonly values: ReadonlyMap<Unknown, number>;
  readonly platform: Platform;
  /** Optional terms and effects that the data do not show. */
  readonly dropped: readonly string[];
  readonly suggestions: readonly TermSuggestion[];
  /** How many of its σ this iteration has moved a coefficient, at most. The next would move it less. */
  readonly remainingSigmas: number;
  readonly converged: boolean;
}

interface Iteration {
  readonly uncertainty?: Uncertainty & Pick<Refinement, 'suggestions'>;
  /** In log-likelihood. */
  readonly gain: number;
  readonly moves: ReadonlyMap<string, number>;
}

/** Coefficients, timing and noise together, by the likelihood of the innovations. */
export class Refiner {
  private values: Map<Unknown, number>;
  iterations = 0;
  /** By filter. */
  private stretches: readonly (readonly LeftOut[])[] = [];
  private team!: Team<SegmentPasses>;

  /** `widest` has the coefficients' priors, speculative terms included. */
  constructor(
    private readonly widest: Platform,
    private readonly unknowns: readonly Unknown[],
  ) {
    this.values = new Map(unknowns.map((each) => [each, each.start ?? each.prior.value]));
  }

  /** One for each of the segments in use. */
  get filters(): readonly SegmentFilter[] {
    return this.team.own.filters;
  }

  /** From now on it fits these segments. */
  use(team: Team<SegmentPasses>): void {
    this.team = team;
    this.stretches = this.filters.map(({ segment }) => segment.unfit);
  }

  platform(values = this.values): Platform {
    return tuned(this.widest, [...values.keys()], [...values.values()]);
  }

  leftOut(): LeftOut[] {
    return this.stretches.flat();
  }

  hasData(): boolean {
    return this.filters.some((filter) => durationS(filter.usedS()) >= LEAST_USABLE_S);
  }

  /** Leaves out what the present model cannot explain. False if that changes by under this share, and so is not done. */
  screen(sameShare = 0, onlyStalls = false): boolean {
    const { filters } = this;
    const platform = this.platform();
    const found = filters.map((filter) =>
      leftOutUnder(platform, filter).filter(({ reason }) => !onlyStalls || reason !== 'unexplained'),
    );
    const changedS = sum(filters, ({ leftOutS }, i) => {
      const foundS = found[i].map(({ spanS }) => spanS);
      return durationS([...spansWithout(foundS, leftOutS), ...spansWithout(leftOutS, foundS)]);
    });
    const leftOutS = sum(filters, (filter) => durationS(filter.leftOutS));
    if (changedS <= sameShare * leftOutS) return false;
    filters.forEach((filter, i) => (filter.leftOutS = found[i].map(({ spanS }) => spanS)));
    this.stretches = found;
    return true;
  }

  /** One iteration on some of the unknowns, with the others held. Undefined if the filter diverges. */
  private iterate(
    free: readonly Unknown[],
    mayDrop: (unknown: Unknown) => boolean,
    givesSigma = false,
  ): Iteration | undefined {
    const { widest, team, filters } = this;
    const rows = free.map(({ name }) => widest.coefficients.findIndex((each) => each.name === name));
    const fit = new LikelihoodFit(
      free,
      free.map((each) => this.values.get(each) as number),
      (i, j) => (i === j ? 1 : (widest.correlation?.[rows[i]]?.[rows[j]] ?? 0)),
    );
    const lengthsS = filters.map((filter) => durationS(filter.usedS()));
    const blockS = Math.min(BLOCK_S, sum(lengthsS) / LEAST_BLOCKS);
    const blocks = lengthsS.map((lengthS) => Math.ceil(lengthS / blockS));
    const withFree = (values: readonly number[]): Map<Unknown, number> =>
      new Map([...this.values, ...free.map((each, i) => [each, values[i]] as const)]);
    const experiments = experimentsOn(team, blocks, (values) => this.platform(withFree(values)));
    const fresh = fit.linearise(experiments, givesSigma);
    if (!fresh) return undefined;
    this.iterations++;
    const ended = fit.descend(experiments, fresh, (at) =>
      new TermSelection(fit, at).absent().filter((i) => mayDrop(free[i])),
    );
    this.values = withFree(fit.values());
    const flights = filters.flatMap(({ segment }, i) => range(blocks[i]).map(() => segment.reference.name));
    const suggestions = givesSigma ? new TermSelection(fit, ended).suggestions() : [];
    return {
      ...(givesSigma && { uncertainty: { ...uncertaintyOf(fit, fresh, flights), suggestions } }),
      gain: fresh.cost - ended.cost,
      moves: new Map(free.map(({ name }, i) => [name, fit.point[i] - fresh.point[i]])),
    };
  }

  /** The first iterations, on a few manoeuvres. */
  fitCoarsely(progress: Progress): void {
    const free = this.unknowns.filter(({ late }) => !late);
    for (let round = 0; round < MOST_ITERATIONS.coarse; round++) {
      progress(1 - 0.6 ** round, 'fitting noise levels');
      // The first starts too far off to judge a term, and a few manoeuvres cannot rule out an effect.
      const mayDrop = ({ name }: Unknown): boolean => round > 0 && TERMS.has(name);
      if ((this.iterate(free, mayDrop)?.gain ?? 0) < ENOUGH_COARSE_GAIN) break;
    }
  }

  /** Iterates on all the data, until the fit has converged or no data are left. A `quick` fit iterates once. */
  *refine(progress: Progress, quick: boolean): Generator<Refinement> {
    const { unknowns } = this;
    const isAbsent = (each: Unknown): boolean => !!each.term && this.values.get(each) === 0;
    // Lesser terms, above all those of thrust, may wander for long. Their σ holds that.
    const mustSettle = unknowns
      .filter(({ name, nuisance }) => (TERMS.has(name) ? SIGN_RULES.has(name) : !nuisance))
      .map(({ name }) => name);
    let last: Iteration['uncertainty'];
    for (let round = 1; round <= MOST_ITERATIONS.whole && this.hasData(); round++) {
      progress(1 - 0.5 ** (round - 1), `refining by likelihood, iteration ${round}`);
      const free = unknowns.filter((each) => round === WIDEST_ITERATION || !isAbsent(each));
      const iteration = this.iterate(free, () => true, round <= WIDEST_ITERATION);
      last = iteration?.uncertainty ?? last;
      if (!iteration || !last) return;
      const [settled, moved] = [last.covariance, (name: string): number => iteration.moves.get(name) ?? 0];
      const covariance = (row: string, column: string): number =>
        settled(row, column) + moved(row) * moved(column);
      const inSigmas = (names: Iterable<string>): number =>
        max(names, (name) => Math.abs(moved(name)) / Math.sqrt(covariance(name, name))) ?? 0;
      const converged = round >= WIDEST_ITERATION && inSigmas(mustSettle) < CONVERGED_SIGMAS;
      const { corrections } = last;
      const corrected = (each: Unknown, value: number): number =>
        isAbsent(each)
          ? 0
          : clamp(value + (corrections.get(each.name) ?? 0), ...(each.bounds ?? [-Infinity, Infinity]));
      const values = new Map([...this.values].map(([each, value]) => [each, corrected(each, value)]));
      yield {
        ...last,
        values,
        platform: this.platform(values),
        covariance,
        dropped: unknowns
          .filter((each) => each.term === 'optional' && isAbsent(each))
          .map(({ name }) => name),
        remainingSigmas: inSigmas(TERMS.keys()),
        converged,
      };
      if (quick) return;
      const hasScreened =
        round <= WIDEST_ITERATION && this.screen(round < WIDEST_ITERATION ? 0 : SAME_STRETCHES_SHARE);
      if (converged && !hasScreened) return;
    }
  }
}
