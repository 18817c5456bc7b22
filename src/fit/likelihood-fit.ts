import { pairs, range, sum } from 'd3-array';
import type { Matrix } from 'ml-matrix';
import { negativeLogLikelihood, type Innovations } from '../kalman/innovations.js';
import { inner, times } from '../math/symmetric.js';
import { clamp } from '../math/vector.js';
import { boundedNewton } from './bounded-newton.js';
import type { Experiments, Perturbation } from './experiments.js';
import { informationsOf, pooled, scoresOf, type Block, type ScoreAndInformation } from './fisher.js';
import { afterStep, fittedLimits, fromFitted, stepRange, toFitted, type Parameter } from './parameter.js';
import { Prior } from './prior.js';

/** The likelihood near one point, for the parameters that were free there. */
export interface Linearisation {
  readonly free: readonly number[];
  /** All the parameters, as they are fitted: logarithms where their scale says so. */
  readonly point: readonly number[];
  readonly blocks: readonly ScoreAndInformation[];
  readonly cost: number;
  /** By experiment and free parameter, unless they would take too much memory. */
  readonly derivatives?: readonly (readonly Float32Array[])[];
}

/** The derivatives of one experiment's innovations, given the way to take them afresh. */
type Columns = (
  base: Innovations,
  differentiate: () => readonly Float32Array[],
  experiment: number,
) => readonly Float32Array[];

/** What the experiments give at one point. */
interface Trial {
  readonly experiments: Experiments;
  readonly point: number[];
  readonly innovations: Innovations[];
  readonly cost: number;
}

/** Gains in log-likelihood: by the quadratic model, and in fact. */
interface Improvement {
  readonly promised: number;
  readonly made: number;
}

/** In units of the prior's σ. */
const DIFFERENCE_STEP = 1e-4;
const LONGER_STEPS = [1.5, 2.2];
const SHORTER_STEPS = [0.6, 0.3, 0.1];
const MOST_KEPT_BYTES = 300e6;

const blockEdges = (blocks: number, { sigmas }: Innovations): Block[] =>
  pairs(range(blocks + 1).map((block) => Math.round((block * sigmas.length) / blocks)));

/**
 * Maximises the likelihood of a filter's innovations times a Gaussian prior, by Fisher scoring with a line search:
 * the filter-error method. The whole filter is run again for each derivative, so that it includes the parameter's
 * effect on the gain; leaving that out is what biases an EKF (Ljung, 1979).
 */
export class LikelihoodFit {
  point: number[];
  /** The data count this much against the prior: below 1 where their errors are not as independent as modelled. */
  weight = 1;
  private readonly prior: Prior;
  private present: Trial | undefined;

  constructor(
    readonly parameters: readonly Parameter[],
    start: readonly number[] = parameters.map(({ prior }) => prior.value),
    correlation: (i: number, j: number) => number = (i, j) => (i === j ? 1 : 0),
  ) {
    this.point = this.pointOf(start);
    this.prior = new Prior(parameters, correlation);
  }

  priorInformation(point: readonly number[]): Matrix {
    return this.prior.information(point, this.weight);
  }

  private pointOf(values: readonly number[]): number[] {
    return this.parameters.map((each, i) => clamp(toFitted(each, values[i]), ...fittedLimits(each)));
  }

  values(point = this.point): number[] {
    return point.map((x, i) => fromFitted(this.parameters[i], x));
  }

  /** Parameters that press against a bound are not at a maximum, so a quadratic model must leave them there. */
  atBounds(): number[] {
    return range(this.point.length).filter((i) =>
      fittedLimits(this.parameters[i]).some((limit) => Math.abs(this.point[i] - limit) < 1e-9),
    );
  }

  private *trials(experiments: Experiments, points: readonly number[][]): Generator<Trial, void> {
    let index = 0;
    for (const innovations of experiments.run(points.map((point) => this.values(point)))) {
      const [point, cost] = [points[index++], sum(innovations, negativeLogLikelihood)];
      yield { experiments, point, innovations, cost };
    }
  }

  private moveTo(trial: Trial): void {
    [this.point, this.present] = [trial.point, trial];
  }

  private objective({ cost, point }: Pick<Linearisation, 'cost' | 'point'>): number {
    return this.weight * cost + this.prior.cost(point, this.weight);
  }

  /** Moves to these values if they are better than the present ones. */
  consider(experiments: Experiments, values: readonly number[]): void {
    const [present, candidate] = this.trials(experiments, [this.point, this.pointOf(values)]);
    this.moveTo(this.objective(candidate) < this.objective(present) ? candidate : present);
  }

  /**
   * Lets `explore` move on from these values, and comes back. Returns where it ended, and how much worse that is.
   * `explore` can ask for that loss on the way.
   */
  excursion(
    experiments: Experiments,
    values: readonly number[],
    explore: (loss: () => number) => void,
  ): { point: readonly number[]; loss: number } {
    const home = this.presentTrial(experiments);
    const loss = (): number => this.objective(this.presentTrial(experiments)) - this.objective(home);
    this.point = this.pointOf(values);
    explore(loss);
    const ended = { point: this.point, loss: loss() };
    this.moveTo(home);
    return ended;
  }

  private presentTrial(experiments: Experiments): Trial {
    if (this.present?.experiments !== experiments || this.present.point !== this.point)
      [this.present] = this.trials(experiments, [this.point]);
    return this.present;
  }

  private perturbations(free: readonly number[]): Perturbation[] {
    const { point, parameters } = this;
    return free.map((i) => {
      const { prior, felt = -Infinity } = parameters[i];
      const step = Math.max(DIFFERENCE_STEP * prior.sigma, felt - point[i]);
      return { values: this.values(point.with(i, point[i] + step)), step };
    });
  }

  /** Undefined if the filter diverges at the present point. */
  linearise(
    experiments: Experiments,
    free: readonly number[] = range(this.point.length),
    columnsOf: Columns = (_base, differentiate) => differentiate(),
  ): Linearisation | undefined {
    const { point } = this;
    const { innovations, cost } = this.presentTrial(experiments);
    if (cost === Infinity) return undefined;
    const perturbations = this.perturbations(free);
    const bytes =
      2 * Float32Array.BYTES_PER_ELEMENT * free.length * sum(innovations, ({ sigmas }) => sigmas.length);
    const kept: (readonly Float32Array[])[] | undefined = bytes < MOST_KEPT_BYTES ? [] : undefined;
    const blocks = innovations.flatMap((base, e) => {
      const columns = columnsOf(
        base,
        () => experiments.derivatives(e, this.values(), base, perturbations),
        e,
      );
      kept?.push(columns);
      const edges = blockEdges(experiments.blocks[e], base);
      const informations = informationsOf(base, columns, edges);
      return scoresOf(base, columns, edges).map((score, block) => ({
        score,
        information: informations[block],
      }));
    });
    return blocks.every(({ score }) => score.every(Number.isFinite))
      ? { free, point, blocks, cost, derivatives: kept }
      : undefined;
  }

  /**
   * The likelihood near the present point, from an earlier point's derivatives (the chord method). It runs no filter,
   * and is good while they have changed little. Undefined if they were not kept.
   */
  rescore(experiments: Experiments, earlier: Linearisation): Linearisation | undefined {
    const { derivatives: columns } = earlier;
    if (!columns) return undefined;
    const { innovations, cost } = this.presentTrial(experiments);
    const blocks = innovations
      .flatMap((base, e) => scoresOf(base, columns[e], blockEdges(experiments.blocks[e], base)))
      .map((score, block) => ({
        score,
        information: earlier.blocks[block].information,
      }));
    return { ...earlier, point: this.point, blocks, cost };
  }

  /** An earlier point's quadratic model, about the present one. It serves where the derivatives were not kept. */
  shifted(earlier: Linearisation): Linearisation {
    const { point } = this;
    const way = earlier.free.map((i) => point[i] - earlier.point[i]);
    const blocks = earlier.blocks.map(({ score, information }) => ({
      score: times(information, way).map((change, k) => score[k] - change),
      information,
    }));
    return { ...earlier, point, blocks };
  }

  /**
   * Takes a step of the free parameters whole, unless the likelihood then falls by more than `allowance` beyond twice
   * what its quadratic model at `fresh` says. False if it stays.
   */
  takeChecked(
    experiments: Experiments,
    fresh: Linearisation,
    step: readonly number[],
    allowance: number,
  ): boolean {
    const point = this.stepped({ ...fresh, point: this.point }, step, 1);
    const { score, information } = pooled(fresh.blocks);
    const way = fresh.free.map((i) => point[i] - fresh.point[i]);
    const expected = 0.5 * inner(way, times(information, way)) - inner(way, score);
    const [trial] = this.trials(experiments, [point]);
    if (!(trial.cost - fresh.cost < expected + Math.abs(expected) + allowance)) return false;
    this.moveTo(trial);
    return true;
  }

  /** Of some blocks of the data, and the prior. */
  posterior(
    { free, point }: Linearisation,
    blocks: readonly ScoreAndInformation[],
    prior = this.priorInformation(point),
  ): ScoreAndInformation {
    const data = pooled(blocks, this.weight);
    const priorScore = this.prior.score(point, this.weight);
    return {
      score: free.map((i, k) => data.score[k] + priorScore[i]),
      information: data.information.add(prior.selection([...free], [...free])),
    };
  }

  /** The Newton step within bounds that takes `zeroed` to zero, in the order of `free`, and the gain that it promises. */
  step(linearisation: Linearisation, zeroed: readonly number[] = []): { step: number[]; gain: number } {
    const { free, point, blocks } = linearisation;
    const { score, information } = this.posterior(linearisation, blocks);
    const ranges = free.map((i): [number, number] =>
      zeroed.includes(i) ? [-point[i], -point[i]] : stepRange(this.parameters[i], point[i]),
    );
    const step = boundedNewton({ score, information }, ranges);
    return { step, gain: inner(step, score) - 0.5 * inner(step, times(information, step)) };
  }

  private stepped({ free, point }: Linearisation, step: readonly number[], share: number): number[] {
    const moved = [...point];
    free.forEach((i, k) => (moved[i] = afterStep(this.parameters[i], point[i], step[k], share)));
    return moved;
  }

  /** Takes the Newton step, or the multiple of it that helps most. Parameters in `zeroed` go to zero at any cost. */
  improve(
    experiments: Experiments,
    linearisation: Linearisation,
    zeroed: readonly number[] = [],
  ): Improvement {
    const { step, gain: promised } = this.step(linearisation, zeroed);
    const before = this.objective(linearisation);
    let made = zeroed.some((i) => linearisation.point[i] !== 0) ? -Infinity : 0;
    const trialsAt = (shares: readonly number[]): Generator<Trial, void> =>
      this.trials(
        experiments,
        shares.map((share) =>
          this.stepped(linearisation, step, share).map((x, i) => (zeroed.includes(i) ? 0 : x)),
        ),
      );
    const helps = (trial: Trial | void): boolean => {
      const gain = trial ? before - this.objective(trial) : NaN;
      if (!trial || !(gain > made)) return false;
      made = gain;
      this.moveTo(trial);
      return true;
    };
    const shortening = trialsAt([1, ...SHORTER_STEPS]);
    let found = helps(shortening.next().value);
    if (promised > 0 && made > 1.1 * promised) {
      for (const trial of trialsAt(LONGER_STEPS)) if (!helps(trial)) break;
    } else {
      for (
        let tried = 0;
        tried < SHORTER_STEPS.length && made < promised - 0.3 * Math.abs(promised);
        tried++
      ) {
        const helped = helps(shortening.next().value);
        if (!helped && found) break;
        found ||= helped;
      }
    }
    return { promised, made };
  }
}
