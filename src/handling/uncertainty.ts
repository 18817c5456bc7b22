import { sum } from 'd3-array';
import { inner, times } from '../math/symmetric.js';
import { covarianceOf, givenInertia } from '../model/coefficient-errors.js';
import { INERTIA_GUESS_SHARE } from '../model/defaults.js';
import type { Coefficient, Platform } from '../model/platform.js';
import { starterPrior } from '../model/priors.js';
import { termNamed } from '../model/terms.js';
import { compiled } from '../model/trim.js';
import { UNINFORMED_SHARE } from '../steps/3-parameters/thresholds.js';
import type { Doubt, Figure } from './result.js';
import { FELT_SHARE, INTERVAL_SIGMAS, MAIN_SHARE } from './thresholds.js';

/** One number of a result, with its error. `isOutside` says that it lies beyond what was flown. */
export type FigureOf<Result> = (pick: (result: Result) => number, isOutside?: boolean) => Figure;

/** A result, and the figures in it. */
export interface Uncertain<Result> {
  readonly result: Result;
  readonly figure: FigureOf<Result>;
}

/** Undefined where the calculation has no answer. */
export type Propagate = <Result>(
  calculate: (model: Platform) => Result | undefined,
) => Uncertain<Result> | undefined;

/** Of a source's own unit, for derivatives. */
const STEP = 1e-3;

/** The model with one source of error moved by so many of its units. */
type Source = (units: number) => Platform;

const withValues = (model: Platform, valueOf: (each: Coefficient, i: number) => number): Platform => ({
  ...model,
  coefficients: model.coefficients.map((each, i) => ({ ...each, value: valueOf(each, i) })),
});

/** A flight shows moment over inertia, so the fitted moments about an axis share the error of a guess at its inertia. */
function inertiaSources(model: Platform): Source[] {
  const { airframe, envelope } = model;
  if (!airframe.inertiaIsGuess) return [];
  const axes = [
    ['xx', 'CMx'],
    ['yy', 'CMy'],
    ['zz', 'CMz'],
  ] as const;
  return axes.map(([about, axis]) => (units) => {
    const factor = 1 + units * INERTIA_GUESS_SHARE;
    const inertiaKgm2 = { ...airframe.inertiaKgm2, [about]: factor * airframe.inertiaKgm2[about] };
    const scaled = withValues(model, ({ name, value, sigma }) =>
      envelope && sigma > 0 && termNamed(name).axis === axis ? factor * value : value,
    );
    return compiled({ ...scaled, airframe: { ...airframe, inertiaKgm2 } });
  });
}

function powerSources({ power, ...model }: Platform): Source[] {
  return (power?.errorsW ?? []).map((errorW) => (units) => ({
    ...model,
    power: power && { ...power, termsW: power.termsW.map((termW, i) => termW + units * errorW[i]) },
  }));
}

/** What is zero by symmetry moves only by the trim's own tolerance. */
const significant = (change: number): number => (Math.abs(change) < 1e-11 ? 0 : change);

const squares = (values: readonly number[]): number => inner(values, values);

/** Carries the errors of the coefficients, of a guessed inertia and of the fit of power into any result, to first order. */
export function propagatorOf(platform: Platform): Propagate {
  const model = compiled(givenInertia(platform));
  const { coefficients, airframe } = model;
  const covariance = covarianceOf(model);
  const ignorance = coefficients.map(({ name }) => starterPrior(airframe, name).sigma);
  const inertias = inertiaSources(model);
  const sources: Source[] = [
    ...coefficients.map(
      (_, moved): Source =>
        (units) =>
          withValues(model, ({ value }, i) => (i === moved ? value + units * ignorance[i] : value)),
    ),
    ...inertias,
    ...powerSources(model),
  ];
  const nudged = sources.map((source) => source(STEP));
  const braking = coefficients.findIndex(({ name, status }) => name === 'CFT3' && status !== 'identified');
  const drag = coefficients.findIndex(({ name }) => name === 'CFx1');

  function figureOf(value: number, slopes: readonly number[], isOutside: boolean): Figure {
    const byIgnorance = slopes.slice(0, coefficients.length);
    const others = slopes.slice(coefficients.length);
    const gradient = byIgnorance.map((slope, i) => slope / ignorance[i]);
    const ofCoefficients = Math.max(0, inner(gradient, times(covariance, gradient)));
    const variance = ofCoefficients + squares(others);
    // A coefficient that is held has no σ, and yet is no measurement.
    const parts = coefficients.map(({ sigma }, i) => (gradient[i] * (sigma || ignorance[i])) ** 2);
    const assumed = sum(parts, (part, i) => (['prior', 'bound'].includes(coefficients[i].status) ? part : 0));
    // Terms that offset each other, as thrust and drag do, are known together better than each alone.
    const isKnownTogether =
      coefficients.every(({ sigma }) => sigma > 0) && ofCoefficients < MAIN_SHARE * assumed;
    const holds: Record<Doubt, boolean> = {
      'not-determined':
        ofCoefficients > UNINFORMED_SHARE ** 2 * squares(byIgnorance) ||
        (assumed > MAIN_SHARE * sum(parts) && !isKnownTogether),
      'outside-envelope': isOutside,
      'guessed-inertia':
        squares(others.slice(0, inertias.length)) > FELT_SHARE ** 2 * (value ** 2 + variance),
      // Flights show only the sum of these two.
      'assumed-propeller': gradient[braking] === 0 && parts[drag] > (MAIN_SHARE / 2) * variance,
    };
    const sigma = Math.sqrt(variance);
    return {
      value,
      sigma,
      interval: [value - INTERVAL_SIGMAS * sigma, value + INTERVAL_SIGMAS * sigma],
      doubts: (Object.keys(holds) as Doubt[]).filter((doubt) => holds[doubt]),
    };
  }

  return (calculate) => {
    const result = calculate(model);
    if (result === undefined) return undefined;
    // At the edge of what can be trimmed, only one side has an answer.
    const neighbours = nudged.map((each, i) => {
      const above = calculate(each);
      return above === undefined
        ? ([calculate(sources[i](-STEP)) ?? result, -STEP] as const)
        : ([above, STEP] as const);
    });
    return {
      result,
      figure: (pick, isOutside = false) =>
        figureOf(
          pick(result),
          neighbours.map(([other, step]) => significant(pick(other) - pick(result)) / step),
          isOutside,
        ),
    };
  };
}

/** For a condition of which nothing was flown. */
export const beyondEnvelope =
  (propagate: Propagate): Propagate =>
  (calculate) => {
    const uncertain = propagate(calculate);
    return uncertain && { ...uncertain, figure: (pick) => uncertain.figure(pick, true) };
  };

/** For what cannot be negative. An interval that reaches zero is only an upper limit. */
export function positive(figure: Figure): Figure {
  const [low, high] = figure.interval;
  if (low > 0) return figure;
  return {
    ...figure,
    interval: [0, high],
    doubts: [...new Set<Doubt>(['not-determined', ...figure.doubts])],
  };
}

/** Of a `positive` figure. A glide's slope errs evenly to both sides, so its ratio does not. */
export const reciprocal = ({ value, sigma, interval: [low, high], doubts }: Figure): Figure => ({
  value: 1 / value,
  sigma: sigma / value ** 2,
  interval: [1 / high, 1 / low],
  doubts,
});
