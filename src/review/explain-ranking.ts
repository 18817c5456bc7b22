import { lengthS } from '../flight/spans.js';
import { NOTICEABLE_SHARE } from '../sensitivity/rank-navigation.js';
import type { RankedOutage, SensitivityResult, TrackShift } from '../sensitivity/result.js';
import { counted, decimal, listed, metres, percent } from '../text/wording.js';

/** The surrogate is biased where the filter is not linear, and a few replays are noisy, so both count. */
const calibratedShiftM = ({ calibrated }: RankedOutage): number =>
  calibrated.checks > 0 ? (calibrated.rmsM + calibrated.replayedRmsM) / 2 : calibrated.rmsM;

/** How many coefficients any of the rankings marks as influential and poorly known. */
export const poorlyKnownCount = ({ navigation = [], forces, moments }: SensitivityResult): number =>
  new Set(
    [...navigation, ...forces, ...moments]
      .filter((row) => row.influentialAndPoorlyKnown)
      .map(({ name }) => name),
  ).size;

export const navigationNeedsFlight = (outage: RankedOutage): boolean =>
  calibratedShiftM(outage) > NOTICEABLE_SHARE * outage.sigmaM;

/** What better coefficients could do for navigation at most. */
export function describeNextFlight(outage: RankedOutage): string {
  const [shiftM, { sigmaM }] = [calibratedShiftM(outage), outage];
  const expectedM = Math.hypot(sigmaM, shiftM);
  const lead = `The coefficients' uncertainty moves the track by about ${metres(shiftM)}, beside a σ of ${metres(sigmaM)} from wind and sensors.`;
  return navigationNeedsFlight(outage)
    ? `${lead} Another flight could cut the expected error from ${metres(expectedM)} to ${metres(sigmaM)} at best.`
    : `${lead} Navigation needs no further flight: exact coefficients would cut the expected error by only ${percent(1 - sigmaM / expectedM)}.`;
}

/** Unless replays bear the surrogate out. */
export const isRough = ({ checks, replayedRmsM = 0, surrogateErrorM = 0 }: Partial<TrackShift>): boolean =>
  !checks || surrogateErrorM > replayedRmsM / 2;

function shiftText(shift: RankedOutage['usual']): string {
  const { rmsM, checks, replayedRmsM = 0, surrogateErrorM = 0 } = shift;
  if (checks === undefined)
    return `the slopes give ${metres(rmsM)} RMS. The filter is not linear that far, so take the indices and "20% off" as rough. --large-errors flies such errors.`;
  if (checks === 0)
    return `the filter diverged in every replay. The slopes give ${metres(rmsM)}, which means little.`;
  const caveat = isRough(shift) ? ', so take their figures as rough' : '';
  return `the track moved by ${metres(replayedRmsM)} RMS in ${counted(checks, 'replay')}. The slopes missed those by ${metres(surrogateErrorM)}${caveat}. Over all such errors they give ${metres(rmsM)}.`;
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
    `With every coefficient 20% uncertain and ${decimal(lengthS(outageS), 0)} s without GNSS, ${shiftText(usual)}`,
    `With the calibration's own uncertainty and correlations, ${shiftText(calibrated)}`,
    budget
      ? `For comparison, the change of wind carried the aircraft ${metres(budget.windM)}, and a wrong heading cost ${metres(budget.headingM)}, in a final error of ${metres(budget.totalM)}.`
      : 'The log has no fixes in this outage, so the shares of wind and heading are unknown.',
    ...(diverged.length > 0
      ? [
          `An error of 20% in ${listed(diverged)} alone made the filter diverge. The figures leave that replay out.`,
        ]
      : []),
  ];
}
