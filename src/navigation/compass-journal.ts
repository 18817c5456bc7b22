import { warning, type Finding } from '../errors/finding.js';
import { channelIn, type Log, type Span } from '../flight/flight.js';
import { durationS, isWithin, lengthS, spansOfInstants, spansText } from '../flight/spans.js';
import { GAP_S } from '../flight/thresholds.js';
import type { Platform } from '../model/platform.js';
import type { AidOutcome } from './aiding.js';

/** What became of the compass's readings in one run of a filter. */
export class CompassJournal {
  private readonly timesS = { rejected: [] as number[], reset: [] as number[] };

  note(outcome: AidOutcome, timeS: number): void {
    if (outcome !== 'used') this.timesS[outcome].push(timeS);
  }

  findings(windowS: Span): Finding[] {
    const [rejectedS, resetS] = [this.timesS.rejected, this.timesS.reset].map((timesS) =>
      spansOfInstants(
        timesS.filter((timeS) => isWithin([windowS], timeS)).sort((a, b) => a - b),
        GAP_S,
      ),
    );
    // Any gate rejects a lone reading now and then.
    if (resetS.length === 0 && durationS(rejectedS) === 0) return [];
    const isBrief = resetS.length === 0 && rejectedS.every((spanS) => lengthS(spanS) < GAP_S);
    const rejected = `The compass disagreed with the motion for ${Math.max(1, durationS(rejectedS)).toFixed(0)} s, and was not used from ${spansText(rejectedS)}.`;
    if (isBrief) return [{ severity: 'note', code: 'compass-disturbed', message: rejected }];
    const reset =
      resetS.length > 0 ? ` Its field and offsets were estimated afresh at ${spansText(resetS)}.` : '';
    return [
      warning('compass-disturbed', rejected + reset, 'If a payload or a cable has moved, calibrate again.'),
    ];
  }
}

/** What the platform and the log lack for each other's compass. */
export function compassMismatches({ sensors: { mag } }: Platform, log: Log): Finding[] {
  if (!log.mag) return [];
  if (!mag) {
    const message = "The log's compass is not used, because the platform has no calibration for it.";
    return [
      {
        severity: 'note',
        code: 'compass-uncalibrated',
        message,
        cure: 'Calibrate on a flight that logs the compass.',
      },
    ];
  }
  const { use, motorChannel } = mag;
  if (!use || motorChannel === undefined || channelIn(log, motorChannel)) return [];
  const message = `The log has no channel "${motorChannel}", so the motor's field stays in the compass's readings.`;
  return [warning('compass-motor-unknown', message, 'Log that channel as on the calibration flight.')];
}
