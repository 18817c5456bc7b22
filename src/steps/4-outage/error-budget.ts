import { mean } from 'd3-array';
import type { Span } from '../../flight/flight.js';
import { interpolated3 } from '../../flight/series.js';
import { isWithin, lengthS } from '../../flight/spans.js';
import { nedFromBodyAt, type Track } from '../../flight/track.js';
import { inverse, rotate } from '../../math/rotation.js';
import { clamp, dot, minus, norm, plus, scaled, triple, ZERO3, type Vec3 } from '../../math/vector.js';
import type { Solution } from '../../navigation/common/solution.js';
import type { ErrorBudget } from '../results.js';
import { errorNedM } from './replay.js';

/** About one circuit: a model's errors turn with the aircraft and average out, where the wind does not. */
const AVERAGING_S = 40;

/** One solution's motion through the air, seen from the reference. */
export interface Hindsight {
  readonly timeS: number;
  /** The reference's velocity less the filter's air velocity, turned by the reference's attitude. */
  readonly windNedMps: Vec3;
  readonly believedWindNedMps: Vec3;
  /** What the filter's error of attitude adds to its air velocity. */
  readonly misdirectionNedMps: Vec3;
}

export function hindsightOf(
  reference: Track,
  { timeS, velocityNedMps, nedFromBody, windNedMps = ZERO3 }: Solution,
): Hindsight {
  const airNedMps = minus(velocityNedMps, windNedMps);
  const turnedNedMps = rotate(nedFromBodyAt(reference, timeS), rotate(inverse(nedFromBody), airNedMps));
  return {
    timeS,
    windNedMps: minus(interpolated3(reference.timeS, reference.velocityNedMps, timeS), turnedNedMps),
    believedWindNedMps: windNedMps,
    misdirectionNedMps: minus(airNedMps, turnedNedMps),
  };
}

/** Where the model was suspended throughout, the last row before stands in. */
function meanOver(rows: readonly Hindsight[], spanS: Span, key: Exclude<keyof Hindsight, 'timeS'>): Vec3 {
  const within = rows.filter(({ timeS }) => isWithin([spanS], timeS));
  const nearest = rows.findLast(({ timeS }) => timeS < spanS[1]) ?? rows.at(0);
  return triple((axis) => mean(within, (row) => row[key][axis]) ?? nearest?.[key][axis] ?? 0);
}

const level = ([north, east]: Vec3): Vec3 => [north, east, 0];

/**
 * Splits the error at the outage's end. `aided` is of the whole flight with GNSS, and `coasting` of the outage. What was
 * wrong before the outage went into the filter's wind, so only changes from then on count.
 */
export function errorBudget(
  reference: Track,
  aided: readonly Hindsight[],
  coasting: readonly Solution[],
  outageS: Span,
): ErrorBudget {
  const [startS, endS] = outageS;
  const beforeS: Span = [startS - AVERAGING_S, startS];
  const unaided = coasting.map((solution) => hindsightOf(reference, solution));
  const gatheredM = (rows: readonly Hindsight[], key: Parameters<typeof meanOver>[2]): Vec3 =>
    level(scaled(minus(meanOver(rows, outageS, key), meanOver(aided, beforeS, key)), lengthS(outageS)));
  const carriedM = gatheredM(aided, 'windNedMps');
  const headingM = gatheredM(unaided, 'misdirectionNedMps');
  const totalM = level(errorNedM(reference, coasting[coasting.length - 1]));
  // Had the filter not noticed the change of wind at all, it would be left behind by all that was carried.
  const restM = plus(minus(totalM, headingM), carriedM);
  const shareOf = (vectorM: Vec3): number => dot(vectorM, carriedM) / dot(carriedM, carriedM) || 0;
  const followedShare = Math.min(shareOf(gatheredM(unaided, 'believedWindNedMps')), shareOf(restM));
  return {
    windBeforeNedMps: meanOver(aided, beforeS, 'windNedMps'),
    windAfterNedMps: meanOver(aided, [endS - AVERAGING_S, endS], 'windNedMps'),
    windDriftM: norm(carriedM),
    totalM: norm(totalM),
    windM: norm(carriedM),
    headingM: norm(headingM),
    remainderM: norm(minus(restM, scaled(carriedM, clamp(followedShare, 0, 1)))),
  };
}
