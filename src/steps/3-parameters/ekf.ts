import { max } from 'd3-array';
import { Matrix } from 'ml-matrix';
import { interpolated3 } from '../../flight/series.js';
import { nedFromBodyAt } from '../../flight/track.js';
import { correlationOf, inverseOfPositive, times } from '../../math/symmetric.js';
import { covarianceOf } from '../../model/coefficient-errors.js';
import type { Platform } from '../../model/platform.js';
import { SegmentFilter } from '../segments/segment-filter.js';

/** Step 2's errors last for many seconds, so it is observed once a second, and as less accurate than it is. */
const REFERENCE_SIGMAS = { velocityMps: 0.1, attitudeRad: 0.01 };
const MOST_PASSES = 4;
/** Passes end when no coefficient moves by more than this many of its σ. */
const SETTLED_SIGMAS = 2;

export interface EkfResult {
  readonly values: readonly number[];
  readonly passes: number;
  readonly timeS: Float64Array;
  readonly histories: readonly { readonly value: Float64Array; readonly sigma: Float64Array }[];
}

export const withValues = (platform: Platform, values: readonly number[]): Platform => ({
  ...platform,
  coefficients: platform.coefficients.map((coefficient, i) => ({
    ...coefficient,
    value: values[i] ?? coefficient.value,
  })),
});

/** One pass over all segments, each starting with the coefficients and covariance that the last one left. */
function pass(
  start: Platform,
  filters: readonly SegmentFilter[],
): { end: Platform; timeS: number[]; rows: number[][][] } {
  let platform = start;
  const names = start.coefficients.map(({ name }) => name);
  const [timeS, rows]: [number[], number[][][]] = [[], []];
  for (const segmentFilter of filters) {
    const { filter, segment } = segmentFilter;
    const { track } = segment.reference;
    if (segmentFilter.usedS().length === 0) continue;
    const offsetS = (timeS.at(-1) ?? 0) - segment.epochs[0].timeS;
    segmentFilter.run(platform, -Infinity, (epoch, index) => {
      if (index % Math.round(1 / segment.periodS) !== 0) return;
      const velocityNedMps = interpolated3(track.timeS, track.velocityNedMps, epoch.timeS);
      filter.follow(
        velocityNedMps,
        nedFromBodyAt(track, epoch.timeS),
        REFERENCE_SIGMAS.velocityMps,
        REFERENCE_SIGMAS.attitudeRad,
      );
      timeS.push(epoch.timeS + offsetS);
      rows.push(names.map((name) => [filter.value(name), filter.sigma(name)]));
    });
    const indices = names.map((name) => filter.kalman.indexOf(name));
    const covariance = new Matrix(
      indices.map((i) => indices.map((j) => (i < 0 || j < 0 ? 0 : filter.kalman.covariance(i, j)))),
    );
    platform = {
      ...platform,
      coefficients: start.coefficients.map((each) => ({
        ...each,
        value: filter.value(each.name),
        sigma: filter.sigma(each.name),
      })),
      correlation: correlationOf(covariance),
    };
  }
  return { end: platform, timeS, rows };
}

/**
 * The thesis's step 3: coefficients as states, the IMU and step 2's solution as observations. Each pass starts from
 * the last one's values with the prior's covariance, so no data count twice. It covers what the filters in `like` do.
 * Undefined if its coefficients run away.
 */
export function iterateEkf(
  prior: Platform,
  first: readonly number[],
  like: readonly SegmentFilter[],
  mostPasses = MOST_PASSES,
): EkfResult | undefined {
  const platform: Platform = { ...prior, coefficientMode: 'estimate' };
  const filters = like.map(({ segment, leftOutS }) =>
    Object.assign(new SegmentFilter(platform, segment), { leftOutS }),
  );
  const priorInformation = inverseOfPositive(covarianceOf(prior));
  let values = first;
  for (let passes = 1; ; passes++) {
    const { end, timeS, rows } = pass(withValues(platform, values), filters);
    if (!end.coefficients.every(({ value, sigma }) => Number.isFinite(value + sigma))) return undefined;
    // The pass took its starting values for the prior's. This moves its result to what the true prior gives.
    const offsets = prior.coefficients.map(({ value }, i) => value - values[i]);
    const towardsPrior = times(covarianceOf(end), times(priorInformation, offsets));
    const before = values;
    values = end.coefficients.map(({ value }, i) => value + towardsPrior[i]);
    const movedSigmas = max(end.coefficients, ({ sigma }, i) => Math.abs(values[i] - before[i]) / sigma) ?? 0;
    if (movedSigmas > SETTLED_SIGMAS && passes < mostPasses) continue;
    const column = (i: number, part: number): Float64Array => Float64Array.from(rows, (row) => row[i][part]);
    const histories = values.map((_, i) => ({ value: column(i, 0), sigma: column(i, 1) }));
    return { values, passes, timeS: Float64Array.from(timeS), histories };
  }
}
