import { greatest } from 'd3-array';
import type { KalmanFilter } from '../kalman/filter.js';
import { add, exp, mul, square, type Node } from '../math/expression.js';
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
  /** The logarithm of what the flight so far multiplies it by. */
  readonly logWidening: Node;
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
  const logWidening = space.slot();
  const node = space.markov(
    name,
    (platform) => [usualSigma(platform, load, axis), errorTimeS(platform.processNoise, load, axis)],
    {
      ...traits,
      variance: (usual) => add(mul(growth, exp(logWidening), usual), square(mul(inflation, INFLATED[load]))),
    },
  );
  return { load, axis, name, node, growth, inflation, logWidening };
}

/**
 * Widens each model error for as long as its estimate is larger than its variance allows, and never narrows it below
 * the platform's. A filter that trusts a wrong model puts the difference down to wind, attitude and the IMU's biases.
 */
export class ModelErrors {
  private readonly rows: readonly number[];
  /** For the report alone. Each is a `logWidening`, integrated over `adaptedS`. */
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

  /** To be called after an update by the IMU. Without a working pitot, only the lift tells the airspeed. */
  adapt(platform: Platform, stepS: number, hasPitot: boolean): void {
    const { kalman, errors, rows } = this;
    this.probationS -= stepS;
    const countedS = this.probationS > 0 ? 0 : stepS;
    for (let i = 0; i < errors.length; i++) {
      const { load, axis, node, growth, inflation, logWidening } = errors[i];
      const widened = kalman.get(logWidening);
      // As it is declared above. Folding that expression with numbers would slow each step by 4%.
      const variance =
        Math.exp(widened) * kalman.get(growth) * usualSigma(platform, load, axis) ** 2 +
        (kalman.get(inflation) * INFLATED[load]) ** 2;
      // An estimate varies by as much as the truth does, less what is still unknown of it.
      const expected = Math.max(
        variance - kalman.covariance(rows[i], rows[i]),
        WIDENING.leastSeenShare * variance,
      );
      const mayWiden = expected > 0 && (hasPitot || load !== 'force' || axis !== 2);
      const ratio = mayWiden ? Math.min(WIDENING.largestRatio, kalman.get(node) ** 2 / expected) : 0;
      kalman.set(logWidening, Math.max(0, widened + ((ratio - 1) * stepS) / WIDENING.timeS));
      this.integralsS[i] += widened * countedS;
    }
    this.adaptedS += countedS;
  }

  /**
   * Takes over from an inflation that ends, which has hidden whether the model is right. The model is then trusted only
   * as fast as it proves itself, since a wrong one would spoil the gyro's biases in a second, and for good.
   */
  takeOver(platform: Platform, inflation: number): void {
    const { kalman } = this;
    for (const { load, axis, growth, logWidening } of this.errors) {
      const usual = kalman.get(growth) * usualSigma(platform, load, axis) ** 2;
      const logInflated = usual > 0 ? Math.log1p((inflation * INFLATED[load]) ** 2 / usual) : 0;
      kalman.set(logWidening, Math.max(kalman.get(logWidening), logInflated));
      this.probationS = Math.max(this.probationS, WIDENING.timeS * logInflated);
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
