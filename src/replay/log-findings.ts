import { warning, type Finding } from '../errors/finding.js';
import type { PhasedLog } from '../flight/airborne.js';
import { channelIn, type Log } from '../flight/flight.js';
import { missedByM, realGaps } from '../flight/real-gaps.js';
import { spanOf } from '../flight/series.js';
import { lengthS } from '../flight/spans.js';
import type { Track } from '../flight/track.js';
import type { Platform } from '../model/platform.js';
import { decimal, metres } from '../text/wording.js';

// What only the whole log tells, once it has been played.

export function gapFindings(
  { sensors }: Platform,
  { gnss, onBoardTrack }: PhasedLog,
  track: Track,
): Finding[] {
  return (gnss ? realGaps(gnss, spanOf(track), sensors.gnss.delayS) : []).flatMap((gap): Finding[] => {
    const [ownM, autopilotM] = [track, onBoardTrack].map((each) => each && missedByM(each, gap));
    if (ownM === undefined) return [];
    const rival = autopilotM === undefined ? '' : `, and the autopilot's own position ${metres(autopilotM)}`;
    const message = `When the fixes came back at ${decimal(gap.spanS[1], 0)} s, after ${decimal(lengthS(gap.spanS), 0)} s, this track was ${metres(ownM)} off${rival}.`;
    return [{ severity: 'note', code: 'gap-error', message }];
  });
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
