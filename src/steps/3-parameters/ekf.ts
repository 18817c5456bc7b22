import { Matrix } from 'ml-matrix';
import { interpolated3 } from '../../flight/series.js';
import { nedFromBodyAt } from '../../flight/track.js';
import type { FilterListener } from '../../kalman/filter.js';
import { correlationOf, solvePositive, times } from '../../math/symmetric.js';
import { rotate } from '../../math/rotation.js';
import { dot, minus, triple, type Vec3 } from '../../math/vector.js';
import { NED } from '../../model/navigation-space.js';
import type { VdmFilter } from '../../navigation/filters/vdm-filter.js';
import { covarianceOf } from '../../model/coefficient-errors.js';
import type { Platform } from '../../model/platform.js';
import { manoeuvresOf } from '../segments/segment-actuation.js';
import { SegmentFilter } from '../segments/segment-filter.js';

/** Step 2's errors last for many seconds, so it is observed once a second, and as less accurate than it is. */
const REFERENCE_SIGMAS = { velocityMps: 0.1, attitudeRad: 0.01 };
const SLOPES: readonly (readonly [string, Vec3])[] = [
  ['CFy_beta', [0, 1, 0]],
  ['CFz_alpha', [0, 0, 1]],
];

export interface EkfResult {
  readonly values: readonly number[];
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

/**
 * A gust acts only through its product with a slope, so an estimate of it says nothing of that slope. A plain EKF comes
 * to believe that it does, and its slopes then grow for as long as it flies in rough air. So each correction of a gust
 * also updates how the gust's error depends on the slope's, as in an invariant EKF.
 */
function slopeConstraint(filter: VdmFilter): FilterListener {
  const { kalman } = filter;
  const parts = ['gust', 'wind'].map((part) => NED.map((axis) => kalman.indexOf(`${part} ${axis}`)));
  const read = (): Vec3[] => parts.map((rows) => triple((axis) => kalman.valueAt(rows[axis])));
  /** One state's error gains this factor times another's. */
  const link = (row: number, factor: number, source: number): void => {
    const gains = kalman.compiled.states.map((_, other) => factor * kalman.covariance(source, other));
    gains.forEach((gain, other) => kalman.setCovariance(row, other, kalman.covariance(row, other) + gain));
    kalman.addVariance(row, gains[row] + factor * gains[source]);
  };
  let before = read();
  const updated = (): void => {
    const corrections = read().map((now, part) => minus(now, before[part]));
    for (const [name, axisBody] of SLOPES) {
      const [slope, axisNed] = [kalman.indexOf(name), rotate(filter.nedFromBody(), axisBody)];
      for (const [part, rows] of slope < 0 ? [] : parts.entries()) {
        const share = -dot(axisNed, corrections[part]) / kalman.valueAt(slope);
        rows.forEach((row, axis) => link(row, share * axisNed[axis], slope));
      }
    }
  };
  return { innovated: () => (before = read()), updated };
}

/**
 * The thesis's step 3: coefficients as states, the IMU and step 2's solution as observations. It starts from `first`
 * with the prior's covariance, and passes through the manoeuvres of the filters in `like`, where commands and not
 * gusts move the aircraft. Undefined if its coefficients run away.
 */
export function runEkf(
  prior: Platform,
  first: readonly number[],
  like: readonly SegmentFilter[],
): EkfResult | undefined {
  let platform: Platform = { ...withValues(prior, first), coefficientMode: 'estimate' };
  const names = prior.coefficients.map(({ name }) => name);
  const [timeS, rows]: [number[], number[][][]] = [[], []];
  for (const whole of like) {
    const segmentFilter = new SegmentFilter(platform, manoeuvresOf(whole.segment, platform.actuators));
    segmentFilter.leftOutS = [...segmentFilter.leftOutS, ...whole.leftOutS];
    if (segmentFilter.usedS().length === 0) continue;
    const { filter, segment } = segmentFilter;
    const { track } = segment.reference;
    const constraint = slopeConstraint(filter);
    segmentFilter.run(platform, -Infinity, (epoch, index) => {
      filter.kalman.listener = constraint;
      if (index % Math.round(1 / segment.periodS) !== 0) return;
      const velocityNedMps = interpolated3(track.timeS, track.velocityNedMps, epoch.timeS);
      filter.follow(
        velocityNedMps,
        nedFromBodyAt(track, epoch.timeS),
        REFERENCE_SIGMAS.velocityMps,
        REFERENCE_SIGMAS.attitudeRad,
      );
      timeS.push(timeS.length + 1);
      rows.push(names.map((name) => [filter.value(name), filter.sigma(name)]));
    });
    const indices = names.map((name) => filter.kalman.indexOf(name));
    const covariance = indices.map((i) =>
      indices.map((j) => (i < 0 || j < 0 ? 0 : filter.kalman.covariance(i, j))),
    );
    const coefficients = platform.coefficients.map((each) => ({
      ...each,
      value: filter.value(each.name),
      sigma: filter.sigma(each.name),
    }));
    if (!coefficients.every(({ value, sigma }) => Number.isFinite(value + sigma))) return undefined;
    platform = { ...platform, coefficients, correlation: correlationOf(new Matrix(covariance)) };
  }
  // The pass took its starting values for the prior's. This moves its result to what the true prior gives.
  const offsets = prior.coefficients.map(({ value }, i) => value - first[i]);
  const towardsPrior = times(covarianceOf(platform), solvePositive(covarianceOf(prior), offsets));
  const column = (i: number, part: number): Float64Array => Float64Array.from(rows, (row) => row[i][part]);
  return {
    values: platform.coefficients.map(({ value }, i) => value + towardsPrior[i]),
    timeS: Float64Array.from(timeS),
    histories: names.map((_, i) => ({ value: column(i, 0), sigma: column(i, 1) })),
  };
}
