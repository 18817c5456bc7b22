import { median, range, sum } from 'd3-array';
import { QuadraticFit, type Pinned } from '../../kalman/fit-uncertainty.js';
import { LikelihoodFit, type Experiment, type Linearisation } from '../../kalman/likelihood-fit.js';
import type { Platform } from '../../model/platform.js';
import type { Progress } from '../calibration.js';
import { tuned, type Tunable } from '../tunable.js';
import type { WindAt } from './first-wind.js';
import { liveliest } from './regression.js';
import { SegmentFilter } from './segment-filter.js';
import { IDENTIFICATION_PERIOD_S, type Segment } from './segments.js';

/** The first iterations mostly find orders of magnitude, for which this much flight is enough. */
const REHEARSAL_S = 80;
const MOST_ITERATIONS = { rehearsal: 8, whole: 12 };
/** Gains in log-likelihood below which to stop. Moving one parameter by its σ is worth a half. */
const ENOUGH_GAIN = { rehearsal: 25, whole: 6 };
/** Longer than the aircraft's modes and most gusts, so that blocks are nearly independent. */
const BLOCK_S = 12;
const LEAST_BLOCKS = 12;

export interface RefinementProblem {
  /** With the coefficients' priors, speculative terms included. */
  readonly platform: Platform;
  readonly tunables: readonly Tunable[];
  readonly start: readonly number[];
  /** Indices of tunables that stay where they start, and are only tested at the end. */
  readonly speculative: readonly number[];
  readonly segments: readonly Segment[];
  readonly winds: readonly WindAt[];
}

export interface Refinement {
  readonly fit: LikelihoodFit;
  /** At the fit's last point. */
  readonly linearisation: Linearisation;
  readonly filters: readonly SegmentFilter[];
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

/** Parameters that press against a bound are not at a maximum, so the quadratic model must leave them there. */
export function atBounds(fit: LikelihoodFit): Map<number, number> {
  const values = fit.values();
  const pressed = (i: number): boolean =>
    fit.parameters[i].bounds?.some((bound) => Math.abs(values[i] - bound) <= 1e-6 * Math.abs(bound)) ?? false;
  return new Map(
    range(values.length)
      .filter(pressed)
      .map((i) => [i, 0]),
  );
}

/** By how much the blocks' scatter exceeds what the likelihood claims, for a typical well-determined coefficient. */
function overconfidence(fit: LikelihoodFit, linearisation: Linearisation, pinned: Pinned): number {
  const quadratic = new QuadraticFit(fit, linearisation);
  const [claimed, seen] = [
    quadratic.optimum(pinned).covariance.diag(),
    quadratic.empiricalCovariance(pinned).diag(),
  ];
  const informed = linearisation.free.filter((i) => {
    const { scale, prior } = fit.parameters[i];
    return scale === 'linear' && claimed[i] > 0 && claimed[i] < 0.25 * prior.sigma ** 2;
  });
  return median(informed, (i) => seen[i] / claimed[i]) ?? 1;
}

/** Coefficients, timing and noise together, by the likelihood of the innovations. Undefined if the filter diverges. */
export function refine(problem: RefinementProblem, progress: Progress): Refinement | undefined {
  const { tunables, speculative, segments, winds } = problem;
  const platform: Platform = { ...problem.platform, coefficientMode: 'fixed' };
  const fit = new LikelihoodFit(tunables, problem.start, priorCorrelation(problem));
  const totalS = sum(segments, ({ epochs }) => epochs.length) * IDENTIFICATION_PERIOD_S;
  const filterOf = (segment: Segment, i: number): SegmentFilter =>
    new SegmentFilter(platform, segment, winds[i](segment.epochs[0].timeS));
  const experimentOf = (filter: SegmentFilter): Experiment => ({
    blocks: Math.ceil(
      (filter.segment.epochs.length * IDENTIFICATION_PERIOD_S) / Math.min(BLOCK_S, totalS / LEAST_BLOCKS),
    ),
    run: (values) => filter.innovations(tuned(platform, tunables, values)),
  });
  const free = range(tunables.length).filter((i) => !speculative.includes(i));
  const log = (label: string, gains: unknown): unknown =>
    process.env.DEBUG &&
    console.log(
      label,
      JSON.stringify(gains),
      fit.weight.toFixed(2),
      process.uptime().toFixed(1),
      fit
        .values()
        .filter((_, i) => tunables[i].name === 'CFz_alpha' || !/^C[FM]/.test(tunables[i].name))
        .map((v) => v.toPrecision(2))
        .join(' '),
    );

  const rehearsal = [{ ...experimentOf(filterOf(liveliest(segments[0], REHEARSAL_S), 0)), blocks: 4 }];
  let iterations = 0;
  for (
    let gain = Infinity;
    gain > ENOUGH_GAIN.rehearsal && iterations < MOST_ITERATIONS.rehearsal;
    iterations++
  ) {
    progress((0.3 * iterations) / MOST_ITERATIONS.rehearsal, 'fitting noise levels');
    const linearisation = fit.linearise(rehearsal, free);
    if (!linearisation) return undefined;
    const gains = fit.improve(rehearsal, linearisation);
    log('reh', gains);
    gain = gains.made;
  }

  const filters = segments.map(filterOf);
  const experiments = filters.map(experimentOf);
  for (let round = 1, last = false; ; round++) {
    progress(1 - 0.7 * 0.65 ** (round - 1), `refining by likelihood, iteration ${round}`);
    const linearisation = fit.linearise(experiments, range(tunables.length));
    if (!linearisation) return undefined;
    const pinned = new Map([...atBounds(fit), ...speculative.map((i): [number, number] => [i, 0])]);
    const { gain } = fit.step(linearisation, speculative);
    last ||= round === MOST_ITERATIONS.whole;
    if (gain < ENOUGH_GAIN.whole || last) {
      log('end', [gain, overconfidence(fit, linearisation, pinned)]);
      return {
        fit,
        linearisation,
        filters,
        iterations: iterations + round,
        converged: gain < 5 * ENOUGH_GAIN.whole,
      };
    }
    const gains = fit.improve(experiments, linearisation, speculative);
    log('all', gains);
    last = gains.made < 1;
  }
}
