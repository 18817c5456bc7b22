import { greatest, median, quantile, range } from 'd3-array';
import type { Flight, Span } from '../../flight/flight.js';
import { periodS } from '../../flight/series.js';
import { soundFixes } from '../../flight/sound-fixes.js';
import {
  durationS as totalS,
  gapsBetween,
  isWithin,
  lengthS,
  spansOfInstants,
  spansWithout,
} from '../../flight/spans.js';
import { GAP_S } from '../../flight/thresholds.js';
import type { Track } from '../../flight/track.js';
import type { OutageSettings } from '../../model/calibration.js';
import type { FlightReference } from '../results.js';
import { APPROACH, APPROACH_SHARE, RECOVERY_S, WARM_UP_S } from './thresholds.js';

/** Where a test outage can lie in one flight. */
export interface OutageRoom {
  /** Fixes are missing, on board or in the reference, or flaps may be out. No outage that we choose overlaps these. */
  readonly gapsS: readonly Span[];
  /** Fixes are false or rejected. An outage may span these, but is not scored there. */
  readonly unscoredS: readonly Span[];
  /** The on-board receiver is off its track, or the filters take it to be, which leaves them without GNSS. */
  readonly jumpsS: readonly Span[];
  readonly windowS: Span;
  /** The window's end, unless it ends with a landing approach. */
  readonly lastS: number;
}

type Heights = Pick<Track, 'timeS' | 'heightM'>;

/** What of a reference bears on an outage. Without step 2, the receiver's own fixes may stand in. */
interface Flown extends Pick<FlightReference, 'windowS' | 'unmapped'> {
  readonly track: Heights;
  readonly gnss: Pick<FlightReference['gnss'], 'source' | 'gapsS'>;
}

function approachStartS({ timeS, heightM }: Heights): number | undefined {
  const [endM, medianM, lowM] = [
    heightM.at(-1),
    median(heightM),
    quantile(heightM, APPROACH.lowestShare),
  ] as number[];
  if (endM > lowM - APPROACH.belowM) return undefined;
  return timeS[heightM.findLastIndex((each) => each > endM + APPROACH_SHARE * (medianM - endM))];
}

export function outageRoom(
  { gnss, ppk }: Pick<Flight, 'gnss' | 'ppk'>,
  { windowS, track, gnss: quality, unmapped }: Flown,
): OutageRoom {
  const receivers = quality.source === 'ppk' && ppk ? [gnss, ppk] : [gnss];
  const sound = receivers.map((fixes) => soundFixes(fixes, windowS));
  const gapsS = sound.flatMap(({ fixes, jumps }) =>
    gapsBetween(
      [...fixes.timeS, ...jumps.flatMap(({ stampsS }) => stampsS)],
      windowS,
      Math.max(GAP_S, 2.5 * periodS(fixes)),
    ),
  );
  return {
    gapsS: [...gapsS, ...unmapped.map(({ spanS }) => spanS)],
    unscoredS: quality.gapsS,
    windowS,
    lastS: approachStartS(track) ?? windowS[1],
    jumpsS: [
      ...sound[0].jumps.map(({ spanS }) => spanS),
      ...spansOfInstants(sound[0].distrustedS, GAP_S).filter((spanS) => lengthS(spanS) >= GAP_S),
    ],
  };
}

const untilRecovered = (spans: readonly Span[]): Span[] =>
  spans.map(([startS, endS]) => [startS, endS + RECOVERY_S]);

/** The parts of the flight in which the filters are warm and the receiver works. */
const clearSpans = ({ windowS, lastS, gapsS }: OutageRoom): Span[] =>
  spansWithout([[windowS[0] + WARM_UP_S, lastS]], untilRecovered(gapsS));

const unfitToStart = ({ unscoredS, jumpsS }: OutageRoom): Span[] => untilRecovered([...unscoredS, ...jumpsS]);

/** Whether the filters have GNSS before this outage, and the reference has it at the end. */
export const isFairOutage = (room: OutageRoom, [startS, endS]: Span): boolean =>
  clearSpans(room).some(([fromS, toS]) => startS >= fromS && endS <= toS) &&
  !isWithin(unfitToStart(room), startS) &&
  !isWithin(room.unscoredS, endS);

/** Where the user puts it. Else the latest that is fair and of full length, or else the longest. */
export function outageSpan(room: OutageRoom, { durationS, beforeEndS }: OutageSettings): Span | undefined {
  const { windowS, unscoredS } = room;
  if (beforeEndS !== undefined) {
    const endS = windowS[1] - beforeEndS;
    return [Math.max(endS - durationS, windowS[0] + WARM_UP_S), endS];
  }
  const candidates = clearSpans(room).flatMap((clearS) =>
    spansWithout([clearS], unscoredS).flatMap(([, endS]): Span[] => {
      const [first] = spansWithout([[Math.max(clearS[0], endS - durationS), endS]], unfitToStart(room));
      return first ? [[first[0], endS]] : [];
    }),
  );
  return greatest(candidates.toReversed(), (spanS) => Math.round(lengthS(spanS)));
}

/** How many outages a sweep starts at most, and how long they last where the flight lets them. */
export interface SweepPlan {
  readonly mostStarts: number;
  readonly shortestS: number;
  readonly longestS: number;
}

const LEAST_SPACING_S = 15;

/** Long enough to test a requirement, too. */
export const sweepPlan = (requiredS?: number, mostStarts = 16): SweepPlan => ({
  mostStarts,
  shortestS: Math.min(60, Math.ceil(requiredS ?? Infinity)),
  longestS: Math.max(180, Math.ceil(requiredS ?? 0)),
});

/** Starts spread evenly over the time in which one is fair, each with its longest fair outage. */
export function sweptSpans(room: OutageRoom, { mostStarts, shortestS, longestS }: SweepPlan): Span[] {
  const early = clearSpans(room).map(([fromS, toS]): Span => [fromS, toS - shortestS]);
  const fitS = spansWithout(
    early.filter((spanS) => lengthS(spanS) > 0),
    unfitToStart(room),
  );
  const spacingS = Math.max(LEAST_SPACING_S, totalS(fitS) / mostStarts);
  return fitS.flatMap(([fromS, toS], i) => {
    const firstS = fromS + ((spacingS - (totalS(fitS.slice(0, i)) % spacingS)) % spacingS);
    return range(firstS, toS - 1e-6, spacingS).flatMap((startS): Span[] => {
      const fairS = range(longestS, shortestS - 1, -1).find((each) =>
        isFairOutage(room, [startS, startS + each]),
      );
      return fairS ? [[startS, startS + fairS]] : [];
    });
  });
}
