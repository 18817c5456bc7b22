import { greatest } from 'd3-array';
import { InputError } from '../errors/input-error.js';
import { airborneSpans } from '../flight/airborne.js';
import type { Log, Span } from '../flight/flight.js';
import { spanOf, spanText } from '../flight/series.js';
import { gapsBetween, lengthS, overlap } from '../flight/spans.js';
import { GAP_S } from '../flight/thresholds.js';
import { DEFAULT_OUTAGE } from '../model/calibration.js';
import type { Platform } from '../model/platform.js';
import { LogReplay, nearOutage } from '../replay/log-replay.js';
import { requireChannels } from '../replay/navigate.js';
import { trackOf, type Solution } from '../navigation/common/solution.js';
import { errorBudget, hindsightOf } from '../steps/4-outage/error-budget.js';
import { outageRoom, outageSpan } from '../steps/4-outage/outage-span.js';
import { SHORTEST_OUTAGE_S } from '../steps/4-outage/thresholds.js';
import type { ErrorBudget } from '../steps/results.js';
import type { OutageTrial } from './track-shifts.js';

/** The outage that the user asks for, or else the one that step 4 would choose on the log's longest flight. */
export function trialOnLog(platform: Platform, log: Log, gnssShiftS: number, askedS?: Span): OutageTrial {
  const refuse = (problem: string, cure: string): InputError =>
    new InputError(problem, cure, { file: log.source });
  const { gnss } = log;
  if (!gnss) throw refuse('it has no GNSS fixes', 'Give a log with GNSS before the outage.');
  requireChannels(platform, log);
  const flights = airborneSpans(log, platform.actuators);
  const flownS = askedS
    ? flights.find(([startS, endS]) => askedS[0] > startS && askedS[0] < endS)
    : greatest(flights, lengthS);
  if (!flownS)
    throw refuse(
      askedS ? `the outage, ${spanText(askedS)}, does not start in a flight` : 'it holds no flight',
      `${flights.length > 0 ? `Its flights are ${flights.map(spanText).join(', ')}` : `It covers ${spanText(spanOf(gnss))}, on the ground`}. Give --outage a start in a flight, in the log's own seconds.`,
    );
  const flown = {
    windowS: flownS,
    track: gnss,
    gnss: { source: 'on-board', gapsS: [] },
    unmapped: [],
  } as const;
  const outageS: Span | undefined = askedS
    ? [askedS[0], Math.min(askedS[1], flownS[1])]
    : outageSpan(outageRoom({ gnss }, flown), DEFAULT_OUTAGE);
  if (!outageS || (!askedS && lengthS(outageS) < SHORTEST_OUTAGE_S))
    throw refuse(
      'no flight in it is long enough for an outage',
      'Give a longer flight, or choose one with --outage.',
    );
  return { platform, outageS, flight: nearOutage({ log, flownS, gnssShiftS }, outageS) };
}

/** Step 4's split of the error, with the filter's own track with GNSS as the reference. Undefined without those fixes. */
export function budgetOnLog({ platform, flight, outageS }: OutageTrial): ErrorBudget | undefined {
  const gapsS = gapsBetween([...(flight.log.gnss?.timeS ?? [])], flight.flownS, GAP_S);
  if (gapsS.some((gapS) => overlap(gapS, outageS))) return undefined;
  const replay = new LogReplay(platform, flight);
  const aided: Solution[] = [];
  replay.run('vdm', undefined, { after: ({ active }) => active && aided.push(active.solution()) });
  const reference = trackOf(aided);
  const winds = aided
    .filter(({ filter }) => filter === 'vdm')
    .map((solution) => hindsightOf(reference, solution));
  return errorBudget(reference, winds, replay.run('vdm', outageS), outageS);
}
