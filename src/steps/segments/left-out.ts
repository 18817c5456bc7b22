import { max, mean, median, rollup } from 'd3-array';
import type { FlightInput, Span } from '../../flight/flight.js';
import { merged, overlap } from '../../flight/spans.js';
import { inverse, rotate } from '../../math/rotation.js';
import { minus, norm, type Vec3 } from '../../math/vector.js';
import type { Platform } from '../../model/platform.js';
import { isOrdinaryFlow } from '../../navigation/common/regime.js';
import { SETTLING_S } from '../../navigation/common/thresholds.js';
import type { FlightReference, LeftOut } from '../results.js';
import type { SegmentFilter } from './segment-filter.js';
import { kinematicsOf, segmentsOf, type Segment } from './segments.js';
import { LEAST_USED_S, MARGIN_S, MISFIT, STALL_BEYOND_USUAL_RAD } from './thresholds.js';
import { windAt } from './wind-from-turns.js';

// The stretches of a flight that the fit does not use. Some show in step 2's track, and others only against a model.

const BIN_S = 0.5;

interface Bin {
  readonly spanS: Span;
  readonly airVelocityBodyMps: Vec3;
}

const spanOfBin = (bin: number): Span => [bin * BIN_S, (bin + 1) * BIN_S];
const binOf = (timeS: number): number => Math.floor(timeS / BIN_S);
const widened = (spans: readonly Span[]): Span[] =>
  merged(
    spans.map(([startS, endS]) => [startS - MARGIN_S, endS + MARGIN_S]),
    LEAST_USED_S,
  );

function airflow(platform: Platform, segment: Omit<Segment, 'unfit'>): Bin[] {
  const kinematics = kinematicsOf(platform, segment);
  const middles = rollup(
    segment.epochs,
    (epochs) => epochs[epochs.length >> 1],
    ({ timeS }) => binOf(timeS),
  );
  return [...middles].map(([bin, epoch]) => {
    const { nedFromBody, velocityNedMps } = kinematics(epoch);
    const airNedMps = minus(velocityNedMps, windAt(segment.wind, epoch.timeS));
    return { spanS: spanOfBin(bin), airVelocityBodyMps: rotate(inverse(nedFromBody), airNedMps) };
  });
}

/** Without GNSS there is no reference; and no model is needed to see a spin, a tail slide or a stop. */
function unfitStretches(platform: Platform, segment: Omit<Segment, 'unfit'>): LeftOut[] {
  const { name: flight, gnss, unmapped } = segment.reference;
  const bins = airflow(platform, segment);
  const usualMps = median(bins, ({ airVelocityBodyMps }) => norm(airVelocityBodyMps)) as number;
  const beyond = bins.filter(({ airVelocityBodyMps }) => !isOrdinaryFlow(airVelocityBodyMps, usualMps));
  return clipped(segment, [
    ...gnss.gapsS.map((spanS): LeftOut => ({ flight, spanS, reason: 'no-gnss' })),
    ...unmapped.map(({ spanS }): LeftOut => ({ flight, spanS, reason: 'unmapped-channel' })),
    ...widened(beyond.map(({ spanS }) => spanS)).map((spanS): LeftOut => ({
      flight,
      spanS,
      reason: 'stall',
    })),
  ]);
}

export const segmentsToFit = (
  platform: Platform,
  input: FlightInput,
  reference: FlightReference,
  periodS?: number,
): Segment[] =>
  segmentsOf(platform, input, reference, periodS).map((segment) => ({
    ...segment,
    unfit: unfitStretches(platform, segment),
  }));

function clipped({ epochs }: Pick<Segment, 'epochs'>, stretches: readonly LeftOut[]): LeftOut[] {
  const [firstS, lastS] = [epochs[0].timeS, epochs[epochs.length - 1].timeS];
  return stretches
    .filter(({ spanS }) => overlap(spanS, [firstS, lastS]))
    .map((each): LeftOut => ({
      ...each,
      spanS: [Math.max(firstS, each.spanS[0]), Math.min(lastS, each.spanS[1])],
    }))
    .sort((a, b) => a.spanS[0] - b.spanS[0]);
}

/** One pass that yields to the IMU where the model fails, so that a stall does not spoil the wind for what follows. */
function misfitByBin(platform: Platform, segmentFilter: SegmentFilter): Map<number, number> {
  const { filter, segment, leftOutS } = segmentFilter;
  const rows: { timeS: number; meanSquare: number }[] = [];
  [filter.adaptive, segmentFilter.leftOutS] = [true, segment.unfit.map(({ spanS }) => spanS)];
  segmentFilter.run(platform, Infinity, ({ timeS, imuSpanS }, _, settled) => {
    // The first seconds count too: they are not fitted, but a stall there would spoil the wind.
    if (imuSpanS > 0 && (settled || timeS < segment.epochs[0].timeS + SETTLING_S))
      rows.push({ timeS, meanSquare: filter.imu.distanceSquared / 6 });
  });
  [filter.adaptive, segmentFilter.leftOutS] = [false, leftOutS];
  return rollup(
    rows,
    (members) => mean(members, ({ meanSquare }) => meanSquare) ?? Infinity,
    ({ timeS }) => binOf(timeS),
  );
}

/** All that is to be left out under this model. Each call judges afresh, so a better model wins stretches back. */
export function leftOutUnder(platform: Platform, segmentFilter: SegmentFilter): LeftOut[] {
  const { segment } = segmentFilter;
  const misfits = misfitByBin(platform, segmentFilter);
  const usual = Math.max(1, median(misfits.values()) ?? 1);
  const spansBeyond = (factor: number): Span[] =>
    [...misfits].filter(([, misfit]) => misfit > factor * usual).map(([bin]) => spanOfBin(bin));
  const certain = spansBeyond(MISFIT.certain);
  const unexplained = widened([
    ...merged(spansBeyond(MISFIT.raised), BIN_S).filter((run) => certain.some((bin) => overlap(bin, run))),
    ...segmentFilter.lostLockS.map((atS): Span => [atS - MARGIN_S, atS]),
  ]);

  const bins = airflow(platform, segment);
  const alphaOf = ({ airVelocityBodyMps: [u, , w] }: Bin): number => Math.atan2(w, u);
  const usualRad = median(bins, alphaOf) as number;
  const stalls = (spanS: Span): boolean =>
    (max(bins, (bin) => (overlap(bin.spanS, spanS) ? Math.abs(alphaOf(bin) - usualRad) : 0)) ?? 0) >
    STALL_BEYOND_USUAL_RAD;
  const given = segment.unfit.filter(({ reason }) => reason !== 'stall');
  const others = segment.unfit.filter(({ reason }) => reason === 'stall').map(({ spanS }) => spanS);
  const flight = segment.reference.name;
  return clipped(segment, [
    ...given,
    ...merged([...others, ...unexplained], LEAST_USED_S).map((spanS): LeftOut => ({
      flight,
      spanS,
      reason: others.some((other) => overlap(other, spanS)) || stalls(spanS) ? 'stall' : 'unexplained',
    })),
  ]);
}
