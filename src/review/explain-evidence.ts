import { least } from 'd3-array';
import type { Finding } from '../errors/finding.js';
import type { Evidence, PooledErrors, RequirementVerdict, Spread } from '../steps/results.js';
import { counted, decimal, figure, listed, metres } from '../text/wording.js';
import { CLEAR_GAIN, FEW_OUTAGES } from './thresholds.js';

const RIVALS = [
  ['deadReckoning', 'dead reckoning'],
  ['ins', 'the INS'],
] as const;

export function lengthsText({ lengthsS }: PooledErrors): string {
  return `${[...new Set(lengthsS.map(Math.round))].join(' to ')} s`;
}

/** Such as `5 real gaps and 3 test outages`. */
export const kindsText = ({ outages, real }: PooledErrors): string =>
  listed([
    ...(real > 0 ? [counted(real, 'real gap')] : []),
    ...(outages > real ? [counted(outages - real, 'test outage')] : []),
  ]);

function errorsText(pool: PooledErrors, withAutopilot: boolean): string {
  const isOne = pool.outages === 1;
  const both = ({ medianM, worstM }: Spread): string =>
    isOne ? metres(worstM) : `${metres(medianM)} and ${metres(worstM)}`;
  const others = [...RIVALS, ...(withAutopilot ? [['autopilot', 'the autopilot'] as const] : [])].flatMap(
    ([key, name]) => (pool[key] ? [`${name} ${both(pool[key])}`] : []),
  );
  const { medianM, worstM } = pool.vdm;
  const own = isOne ? metres(worstM) : `${metres(medianM)} in the median and ${metres(worstM)} at worst`;
  return `In ${kindsText(pool)} of ${lengthsText(pool)} without GNSS, the VDM strayed ${own}${others.map((text) => `; ${text}`).join('')}.`;
}

interface Gain {
  readonly key: (typeof RIVALS)[number][0];
  readonly name: string;
  /** Its error over the VDM's. */
  readonly gain: number;
  readonly isClear: boolean;
}

/** Against the better baseline, by the medians. */
export function pooledGain({ headline }: Evidence): Gain | undefined {
  const rivals = RIVALS.flatMap(([key, name]) =>
    headline[key] ? [{ key, name, gain: headline[key].medianM / headline.vdm.medianM }] : [],
  );
  const best = least(rivals, ({ gain }) => gain);
  return best && { ...best, isClear: best.gain >= CLEAR_GAIN };
}

/** The median, the worst and their number. The autopilot was without GNSS only in real gaps, so it is compared on those. */
export function describeErrors(evidence: Evidence): string {
  const { headline, gaps, basis } = evidence;
  const isAllGaps = headline.real === headline.outages && headline.real === gaps?.outages;
  const rival = pooledGain(evidence);
  return [
    errorsText(headline, isAllGaps),
    rival &&
      (rival.isClear
        ? `The VDM is ${figure(rival.gain, 2)} times as accurate as ${rival.name}, the better baseline.`
        : `The VDM does not ${rival.gain > 1 ? 'clearly ' : ''}beat ${rival.name}.`),
    gaps && !isAllGaps && errorsText(gaps, true).replace('In ', headline.real > 0 ? "In the logs' " : 'In '),
    {
      'held-out': 'These data were not used to calibrate.',
      calibration: 'These data were also used to calibrate, so expect worse on a new flight.',
      faulty: 'The logs have a fault, so these figures are no fair test of the model.',
    }[basis],
  ]
    .filter(Boolean)
    .join(' ');
}

/** The bound, and how much it rests on. */
export function describeBound({ durationS, boundM, sigmaM, independent, headline }: Evidence): string {
  const count = Math.max(1, Math.round(independent));
  const scarcity =
    headline.outages === 1
      ? 'One outage proves little'
      : `The outages are few${count < headline.outages ? ' and overlap' : ''}`;
  const few = `${scarcity}, so that figure leans on the filter's own σ of ${metres(sigmaM)}. `;
  return `In air no rougher than this, allow ${metres(boundM)} for ${decimal(durationS, 0)} s: the VDM should stay within that 19 times in 20. ${count < FEW_OUTAGES ? few : ''}In other air, allow ${decimal(boundM / sigmaM, 1)} times the σ that the navigator shows.`;
}

export const metText = ({ met }: Pick<RequirementVerdict, 'met'>): 'met' | 'not met' | 'not shown' =>
  met ? 'met' : met === false ? 'not met' : 'not shown';

/** As one sentence of a verdict. */
export const requirementText = (verdict: RequirementVerdict): string =>
  `The requirement of ${verdict.errorM} m for ${verdict.outageS} s is ${metText(verdict)}.`;

/** Why the verdict is what it is, and what would change it. */
export function explainRequirement({
  requirement,
  basis,
  band,
}: Evidence): Pick<Finding, 'message' | 'cure'> | undefined {
  if (!requirement) return undefined;
  const { errorM, outageS, met, missed, worstM = 0, boundM, heldForS } = requirement;
  const bound = `The bound for ${outageS} s is ${metres(boundM ?? 0)}`;
  const held = heldForS > 0 ? ` The bound stays within ${errorM} m for ${decimal(heldForS, 0)} s.` : '';
  if (met) return { message: `No outage broke the requirement. ${bound}, in air no rougher than this.` };
  if (met === false)
    return {
      message: `${missed > 0 ? `${counted(missed, 'outage')} strayed beyond ${errorM} m within ${outageS} s, at worst ${metres(worstM)}` : `Judged by their ends, most of the real gaps were beyond ${errorM} m after ${outageS} s`}.${held}`,
      cure: 'Plan for shorter outages or a wider margin.',
    };
  if (basis !== 'held-out')
    return {
      message: `The requirement cannot be shown on ${basis === 'faulty' ? 'a log that has a fault' : 'the data that were used to calibrate'}.`,
      cure: 'Add a sound evaluation flight.',
    };
  if (boundM === undefined)
    return {
      message: `No outage lasted the required ${outageS} s: the longest had ${decimal(band[band.length - 1].timeS, 0)} s.`,
      cure: 'Test on a flight that is two minutes longer than that, and without --quick.',
    };
  return {
    message: `No outage strayed beyond ${errorM} m within ${outageS} s, but the next may. ${bound}.${held}`,
    cure: 'Add evaluation flights: if they stray as little, the bound narrows.',
  };
}

/** A missed requirement is no fault of the calibration, so it only warns. */
export function requirementFindings(evidence?: Evidence): Finding[] {
  const [met, why] = [evidence?.requirement?.met, evidence && explainRequirement(evidence)];
  if (!why || met) return [];
  return [
    { severity: 'warning', code: met === false ? 'requirement-missed' : 'requirement-not-shown', ...why },
  ];
}

/** Short paragraphs, the most important first. */
export function describeEvidence(evidence?: Evidence): string[] {
  if (!evidence)
    return ['No outage could be tried, so nothing shows how well this model navigates without GNSS.'];
  const why = explainRequirement(evidence);
  return [describeErrors(evidence), describeBound(evidence), ...(why ? [why.message] : [])];
}
