import { least } from 'd3-array';
import type { Given } from '../../model/given.js';
import type { Coefficient, Platform, ProcessNoise } from '../../model/platform.js';
import { SIGN_RULES } from '../../model/signs.js';
import { regress } from '../segments/regression.js';
import type { SegmentFilter } from '../segments/segment-filter.js';
import { iterateEkf, withValues } from './ekf.js';
import { roughNoise } from './rough-noise.js';

const hasWrongSign = ({ name, value, sigma }: Coefficient): boolean =>
  sigma > 0 && value * (SIGN_RULES.get(name)?.sign ?? 0) < 0;

/**
 * A regression cannot tell an autopilot's answer to a gust from the gust's cause, and may then give damping of the
 * wrong sign. Such terms are held at their priors, until none is left.
 */
function physicalRegression(prior: Platform, filters: readonly SegmentFilter[]): readonly number[] {
  const segments = filters.map(({ segment }) => segment);
  let { coefficients } = prior;
  for (;;) {
    const { values } = regress({ ...prior, coefficients }, segments);
    const isWrong = (i: number): boolean => hasWrongSign({ ...coefficients[i], value: values[i] });
    if (!values.some((_, i) => isWrong(i))) return values;
    coefficients = coefficients.map((each, i) => (isWrong(i) ? { ...each, sigma: 0 } : each));
  }
}

/**
 * Coefficients by regression, rough noise levels, and then one pass of the EKF if that makes the flight more likely:
 * in rough air it can run away. `judge` is a filter for `widest`, whose first terms are `prior`'s.
 */
export function firstGuess(
  prior: Platform,
  widest: Platform,
  filters: readonly SegmentFilter[],
  given: Given<ProcessNoise>,
  judge: SegmentFilter,
): { regressed: readonly number[]; platform: Platform } {
  const judged = (
    values: readonly number[],
    processNoise: ProcessNoise,
  ): { platform: Platform; cost: number } => {
    const padded = widest.coefficients.map((_, i) => values[i] ?? 0);
    return roughNoise(
      withValues({ ...widest, actuators: prior.actuators, processNoise }, padded),
      given,
      judge,
    );
  };
  const regressed = physicalRegression(prior, filters);
  const first = judged(regressed, prior.processNoise);
  const { processNoise } = first.platform;
  const filtered = iterateEkf({ ...prior, processNoise }, regressed, filters, 1)?.values;
  const isPhysical = filtered && !withValues(prior, filtered).coefficients.some(hasWrongSign);
  const best =
    least(isPhysical ? [first, judged(filtered, processNoise)] : [first], ({ cost }) => cost) ?? first;
  return { regressed, platform: best.platform };
}
