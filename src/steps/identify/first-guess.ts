import type { Platform, ProcessNoise } from '../../model/platform.js';
import type { Given } from '../calibration.js';
import { iterateEkf, withValues } from './ekf.js';
import type { WindedSegments } from './first-wind.js';
import { firstTiming, regress } from './regression.js';
import { roughNoise } from './rough-noise.js';
import type { SegmentFilter } from './segment-filter.js';
import { isAgainstPhysics } from './tunables.js';

/**
 * Timing and coefficients by regression, rough noise levels, and then one pass of the EKF if that makes the flight
 * more likely: in rough air it can run away. `judge` is a filter for `widest`, whose first terms are `prior`'s.
 */
export function firstGuess(
  prior: Platform,
  widest: Platform,
  { segments, winds }: WindedSegments,
  given: Given<ProcessNoise>,
  judge: SegmentFilter,
): { regressed: readonly number[]; platform: Platform } {
  const actuators =
    prior.states.actuatorLag === 'estimate' ? firstTiming(prior, segments[0], winds[0]) : prior.actuators;
  const regressed = regress({ ...prior, actuators }, segments, winds);
  const judged = (
    values: readonly number[],
    processNoise: ProcessNoise,
  ): { platform: Platform; cost: number } => {
    const padded = widest.coefficients.map((_, i) => values[i] ?? 0);
    return roughNoise(withValues({ ...widest, actuators, processNoise }, padded), given, judge);
  };
  const first = judged(regressed, prior.processNoise);
  const { processNoise } = first.platform;
  const filtered = iterateEkf(
    { ...prior, actuators, processNoise },
    regressed,
    { segments, winds },
    1,
  )?.values;
  const second =
    filtered && !withValues(prior, filtered).coefficients.some(isAgainstPhysics)
      ? judged(filtered, processNoise)
      : first;
  return { regressed, platform: (second.cost < first.cost ? second : first).platform };
}
