import type { Estimate } from '../math/estimate.js';
import { clamp } from '../math/vector.js';

/** Something that a filter's settings hold and its innovations can tell. */
export interface Parameter {
  readonly name: string;
  /** `log` is fitted as its logarithm. So is `sigma`, a noise level, whose steps are then taken in variance. */
  readonly scale: 'linear' | 'log' | 'sigma';
  /** For a logarithm, `sigma` is that of the logarithm. */
  readonly prior: Estimate;
  readonly bounds?: readonly [low: number, high: number];
  /** It describes the noise. The likelihood is far from quadratic in it. */
  readonly nuisance?: boolean;
  /** Its prior is Student's t, so a value far outside it is believed. It must be correlated with no other. */
  readonly heavyTails?: boolean;
  /** For a parameter that does nothing near zero: its derivative is taken over the way to this value. */
  readonly felt?: number;
}

/** One step may change a noise variance by these factors, and another logarithm by this much. */
const VARIANCE_FACTORS = [0.02, 50];
const LOG_STEP = 0.8;

/** A value as it is fitted, which is what a point holds. */
export const toFitted = ({ scale }: Parameter, value: number): number =>
  scale === 'linear' ? value : Math.log(value);

export const fromFitted = ({ scale }: Parameter, fitted: number): number =>
  scale === 'linear' ? fitted : Math.exp(fitted);

export function fittedLimits(parameter: Parameter): [number, number] {
  const { bounds } = parameter;
  return bounds ? [toFitted(parameter, bounds[0]), toFitted(parameter, bounds[1])] : [-Infinity, Infinity];
}

/** How far down and up one step may go from here. */
export function stepRange(parameter: Parameter, fitted: number): [number, number] {
  const [low, high] = fittedLimits(parameter).map((limit) => limit - fitted);
  if (parameter.scale === 'linear') return [low, high];
  if (parameter.scale === 'log') return [Math.max(low, -LOG_STEP), Math.min(high, LOG_STEP)];
  const inVariance = (move: number): number =>
    (clamp(Math.exp(2 * move), VARIANCE_FACTORS[0], VARIANCE_FACTORS[1]) - 1) / 2;
  return [inVariance(low), inVariance(high)];
}

export const afterStep = (parameter: Parameter, fitted: number, step: number): number =>
  clamp(
    fitted + (parameter.scale === 'sigma' ? 0.5 * Math.log(1 + 2 * step) : step),
    ...fittedLimits(parameter),
  );
