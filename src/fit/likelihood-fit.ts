import { pairs, range, sum } from 'd3-array';
import { Matrix } from 'ml-matrix';
import { negativeLogLikelihood, type Innovations } from '../kalman/innovations.js';
import type { Gaussian } from '../kalman/state-space.js';
import { combined, inner, inverseOfPositive, times } from '../math/symmetric.js';
import { clamp } from '../math/vector.js';
import { boundedNewton } from './bounded-newton.js';
import type { Experiments, Perturbation } from './experiments.js';
import { informationsOf, pooled, scoresOf, type Block, type ScoreAndInformation } from './fisher.js';

/** Something that a filter's settings hold and its innovations can tell. */
export interface Parameter {
  readonly name: string;
  /** `log` is fitted as its logarithm. So is `sigma`, a noise level, whose steps are then taken in variance. */
  readonly scale: 'linear' | 'log' | 'sigma';
  /** For a logarithm, `sigma` is that of the logarithm. */
  readonly prior: Gaussian;
  readonly bounds?: readonly [low: number, high: number];
  /** Its prior only steadies the fit: no σ may rest on it. */
  readonly nuisance?: boolean;
  /** Its prior is Student's t, so a value far outside it is believed. It must be correlated with no other. */
  readonly heavyTails?: boolean;
  /** For a parameter that does nothing near zero: its derivative is taken over the way to this value. */
  readonly felt?: number;
}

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
/** One step may change a noise variance by these factors, and another logarithm by this much. */
const VARIANCE_FACTORS = [0.02, 50];
const LOG_STEP = 0.8;
const LONGER_STEPS = [1.5, 2.2];
const SHORTER_STEPS = [0.6, 0.3, 0.1];
/** A value 2σ from its prior's then feels half the Gaussian pull, and one at 6σ a tenth. */
const DEGREES_OF_FREEDOM = 4;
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
  private readonly priorPoint: number[];
  private readonly statedInformation: Matrix;
  private present: Trial | undefined;

  constructor(
    readonly parameters: readonly Parameter[],
    start: readonly number[] = parameters.map(({ prior }) => prior.value),
    correlation: (i: number, j: number) => number = (i, j) => (i === j ? 1 : 0),
  ) {
    this.point = this.pointOf(start);
    this.priorPoint = parameters.map(({ prior }, i) => this.fitted(i, prior.value));
    const sigmas = parameters.map(({ prior }) => prior.sigma);
    const covariance = sigmas.map((a, i) => sigmas.map((b, j) => a * b * correlation(i, j)));
    this.statedInformation = sigmas.length > 0 ? inverseOfPositive(new Matrix(covariance)) : new Matrix(0, 0);
  }

  /** The squared distance from its prior over the degrees of freedom; zero for a Gaussian prior. */
  private tail(point: readonly number[], index: number): number {
    const { heavyTails, prior } = this.parameters[index];
    return heavyTails ? ((point[index] - this.priorPoint[index]) / prior.sigma) ** 2 / DEGREES_OF_FREEDOM : 0;
  }

  /** Noise settings describe the data themselves, so their priors are weighted along with the data. */
  private weightedPrior(shareAt: (index: number) => number): Matrix {
    const weights = this.parameters.map(
      ({ scale }, i) => (scale === 'linear' ? 1 : this.weight) * shareAt(i),
    );
    return weights.length > 0
      ? combined([[1, this.statedInformation]]).mulRowVector(weights)
      : this.statedInformation;
  }

  /** Of the Gaussian that has the prior's slope at this point. */
  priorInformation(point: readonly number[]): Matrix {
    return this.weightedPrior((i) => 1 / (1 + this.tail(point, i)));
  }

  private fitted(index: number, value: number): number {
    return this.parameters[index].scale === 'linear' ? value : Math.log(value);
  }

  private limits(index: number): [number, number] {
    const { bounds } = this.parameters[index];
    return bounds ? [this.fitted(index, bounds[0]), this.fitted(index, bounds[1])] : [-Infinity, Infinity];
  }

  private pointOf(values: readonly number[]): number[] {
    return values.map((value, i) => clamp(this.fitted(i, value), ...this.limits(i)));
  }

  values(point = this.point): number[] {
    return point.map((x, i) => (this.parameters[i].scale === 'linear' ? x : Math.exp(x)));
  }

  /** Parameters that press against a bound are not at a maximum, so a quadratic model must leave them there. */
  atBounds(): number[] {
    return range(this.point.length).filter((i) =>
      this.limits(i).some((limit) => Math.abs(this.point[i] - limit) < 1e-9),
    );
  }

  private priorScore(point: readonly number[]): number[] {
    return times(
      this.priorInformation(point),
      point.map((x, i) => this.priorPoint[i] - x),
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
    const offsets = point.map((x, i) => this.priorPoint[i] - x);
    const information = this.weightedPrior((i) => Math.log1p(this.tail(point, i)) / this.tail(point, i) || 1);
    return this.weight * cost + 0.5 * inner(times(information, offsets), offsets);
  }

  /** Moves to these values if they are better than the present ones. */
  consider(experiments: Experiments, values: readonly number[]): void {
    const [present, candidate] = this.trials(experiments, [this.point, this.pointOf(values)]);
    this.moveTo(this.objective(candidate) < this.objective(present) ? candidate : present);
  }

  /** Lets `explore` move on from these values, and comes back. Returns where it ended, and how much worse that is. */
  excursion(
    experiments: Experiments,
    values: readonly number[],
    explore: () => void,
  ): { point: readonly number[]; loss: number } {
    const home = this.presentTrial(experiments);
    this.point = this.pointOf(values);
    explore();
    const ended = {
      point: this.point,
      loss: this.objective(this.presentTrial(experiments)) - this.objective(home),
    };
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
    const priorScore = this.priorScore(point);
    return {
      score: free.map((i, k) => data.score[k] + priorScore[i]),
      information: data.information.add(prior.selection([...free], [...free])),
    };
  }

  /** The Newton step within bounds that takes `zeroed` to zero, in the order of `free`, and the gain that it promises. */
  step(linearisation: Linearisation, zeroed: readonly number[] = []): { step: number[]; gain: number } {
    const { free, point, blocks } = linearisation;
    const { score, information } = this.posterior(linearisation, blocks);
    const ranges = free.map((i): [number, number] => {
      const { scale } = this.parameters[i];
      const [low, high] = this.limits(i).map((limit) => limit - point[i]);
      if (zeroed.includes(i)) return [-point[i], -point[i]];
      if (scale === 'linear') return [low, high];
      if (scale === 'log') return [Math.max(low, -LOG_STEP), Math.min(high, LOG_STEP)];
      const inVariance = (move: number): number =>
        (clamp(Math.exp(2 * move), VARIANCE_FACTORS[0], VARIANCE_FACTORS[1]) - 1) / 2;
      return [inVariance(low), inVariance(high)];
    });
    const step = boundedNewton({ score, information }, ranges);
    return { step, gain: inner(step, score) - 0.5 * inner(step, times(information, step)) };
  }

  /** Beyond a whole step, a falling noise level goes on by the same factor, and a rising one stays. */
  private stepped({ free, point }: Linearisation, step: readonly number[], share: number): number[] {
    const moved = [...point];
    free.forEach((i, k) => {
      const isNoise = this.parameters[i].scale === 'sigma';
      const move = (isNoise ? Math.min(1, share) : share) * step[k];
      const inLogarithm = (): number => 0.5 * Math.log(1 + 2 * move) * (move < 0 ? Math.max(1, share) : 1);
      moved[i] = clamp(moved[i] + (isNoise ? inLogarithm() : move), ...this.limits(i));
    });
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
