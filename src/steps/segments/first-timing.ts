import { least, range, sum } from 'd3-array';
import { levenbergMarquardt } from 'ml-levenberg-marquardt';
import { NormalEquations } from '../../fit/least-squares.js';
import { inner } from '../../math/symmetric.js';
import type { Actuators, Platform } from '../../model/platform.js';
import { isMoment, SUBTLE_TERMS, termNamed, type SurfaceName } from '../../model/terms.js';
import { designer, rowsOf } from './equation-error.js';
import { actuationOf, manoeuvresOf } from './segment-actuation.js';
import type { Segment } from './segments.js';
import { onControlServos } from './servo-groups.js';

const ROW_S = 0.08;
const MANOEUVRES = 3;
const DELAY_STEP_S = 0.05;
/** How far from the given delay the search goes. Screening looks further. */
const USUAL_REACH_S = 0.4;
const LAGS_S = [0.005, 0.15];
const DAMPED_AXES = [
  { axis: 3, damping: 'CMx_p' },
  { axis: 4, damping: 'CMy_q' },
];

export interface Timing {
  readonly delayS: number;
  readonly timeConstantS: number;
}

export const withSurfaceTiming = (actuators: Actuators, { delayS, timeConstantS }: Timing): Actuators =>
  Object.fromEntries(
    Object.entries(actuators).map(([name, actuator]) => [
      name,
      {
        ...actuator,
        delayS,
        ...(onControlServos(actuators).includes(name as SurfaceName) && { timeConstantS }),
      },
    ]),
  );

/**
 * What least squares leave, as a share of the whole. With too long a delay the rate seems to cause the surface's
 * movement, which fits as well but turns every sign. So damping may not come out positive.
 */
function residuals(design: readonly Float64Array[], measured: readonly number[], damping: number): number[] {
  const equations = new NormalEquations(design[0].length);
  design.forEach((row, i) => equations.add(row, measured[i]));
  let solution = equations.solve();
  if (solution[damping] > 0) {
    equations.addPrior(damping, 0, 1e-9);
    solution = equations.solve();
  }
  const spread = Math.sqrt(inner(measured, measured)) || 1;
  return design.map((row, i) => (measured[i] - inner(solution, row)) / spread);
}

/** The servo delay and lag with which the moment terms best explain roll and pitch acceleration. */
export function firstTiming(platform: Platform, whole: Segment, reachS = USUAL_REACH_S): Timing | undefined {
  const segment = manoeuvresOf(whole, platform.actuators, MANOEUVRES);
  const rows = rowsOf(platform, segment, Math.round(ROW_S / segment.periodS));
  const names = platform.coefficients
    .map(({ name }) => name)
    .filter((name) => isMoment(termNamed(name)) && !name.startsWith('CMz') && !SUBTLE_TERMS.includes(name));
  if (rows.length <= names.length) return undefined;
  const design = designer(platform, segment, names);
  const unexplained = ([delayS, timeConstantS]: number[]): number[] => {
    const actuation = actuationOf(segment, withSurfaceTiming(platform.actuators, { delayS, timeConstantS }));
    const designs = rows.map((row) => design(row, actuation));
    return DAMPED_AXES.flatMap(({ axis, damping }) =>
      residuals(
        designs.map((axes) => axes[axis]),
        rows.map(({ measured }) => measured[axis]),
        names.indexOf(damping),
      ),
    );
  };
  const cost = (timing: number[]): number => sum(unexplained(timing), (residual) => residual ** 2);

  const givenS = platform.actuators.elevator?.delayS ?? 0;
  const steps = Math.round(reachS / DELAY_STEP_S);
  const candidates = range(-steps, steps + 1).map((step) => [
    givenS + step * DELAY_STEP_S,
    Math.sqrt(LAGS_S[0] * LAGS_S[1]),
  ]);
  const coarse = least(candidates, cost);
  if (!coarse) return undefined;
  const { parameterValues: fine } = levenbergMarquardt(
    { x: range(2 * rows.length), y: new Float64Array(2 * rows.length) },
    (timing: number[]) => {
      const left = unexplained(timing);
      return (row: number) => left[row];
    },
    {
      initialValues: coarse,
      minValues: [coarse[0] - 2 * DELAY_STEP_S, LAGS_S[0]],
      maxValues: [coarse[0] + 2 * DELAY_STEP_S, LAGS_S[1]],
      gradientDifference: 1e-3,
      damping: 1e-3,
      maxIterations: 4,
    },
  );
  // The library keeps steps that go uphill.
  const [delayS, timeConstantS] = cost(fine) < cost(coarse) ? fine : coarse;
  return { delayS, timeConstantS };
}
