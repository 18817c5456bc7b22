import { pairs, range, sum } from 'd3-array';
import { Matrix } from 'ml-matrix';
import { negativeLogLikelihood, type Innovations } from '../kalman/innovations.js';
import { inner, times } from '../math/symmetric.js';
import { clamp } from '../math/vector.js';
import { boundedNewton } from './bounded-newton.js';
import type { Experiments } from './experiments.js';
import { blocksOf, pooled, scoresOf, shifted, type Block, type ScoreAndInformation } from './fisher.js';
import { afterStep, fittedLimits, fromFitted, stepRange, toFitted, type Parameter } from './parameter.js';
import { prewhitened } from './prewhitening.js';
import { jointPrior, type Prior } from './prior.js';

/** The likelihood near one point. */
export interface Linearisation {
  /** All the parameters, as they are fitted: logarithms where their scale says so. */
  readonly point: readonly number[];
  readonly blocks: readonly ScoreAndInformation[];
  /** The same for noise of any spectrum. */
  readonly prewhitenedBlocks?: readonly ScoreAndInformation[];
  readonly cost: number;
  /** By experiment and parameter, unless they would take too much memory. */
  readonly derivatives?: readonly (readonly Float32Array[])[];
}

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
/**
 * Levenberg's damping, in units of the prior's information. The model is least linear along what the data hardly
 * determine, so holding that back gains more than shortening the whole step.
 */
const DAMPINGS = [0, 10, 100, 1e3, 1e4, 1e5];
const FIRST_CHORD_RUNG = 2;
const MOST_KEPT_BYTES = 150e6;
/** With all parameters, and then with the noise held, which could otherwise keep every step short. */
const MOST_CHORD_STEPS = [5, 2];
/** In log-likelihood. Moving one parameter by its σ is worth a half. */
const ENOUGH_GAIN = 0.5;

const blockEdges = (blocks: number, { sigmas }: Innovations): Block[] =>
  pairs(range(blocks + 1).map((block) => Math.round((block * sigmas.length) / blocks)));

/**
 * Maximises the likelihood of a filter's innovations times a Gaussian prior, by Fisher scoring with damped steps:
 * the filter-error method. The whole filter is run again for each derivative, so that it includes the parameter's
 * effect on the gain; leaving that out is what biases an EKF (Ljung, 1979).
 */
export class LikelihoodFit<P extends Parameter = Parameter> {
  point: number[];
  private readonly prior: Prior;
  /** In `DAMPINGS`. */
  private rung = 0;
  private holdsNuisance = false;
  private present: Trial | undefined;

  constructor(
    readonly parameters: readonly P[],
    start: readonly number[] = parameters.map(({ prior }) => prior.value),
    correlation: (i: number, j: number) => number = (i, j) => (i === j ? 1 : 0),
  ) {
    this.point = parameters.map((each, i) => clamp(toFitted(each, start[i]), ...fittedLimits(each)));
    this.prior = jointPrior(parameters, correlation);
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

  private trial(experiments: Experiments, point: number[]): Trial {
    const innovations = experiments.run(this.values(point));
    return { experiments, point, innovations, cost: sum(innovations, negativeLogLikelihood) };
  }

  private objective({ cost, point }: Pick<Linearisation, 'cost' | 'point'>): number {
    return cost + this.prior(point).cost;
  }

  private presentTrial(experiments: Experiments): Trial {
    if (this.present?.experiments !== experiments || this.present.point !== this.point)
      this.present = this.trial(experiments, this.point);
    return this.present;
  }

  /** Undefined if the filter diverges at the present point. `prewhitens` asks for the `prewhitened` blocks too. */
  linearise(experiments: Experiments, prewhitens = false): Linearisation | undefined {
    const { point } = this;
    const { innovations, cost } = this.presentTrial(experiments);
    if (cost === Infinity) return undefined;
    const perturbations = this.parameters.map(({ prior, felt = -Infinity }, i) => {
      const step = Math.max(DIFFERENCE_STEP * prior.sigma, felt - point[i]);
      return { values: this.values(point.with(i, point[i] + step)), step };
    });
    const count = 2 * perturbations.length * sum(innovations, ({ sigmas }) => sigmas.length);
    const derivatives: (readonly Float32Array[])[] | undefined =
      count * Float32Array.BYTES_PER_ELEMENT < MOST_KEPT_BYTES ? [] : undefined;
    const prewhitenedBlocks: ScoreAndInformation[] = [];
    const blocks = innovations.flatMap((base, e) => {
      const columns = experiments.derivatives(e, this.values(), base, perturbations);
      derivatives?.push(columns);
      const edges = blockEdges(experiments.blocks[e], base);
      if (prewhitens) prewhitenedBlocks.push(...blocksOf(base, prewhitened(base, columns), edges));
      return blocksOf(base, columns, edges);
    });
    return blocks.every(({ score }) => score.every(Number.isFinite))
      ? { point, blocks, prewhitenedBlocks, cost, derivatives }
      : undefined;
  }

  /** The likelihood near the present point, from an earlier point's derivatives (the chord method) or quadratic model. */
  rescore(experiments: Experiments, { point, blocks, derivatives }: Linearisation): Linearisation {
    const { innovations, cost } = this.presentTrial(experiments);
    const way = this.point.map((x, i) => x - point[i]);
    const scores = derivatives
      ? innovations.flatMap((base, e) =>
          scoresOf(base, derivatives[e], blockEdges(experiments.blocks[e], base)),
        )
      : shifted(blocks, way).map(({ score }) => score);
    return {
      point: this.point,
      blocks: blocks.map((block, i) => ({ ...block, score: scores[i] })),
      cost,
      derivatives,
    };
  }

  /** Of these blocks of the data, and the prior. */
  posterior({ point, blocks }: Pick<Linearisation, 'point' | 'blocks'>): ScoreAndInformation {
    return pooled([...blocks, this.prior(point)]);
  }

  /** The Newton step within bounds that takes `zeroed` to zero, and the gain that it promises. */
  step(
    linearisation: Linearisation,
    zeroed: readonly number[] = [],
    damping = 0,
  ): { step: number[]; gain: number } {
    const { score, information } = this.posterior(linearisation);
    const damped = Matrix.diag(this.parameters.map(({ prior }) => damping / prior.sigma ** 2)).add(
      information,
    );
    const ranges = linearisation.point.map((x, i): [number, number] => {
      if (zeroed.includes(i)) return [-x, -x];
      return this.holdsNuisance && this.parameters[i].nuisance ? [0, 0] : stepRange(this.parameters[i], x);
    });
    const step = boundedNewton({ score, information: damped }, ranges);
    return { step, gain: inner(step, score) - 0.5 * inner(step, times(information, step)) };
  }

  /** Steps for as long as one set of derivatives leads uphill, with the parameters that `zeroedAt` names at zero. */
  descend(
    experiments: Experiments,
    fresh: Linearisation,
    zeroedAt: (linearisation: Linearisation) => number[] = () => [],
  ): Linearisation {
    let linearisation = fresh;
    MOST_CHORD_STEPS.forEach((mostSteps, phase) => {
      [this.rung, this.holdsNuisance] = [FIRST_CHORD_RUNG - phase, phase > 0];
      for (let step = 0, hasStalled = false; step < mostSteps; step++) {
        const zeroed = zeroedAt(linearisation);
        const drops = zeroed.some((i) => this.point[i] !== 0);
        if (!drops && (hasStalled || this.step(linearisation, zeroed).gain < ENOUGH_GAIN)) break;
        const { promised, made } = this.improve(experiments, linearisation, zeroed);
        hasStalled = !drops && made < 0.2 * promised;
        linearisation = this.rescore(experiments, fresh);
      }
    });
    this.holdsNuisance = false;
    return linearisation;
  }

  /** Takes a Newton step, damped as far as that helps. Parameters in `zeroed` go to zero at any cost. */
  improve(
    experiments: Experiments,
    linearisation: Linearisation,
    zeroed: readonly number[] = [],
  ): Improvement {
    const before = this.objective(linearisation);
    let [promised, made] = [0, zeroed.some((i) => linearisation.point[i] !== 0) ? -Infinity : 0];
    for (let rung = this.rung, hasHelped = false; rung < DAMPINGS.length; rung++) {
      const { step, gain } = this.step(linearisation, zeroed, DAMPINGS[rung]);
      const point = linearisation.point.map((x, i) =>
        zeroed.includes(i) ? 0 : afterStep(this.parameters[i], x, step[i]),
      );
      const trial = this.trial(experiments, point);
      promised ||= gain;
      if (before - this.objective(trial) > made) {
        [made, hasHelped, this.point, this.present] = [before - this.objective(trial), true, point, trial];
        this.rung = made > 0.7 * gain ? Math.max(0, rung - 1) : rung;
        if (made >= gain - 0.7 * Math.abs(gain)) break;
      } else if (hasHelped) break;
    }
    return { promised, made };
  }
}
