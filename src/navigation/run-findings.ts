import type { Finding } from '../errors/finding.js';
import type { PhasedLog } from '../flight/airborne.js';
import { missedByM, realGaps } from '../flight/real-gaps.js';
import { spanOf } from '../flight/series.js';
import { lengthS, spansOfInstants, spansText } from '../flight/spans.js';
import type { Track } from '../flight/track.js';
import { norm } from '../math/vector.js';
import type { Platform } from '../model/platform.js';
import { decimal, figure, metres } from '../text/wording.js';
import type { Widening } from './model-watch.js';
import { cruiseMps } from './regime.js';
import type { Solution } from './solution.js';
import { ROUGHER_FACTOR, SLOWEST_SHARE, WIDER_FACTOR } from './thresholds.js';
import { USUAL_AIR } from './wind-model.js';
import type { Turbulence } from './wind-states.js';

// What a run of `navigate` tells its user, beside the journals.

const LOAD_NAMES = {
  force: ['the forward force', 'the side force', 'the downward force'],
  moment: ['the rolling moment', 'the pitching moment', 'the yawing moment'],
};

/** In flight, that is: on the ground nobody expects the model to fit. */
export function suspensionFindings(platform: Platform, solutions: readonly Solution[]): Finding[] {
  const isSuspended = ({ filter, windNedMps, velocityNedMps, position }: Solution): boolean =>
    filter === 'ins' &&
    !!windNedMps &&
    norm(velocityNedMps) > SLOWEST_SHARE * cruiseMps(platform, position.heightM);
  const timesS = solutions.filter(isSuspended).map(({ timeS }) => timeS);
  if (timesS.length === 0) return [];
  const message = `The model did not fit, so the filter followed the IMU alone from ${spansText(spansOfInstants(timesS, 1))}.`;
  return [{ severity: 'warning', code: 'vdm-fell-back', message }];
}

export function flapFindings(takeOverS: number | undefined): Finding[] {
  if (takeOverS === undefined) return [];
  const message = `A channel that no actuator follows was away from its usual position, as flaps are at take-off. So the VDM took over only at ${decimal(takeOverS, 0)} s.`;
  return [{ severity: 'note', code: 'vdm-waited', message }];
}

export function turbulenceFindings(met: Turbulence | undefined): Finding[] {
  const dayMps = met ? Math.hypot(met.gustMps, met.slowGustMps) : 0;
  if (dayMps < ROUGHER_FACTOR * Math.hypot(USUAL_AIR.gustHorizontalMps, USUAL_AIR.slowGustMps)) return [];
  const message = `The air was rougher than usual, with gusts of ${decimal(dayMps, 1)} m/s. The filter raised its noise to match.`;
  return [{ severity: 'note', code: 'rougher-air', message }];
}

export function wideningFindings(widening: Widening | undefined): Finding[] {
  if (!widening || widening.factor < WIDER_FACTOR) return [];
  const { load, axis, factor } = widening;
  const message = `The model's error in ${LOAD_NAMES[load][axis]} was about ${figure(factor, 2)} times as large as the platform says. The filter trusted the model less to match.`;
  return [{ severity: 'note', code: 'model-error-widened', message }];
}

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
