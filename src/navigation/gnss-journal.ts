import type { Finding } from '../errors/finding.js';
import type { Span } from '../flight/flight.js';
import { spansOfInstants, spansText } from '../flight/spans.js';
import { GAP_S } from '../flight/thresholds.js';
import { counted } from '../text/wording.js';

/** What became of the fixes in one run of a filter, by their stamps. */
export class GnssJournal {
  private readonly stampsS = {
    rejected: [] as number[],
    reset: [] as number[],
  };

  note(event: keyof GnssJournal['stampsS'], stampS: number): void {
    const stampsS = this.stampsS[event];
    if (stampsS.at(-1) !== stampS) stampsS.push(stampS);
  }

  findings(windowS: Span): Finding[] {
    const within = (event: keyof GnssJournal['stampsS']): number[] =>
      [...new Set(this.stampsS[event])].filter((stampS) => stampS >= windowS[0] && stampS <= windowS[1]);
    const findings: Finding[] = [];
    const events = [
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
