import { add, mul, square, type Node } from '../../math/expression.js';
import { XYZ, type MarkovTraits, type NavigationSpace } from '../../model/navigation-space.js';
import { errorTimeS, type Platform, type ProcessNoise } from '../../model/platform.js';
import { declareLevel, type Learning, type Level } from '../common/noise-levels.js';

/** At full inflation, in m/s² and rad/s²: enough that nothing is learnt from a linearisation about a wrong wind. */
const INFLATED = { force: 2, moment: 4 };

/** Where a navigator starts. A calibration's own figures also hold that day's rotational gusts and manoeuvres. */
export const UNPROVEN_MODEL = {
  forceBodyMps2: [0.2, 0.2, 0.2],
  forceTimeS: 1,
  momentBodyRadps2: [0.5, 0.5, 0.5],
  momentTimeS: 0.4,
  momentWhiteDensity: [0.05, 0.05, 0.05],
  gustGradientShare: [0, 0],
} as const satisfies Partial<ProcessNoise>;

const PASSING: Learning = { windowS: 0.2, memoryS: 10, limits: [0.02, 100] };
/** An error of the lift's slope is no noise either, and would be taken for the day's density. */
const LIFT: Learning = { ...PASSING, margin: 2 };
/** From one step to the next, a model errs by timing and vibration. That is no white noise, and says nothing of the air. */
const WHITE: Learning = { windowS: 0.01, memoryS: 5, limits: [0.002, 10], margin: 3 };
const LASTING: Learning = { windowS: 3, memoryS: 60, limits: [0.01, 100] };
const LASTING_ERROR = [0.2, 20] as const;

type Load = keyof typeof INFLATED;

const nameOf = (load: Load, axis: number): string => `${load} error ${XYZ[axis]}`;

export const MODEL_ERROR_STATES = [0, 1, 2].flatMap((axis) => [
  nameOf('force', axis),
  nameOf('moment', axis),
]);
export const LASTING_ERROR_STATES = MODEL_ERROR_STATES.map((name) => `lasting ${name}`);

/** A force or a moment that the model lacks, on one axis. */
export interface ModelError {
  readonly load: Load;
  readonly axis: number;
  /** Its Gauss-Markov states, and the level of each. */
  readonly parts: readonly Node[];
  /** What the airspeed multiplies its variance by. */
  readonly growth: Node;
  readonly levels: readonly Level[];
  /** Of a moment: the spectral density of its white part. */
  readonly white?: Level;
}

export const usualSigma = (noise: ProcessNoise, { load, axis }: Pick<ModelError, 'load' | 'axis'>): number =>
  (load === 'force' ? noise.forceBodyMps2 : noise.momentBodyRadps2)[axis];

interface ErrorTraits extends MarkovTraits {
  readonly growth: Node;
  readonly inflation: Node;
  /** Whether it also has a part that lasts as long as a throttle setting or a leg does. */
  readonly lasts?: boolean;
}

export function declareModelError(
  space: NavigationSpace,
  load: Load,
  axis: number,
  { growth, inflation, lasts, ...traits }: ErrorTraits,
): ModelError {
  const name = nameOf(load, axis);
  const sigmaOf = ({ processNoise }: Platform): number => usualSigma(processNoise, { load, axis });
  const level = declareLevel(space, [name], sigmaOf, load === 'force' && axis === 2 ? LIFT : PASSING);
  const passing = space.markov(
    name,
    (platform) => [sigmaOf(platform), errorTimeS(platform.processNoise, load, axis)],
    { ...traits, variance: add(mul(growth, level.variance), square(mul(inflation, INFLATED[load]))) },
  );
  const white =
    load === 'moment'
      ? declareLevel(
          space,
          [`rate ${XYZ[axis]}`],
          ({ processNoise }) => processNoise.momentWhiteDensity[axis],
          WHITE,
        )
      : undefined;
  if (!lasts) return { load, axis, growth, parts: [passing], levels: [level], white };
  const slowLevel = declareLevel(space, [`lasting ${name}`], () => LASTING_ERROR[0], LASTING);
  const lasting = space.markov(`lasting ${name}`, () => LASTING_ERROR, { variance: slowLevel.variance });
  return { load, axis, growth, parts: [passing, lasting], levels: [level, slowLevel], white };
}
