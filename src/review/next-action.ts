import { QUICK_RUN, type Finding } from '../errors/finding.js';
import { navigationNeedsFlight } from './explain-ranking.js';
import type { Manoeuvre, Outcome } from './result.js';

export interface NextAction {
  readonly action: string;
  /** A terminal may have to cut it short. */
  readonly reason: string;
  /** Most cures make sense only after their finding. */
  readonly isReasonFirst?: boolean;
}

export const nextText = ({ action, reason, isReasonFirst }: NextAction): string =>
  (isReasonFirst ? `${reason} ${action}` : `${action} ${reason}`).trim();

/** Warnings that limit what the result is worth. They come before those whose cause the run has worked around. */
const FIRST = [
  QUICK_RUN.code,
  'requirement-missed',
  'requirement-not-shown',
  'main-derivative-not-identified',
];
/** Their `cure` explains, and asks for nothing. */
const EXPLAINED = /^(gnss-gaps|coefficient-on-bound|vdm-no-better-than-.*)$/;

const firstSentence = (text: string): string => text.split(/(?<=\.) (?=[A-Z])/)[0];

export function flyAgainText(card: readonly Manoeuvre[]): string {
  const titles = card.slice(0, 2).map(({ title }) => title.toLowerCase());
  return titles.length > 0
    ? `Fly ${titles.join(', then ')} (see "Next flight"), and add the log.`
    : 'Fly sharp inputs on every control, and add the log.';
}

function mostPressing(findings: readonly Finding[]): Finding | undefined {
  const curable = findings.filter(({ severity, cure }) => severity === 'warning' && cure);
  return [
    ...FIRST.flatMap((first) => curable.filter(({ code }) => code === first)),
    ...curable.filter(({ code }) => !EXPLAINED.test(code)),
  ].at(0);
}

/** The one thing to do next. */
export function nextAction({ review, outages, sensitivity, provenance }: Outcome): NextAction {
  // The first failure is the likeliest cause of the others.
  const failure = review.findings.find(({ severity }) => severity === 'failure');
  const finding = failure ?? mostPressing(review.findings);
  if (finding)
    return {
      reason: `${failure ? 'Do not navigate on this model. ' : ''}${firstSentence(finding.message)}`,
      action: finding.cure ?? 'Mend that, and run again.',
      isReasonFirst: !FIRST.includes(finding.code),
    };
  if (outages.evidence?.basis !== 'held-out')
    return {
      reason: 'No sound flight outside the calibration has tested it yet.',
      action: 'Test the platform on a new flight, with `vdmcal check`.',
    };
  const { navigationOutage } = sensitivity;
  if (navigationOutage && navigationNeedsFlight(navigationOutage) && review.flightCard.length > 0)
    return { reason: 'Better coefficients would cut the drift.', action: flyAgainText(review.flightCard) };
  if (provenance.simulatedFlights.includes(outages.headline))
    return {
      reason: '',
      action: 'Calibrate your own aircraft, with `vdmcal init` on its log.',
    };
  return {
    reason: '',
    action:
      "Try the platform beside the autopilot with `vdmcal live`, or write the autopilot's parameters with `vdmcal export`.",
  };
}
