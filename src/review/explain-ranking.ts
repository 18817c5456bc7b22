import { lengthS } from '../flight/spans.js';
import { NOTICEABLE_SHARE } from '../sensitivity/rank-navigation.js';
import type { RankedOutage, TrackShift } from '../sensitivity/result.js';
import { counted, decimal, listed, metres, percent } from '../text/wording.js';

/** The larger of what the surrogate and the replays say, so that neither hides a need. */
const calibratedShiftM = ({ calibrated }: RankedOutage): number =>
  Math.max(calibrated.rmsM, calibrated.replayedRmsM);

export const navigationNeedsFlight = (outage: RankedOutage): boolean =>
  calibratedShiftM(outage) > NOTICEABLE_SHARE * outage.sigmaM;

/** What better coefficients could do for navigation at most. */
export function describeNextFlight(outage: RankedOutage): string {
  const [shiftM, { sigmaM }] = [calibratedShiftM(outage), outage];
  const expectedM = Math.hypot(sigmaM, shiftM);
  const lead = `The coefficients' uncertainty moves the track by ${metres(shiftM)}, beside a σ of ${metres(sigmaM)} from wind and sensors.`;
  return navigationNeedsFlight(outage)
    ? `${lead} Another flight could cut the expected error from ${metres(expectedM)} to ${metres(sigmaM)} at best.`
    : `${lead} Navigation needs no further flight: exact coefficients would cut the expected error by only ${percent(1 - sigmaM / expectedM)}.`;
}

function checkText({ checks, replayedRmsM, surrogateErrorM }: TrackShift): string {
  if (checks === 0) return 'The filter diverged in every replay that was to check this.';
  const doubt = surrogateErrorM > replayedRmsM / 2 ? ', so take these figures as rough' : '';
  return `In ${counted(checks, 'replay')} with such errors it moved by ${metres(replayedRmsM)}, and the surrogate missed by ${metres(surrogateErrorM)}${doubt}.`;
}

/** The ranking's totals and their checks, a paragraph each. */
export function describeRankedOutage({
  outageS,
  usual,
  calibrated,
  budget,
  diverged,
}: RankedOutage): string[] {
  return [
    `With every coefficient 20% uncertain, the track moves by ${metres(usual.rmsM)} RMS in ${decimal(lengthS(outageS), 0)} s without GNSS. ${checkText(usual)}`,
    `With the calibration's own uncertainty and correlations it moves by ${metres(calibrated.rmsM)}. ${checkText(calibrated)}`,
    budget
      ? `For comparison, the change of wind carried the aircraft ${metres(budget.windM)}, and a wrong heading cost ${metres(budget.headingM)}, in a final error of ${metres(budget.totalM)}.`
      : 'The log has no fixes in this outage, so the shares of wind and heading are unknown.',
    ...(diverged.length > 0
      ? [`A small change of ${listed(diverged)} made the filter diverge. Its figures are missing, not zero.`]
      : []),
  ];
}
