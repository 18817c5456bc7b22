import { mean, median, quantile, range, sum } from 'd3-array';

/** GPS time is `offsetS + (1 + drift) × boot time`. */
export interface Clock {
  readonly offsetS: number;
  readonly drift: number;
  /** The share of the fixes whose times agree with it. */
  readonly agreement: number;
}

/** More than any jitter, and less than a leap second. */
export const CLOCK_TOLERANCE_S = 0.4;
/** Crystals are good to a tenth of this. */
const LARGEST_DRIFT = 1e-3;
/** Over less time, jitter hides the drift. */
const SHORTEST_BASE_S = 60;
/** Fixes arrive late, never early: the promptest tenth shows the receiver's own latency. */
const PROMPT_SHARE = 0.9;
const MOST_FIXES = 20_000;

/**
 * Fits the boot clock to the GPS times of fixes, which are NaN where unknown. Medians find the line among
 * damaged stamps and a receiver's late leap-second correction; least squares then refines it.
 */
export function fitClock(arrivalS: Float64Array, gpsS: Float64Array, latencyS: number): Clock | undefined {
  const known = range(arrivalS.length).filter((row) => Number.isFinite(gpsS[row]));
  const points = known
    .filter((_, at) => at % Math.ceil(known.length / MOST_FIXES) === 0)
    .map((row) => ({ atS: arrivalS[row], aheadS: gpsS[row] - arrivalS[row] }));
  if (points.length === 0) return undefined;
  const hasBase = points.at(-1)!.atS - points[0].atS > SHORTEST_BASE_S;
  const plausible = (drift: number | undefined): number =>
    hasBase && Math.abs(drift!) < LARGEST_DRIFT ? drift! : 0;

  const stride = Math.ceil(points.length / 8);
  const roughDrift = plausible(
    median(
      points.slice(stride),
      ({ atS, aheadS }, at) => (aheadS - points[at].aheadS) / (atS - points[at].atS),
    ),
  );
  // An actual point, since halfway between two clusters belongs to neither.
  const roughOffsetS = Float64Array.from(points, ({ atS, aheadS }) => aheadS - roughDrift * atS).sort()[
    points.length >> 1
  ];
  const agreeing = points.filter(
    ({ atS, aheadS }) => Math.abs(aheadS - roughDrift * atS - roughOffsetS) < CLOCK_TOLERANCE_S,
  );

  const middleS = mean(agreeing, ({ atS }) => atS)!;
  const spread = sum(agreeing, ({ atS }) => (atS - middleS) ** 2);
  const drift = plausible(
    sum(agreeing, ({ atS, aheadS }) => (atS - middleS) * (aheadS - roughOffsetS)) / spread,
  );
  const promptS = quantile(agreeing, PROMPT_SHARE, ({ atS, aheadS }) => aheadS - drift * atS)!;
  return { offsetS: promptS + latencyS, drift, agreement: agreeing.length / points.length };
}
