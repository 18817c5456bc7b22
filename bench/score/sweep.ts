import { greatest, max, range } from 'd3-array';
import { offsetNedM } from '../../src/earth/wgs84.js';
import { airborneSpans } from '../../src/flight/airborne.js';
import type { GnssStream, Log, Span } from '../../src/flight/flight.js';
import { withLoggerSettings } from '../../src/flight/logger-settings.js';
import { realGaps } from '../../src/flight/real-gaps.js';
import { lengthS } from '../../src/flight/spans.js';
import { positionAt, type Positions } from '../../src/flight/track.js';
import type { Platform } from '../../src/model/platform.js';
import { LogReplay } from '../../src/replay/log-replay.js';
import type { FilterName, Solution } from '../../src/navigation/common/solution.js';

/** Horizontal, over one outage: the largest error, and the largest predicted σ. */
export type Strayed = readonly [errorM: number, sigmaM: number];

const WARM_UP_S = 40;
const MOST_STARTS = 8;
const LEAST_SPACING_S = 8;

/** Where the receiver was really off, those outages, and each begun earlier. Otherwise, starts all along the flight. */
export function outagesOf(log: Log, givenS: Span | undefined, durationS: number): Span[] {
  const windowS = givenS ?? (greatest(airborneSpans(log), lengthS) as Span);
  const gapsS = realGaps(log.gnss as GnssStream, windowS, 0).map(({ spanS }) => spanS[0]);
  const [firstS, lastS] = [windowS[0] + WARM_UP_S, windowS[1] - durationS];
  const startsS =
    gapsS.length > 0
      ? gapsS.flatMap((startS) => [startS - 60, startS])
      : range(firstS, lastS, Math.max(LEAST_SPACING_S, (lastS - firstS + 1) / MOST_STARTS));
  return startsS.map((startS) => [startS, startS + durationS - 1]);
}

/** One run with GNSS, which at the start of each outage goes on without it and is then put back. */
export function sweep(
  platform: Platform,
  given: Log,
  truth: Positions | undefined,
  outagesS: readonly Span[],
  filter: FilterName,
): Strayed[] {
  const { log } = withLoggerSettings(given, platform.loggedWith);
  const replay = new LogReplay(platform, { log, flownS: [outagesS[0][0], outagesS[outagesS.length - 1][1]] });
  const { epochs } = replay;
  const errorM = ({ timeS, position }: Solution): number => {
    const there = positionAt(
      truth ?? (log.gnss as GnssStream),
      timeS + (truth ? 0 : platform.sensors.gnss.delayS),
    );
    const [northM, eastM] = offsetNedM({ ...there, heightM: position.heightM }, position);
    return Math.hypot(northM, eastM);
  };
  const results: Strayed[] = [];
  replay.run(filter, undefined, {
    after(navigator, index) {
      const [startS, endS] = outagesS[results.length] ?? [Infinity, Infinity];
      if (epochs[index].timeS < startS) return;
      const solutions = replay.coast(navigator, index, endS, (count) => startS + count);
      results.push([
        max(solutions, errorM) as number,
        max(solutions, ({ positionSigmaNedM: [northM, eastM] }) => Math.hypot(northM, eastM)) as number,
      ]);
    },
  });
  return results;
}
