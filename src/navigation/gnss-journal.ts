import { warning, type Finding } from '../errors/finding.js';
import type { Span } from '../flight/flight.js';
import {
  durationS,
  gapsBetween,
  lengthS,
  spansOfInstants,
  spansText,
  spansWithout,
} from '../flight/spans.js';
import { GAP_S } from '../flight/thresholds.js';
import { counted } from '../text/wording.js';

/** A `reset` is a measurement that was believed after the filter had rejected its like for too long. */
export type AidOutcome = 'used' | 'rejected' | 'reset';

/** What became of the fixes in one run of a filter, by their stamps. */
export class GnssJournal {
  private readonly stampsS = {
    heard: [] as number[],
    repeated: [] as number[],
    withoutVelocity: [] as number[],
    rejected: [] as number[],
    reset: [] as number[],
  };

  note(event: keyof GnssJournal['stampsS'], stampS: number): void {
    const stampsS = this.stampsS[event];
    if (stampsS.at(-1) !== stampS) stampsS.push(stampS);
  }

  /** Of the window. An outage that was asked for is no gap. */
  findings(windowS: Span, outageS?: Span): Finding[] {
    const within = (event: keyof GnssJournal['stampsS']): number[] =>
      [...new Set(this.stampsS[event])].filter((stampS) => stampS >= windowS[0] && stampS <= windowS[1]);
    const gaps = spansWithout(gapsBetween(within('heard'), windowS, GAP_S), outageS ? [outageS] : []).filter(
      (span) => lengthS(span) > GAP_S,
    );
    const findings: Finding[] = [];
    if (gaps.length > 0) {
      const message = `There was no GNSS for ${durationS(gaps).toFixed(0)} s: ${spansText(gaps)}.`;
      findings.push(
        warning('gnss-gaps', message, 'The track there is dead reckoning, and its σ says how good.'),
      );
    }
    const events = [
      ['repeated', 'gnss-repeated', 'only repeated the last position, and counted as no fix'],
      [
        'withoutVelocity',
        'gnss-without-velocity',
        'gave zeros for the velocity, which counted as no velocity',
      ],
      ['rejected', 'gnss-outliers', 'disagreed with the motion, and counted as no fix'],
      ['reset', 'gnss-reset', 'reset the filter, which had disagreed with the receiver for too long'],
    ] as const;
    for (const [event, code, what] of events) {
      const stampsS = within(event);
      if (stampsS.length === 0) continue;
      const message = `${counted(stampsS.length, 'GNSS row')} ${what}: ${spansText(spansOfInstants(stampsS, GAP_S))}.`;
      findings.push({ severity: 'warning', code, message });
    }
    return findings;
  }
}
