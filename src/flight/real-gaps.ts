import { bisectLeft } from 'd3-array';
import { offsetNedM, type Geodetic } from '../earth/wgs84.js';
import { minus, scaled } from '../math/vector.js';
import type { GnssStream, Span } from './flight.js';
import { soundFixes } from './sound-fixes.js';
import { positionOf, type Positions } from './track.js';

/** In a shorter gap, every filter stays within the receiver's own error. */
export const SHORTEST_GAP_S = 10;
/** A filter may use a fix a step before its instant. */
const MARGIN_S = 0.15;
/** A track that ends earlier than this before the fix says nothing of it. */
const LONGEST_REACH_S = 2;

/** A time without GNSS that a log really has, and the first fix after it. */
export interface RealGap {
  readonly spanS: Span;
  /** The instant that the fix describes. */
  readonly fixS: number;
  readonly fix: Geodetic;
}

export function realGaps(gnss: GnssStream, windowS: Span, delayS: number): RealGap[] {
  const { fixes } = soundFixes(gnss, windowS);
  return [...fixes.timeS].flatMap((stampS, row): RealGap[] => {
    const lastS = fixes.timeS[row - 1];
    const isGap = stampS - lastS >= SHORTEST_GAP_S && lastS >= windowS[0] && stampS <= windowS[1];
    return isGap ? [{ spanS: [lastS, stampS], fixS: stampS - delayS, fix: positionOf(fixes, row) }] : [];
  });
}

/** How far a track was horizontally from the returning fix. It is carried on from before that fix could correct it. */
export function missedByM(track: Positions, { spanS, fixS, fix }: RealGap): number | undefined {
  const last = bisectLeft(track.timeS, Math.min(fixS, spanS[1]) - MARGIN_S) - 1;
  if (last < 1 || fixS - track.timeS[last] > LONGEST_REACH_S) return undefined;
  const [beforeM, lastM] = [last - 1, last].map((row) =>
    offsetNedM(fix, { ...positionOf(track, row), heightM: fix.heightM }),
  );
  const steps = (fixS - track.timeS[last]) / (track.timeS[last] - track.timeS[last - 1]);
  const [northM, eastM] = minus(lastM, scaled(minus(beforeM, lastM), steps));
  return Math.hypot(northM, eastM);
}
