import { greatest } from 'd3-array';
import type { KalmanFilter } from '../kalman/filter.js';
import { add, mul, square, type Node } from '../math/expression.js';
import { dot, type Vec3 } from '../math/vector.js';
import { XYZ, type MarkovTraits, type NavigationSpace } from '../model/navigation-space.js';
import { errorTimeS, type Platform } from '../model/platform.js';
import { WIDENING } from './thresholds.js';

/** At full inflation, in m/s² and rad/s²: enough that nothing is learnt from a linearisation about a wrong wind. */
const INFLATED = { force: 2, moment: 4 };

type Load = keyof typeof INFLATED;

const nameOf = (load: Load, axis: number): string => `${load} error ${XYZ[axis]}`;

export const MODEL_ERROR_STATES = [0, 1, 2].flatMap((axis) => [
  nameOf('force', axis),
  nameOf('moment', axis),
]);

/** A force or a moment that the model lacks, on one axis: a Gauss-Markov state. */
export interface ModelError {
  readonly load: Load;
  readonly axis: number;
  readonly name: string;
  readonly node: Node;
  /** What the airspeed multiplies its variance by. */
  readonly growth: Node;
  readonly inflation: Node;
  /** What the flight so far adds to its variance at this instant, as a multiple of the platform's. */
  readonly excess: Node;
  /** The part of that which is always there, and the part for each unit of `turning`. */
  readonly steadyExcess: Node;
  readonly turningExcess: Node;
}

/** By how much the model was worse than its platform says, on its worst axis. */
export interface Widening {
  readonly load: Load;
  readonly axis: number;
  /** On σ, as a geometric mean over the flight. */
  readonly factor: number;
}

const usualSigma = ({ processNoise }: Platform, load: Load, axis: number): number =>
  (load === 'force' ? processNoise.forceBodyMps2 : processNoise.momentBodyRadps2)[axis];

export function declareModelError(
  space: NavigationSpace,
  load: Load,
  axis: number,
  { growth, inflation, ...traits }: MarkovTraits & Readonly<Record<'growth' | 'inflation', Node>>,
): ModelError {
  const name = nameOf(load, axis);
  const [excess, steadyExcess, turningExcess] = [space.slot(), space.slot(), space.slot()];
  const node = space.markov(
    name,
    (platform) => [usualSigma(platform, load, axis), errorTimeS(platform.processNoise, load, axis)],
    {
      ...traits,
      variance: (usual) => add(mul(growth, add(1, excess), usual), square(mul(inflation, INFLATED[load]))),
    },
  );
  return { load, axis, name, node, growth, inflation, excess, steadyExcess, turningExcess };
}

/** An excess after the variance that it stands for has grown by this share. */
const grown = (excess: number, share: number): number => Math.max(0, excess + (1 + excess) * share);

/**
 * Widens each model error for as long as its estimate is larger than its variance allows, and never narrows it below
 * the platform's. A filter that trusts a wrong model puts the difference down to wind, attitude and the IMU's biases.
 *
 * A wrong coefficient shows in manoeuvres and hides in straight flight. So a part of the widening grows with the square
 * of the rate of rotation.
 */
export class ModelErrors {
  private readonly rows: readonly number[];
  /** The square of this step's rate of rotation, in units of `WIDENING.turningRadps`. */
  private turning = 0;
  /** For the report alone. Each is the logarithm of the factor on a variance, integrated over `adaptedS`. */
  private readonly integralsS: number[];
  private adaptedS = 0;
  /** Until the model has had this long to prove itself, the widening says nothing of it. */
  private probationS = 0;

  constructor(
    private readonly kalman: KalmanFilter<Platform>,
    private readonly errors: readonly ModelError[],
  ) {
    this.rows = errors.map(({ name }) => kalman.indexOf(name));
    this.integralsS = errors.map(() => 0);
  }

  /** To be called before a step. */
  widenFor(rateBodyRadps: Vec3): void {
    const { kalman } = this;
    this.turning = dot(rateBodyRadps, rateBodyRadps) / WIDENING.turningRadps ** 2;
    for (const { excess, steadyExcess, turningExcess } of this.errors)
      kalman.set(excess, kalman.get(steadyExcess) + this.turning * kalman.get(turningExcess));
  }

  /**
   * To be called after an update by the IMU. Without a working pitot, only the lift tells the airspeed. A surprise may be
   * a stall, which says nothing of turns.
   */
  adapt(platform: Platform, stepS: number, hasPitot: boolean, isSurprised: boolean): void {
    const { kalman, errors, rows } = this;
    this.probationS -= stepS;
    const countedS = this.probationS > 0 ? 0 : stepS;
    for (let i = 0; i < errors.length; i++) {
      const { load, axis, node, growth, inflation, excess, steadyExcess, turningExcess } = errors[i];
      const factor = 1 + kalman.get(excess);
      // As it is declared above. Folding that expression with numbers would slow each step by 4%.
      const variance =
        factor * kalman.get(growth) * usualSigma(platform, load, axis) ** 2 +
        (kalman.get(inflation) * INFLATED[load]) ** 2;
      // An estimate varies by as much as the truth does, less what is still unknown of it.
      const expected = Math.max(
        variance - kalman.covariance(rows[i], rows[i]),
        WIDENING.leastSeenShare * variance,
      );
      const mayWiden = expected > 0 && (hasPitot || load !== 'force' || axis !== 2);
      const ratio = mayWiden ? Math.min(WIDENING.largestRatio, kalman.get(node) ** 2 / expected) : 0;
      const growthShare = Math.expm1(((ratio - 1) * stepS) / WIDENING.timeS);
      const [steady, perTurning] = [kalman.get(steadyExcess), kalman.get(turningExcess)];
      const turning = mayWiden && !isSurprised ? this.turning : 0;
      // The parts share that growth, and the added 1 lets each grow from nothing. Were each to grow by all of it, the
      // variance would leap in a fast turn, and the track would come to depend on rounding errors.
      const share =
        (growthShare * (1 + steady + turning * perTurning)) / (1 + steady + turning * (1 + perTurning));
      kalman.set(steadyExcess, grown(steady, share));
      kalman.set(turningExcess, mayWiden ? grown(perTurning, isSurprised ? 0 : share) : 0);
      this.integralsS[i] += Math.log(factor) * countedS;
    }
    this.adaptedS += countedS;
  }

  /**
   * Takes over from an inflation that ends, which has hidden whether the model is right. The model is then trusted only
   * as fast as it proves itself, since a wrong one would spoil the gyro's biases in a second, and for good.
   */
  takeOver(platform: Platform, inflation: number): void {
    const { kalman } = this;
    for (const { load, axis, growth, steadyExcess } of this.errors) {
      const usual = kalman.get(growth) * usualSigma(platform, load, axis) ** 2;
      const inflated = usual > 0 ? (inflation * INFLATED[load]) ** 2 / usual : 0;
      kalman.set(steadyExcess, Math.max(kalman.get(steadyExcess), inflated));
      this.probationS = Math.max(this.probationS, WIDENING.timeS * Math.log1p(inflated));
    }
  }

  widest(): Widening {
    const widenings = this.errors.map(({ load, axis }, i) => ({
      load,
      axis,
      factor: Math.exp((0.5 * this.integralsS[i]) / this.adaptedS || 0),
    }));
    return greatest(widenings, ({ factor }) => factor) as Widening;
  }
}
