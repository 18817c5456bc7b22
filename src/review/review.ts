import { gravestFirst, isPreliminary, SEVERITIES, type Finding } from '../errors/finding.js';
import { SIGN_RULES } from '../model/signs.js';
import { headlineFlight } from '../steps/headline.js';
import { MOVED_SIGMAS, type ParameterResult } from '../steps/results.js';
import { counted, listed } from '../text/wording.js';
import { describeEvidence, requirementText } from './explain-evidence.js';
import { describeOutage, describeWithoutPitot, explainError, outageFindings } from './explain-outage.js';
import { describeNextFlight, navigationNeedsFlight } from './explain-ranking.js';
import { flightCard } from './flight-card.js';
import { reviewHandling } from './handling.js';
import { flyAgainText } from './next-action.js';
import { physicsFindings } from './physics.js';
import type { StepResults, Manoeuvre, Review } from './result.js';

function unidentifiedFindings({ coefficients }: ParameterResult, card: readonly Manoeuvre[]): Finding[] {
  const unknown = coefficients
    .filter(({ name, status, fixed }) => SIGN_RULES.has(name) && status !== 'identified' && !fixed)
    .map(({ name }) => name);
  if (unknown.length === 0) return [];
  const named = unknown.map((name) => `${SIGN_RULES.get(name)?.meaning} (${name})`);
  return [
    {
      severity: 'warning',
      code: 'main-derivative-not-identified',
      message: `The flights do not pin down the ${listed(named)}.`,
      cure: flyAgainText(card.filter((item) => item.coefficients.some((name) => unknown.includes(name)))),
    },
  ];
}

/** Each once, the gravest first. */
function gathered(findings: readonly Finding[]): Finding[] {
  const unique = new Map(
    findings.map((finding) => [JSON.stringify([finding.flight, finding.message]), finding]),
  );
  return [...unique.values()].sort(gravestFirst);
}

function describeCoefficients({ parameters: { coefficients }, sensitivity }: StepResults): string {
  const free = coefficients.filter(({ fixed }) => !fixed);
  const having = (status: string): number =>
    free.filter((coefficient) => coefficient.status === status).length;
  const counts = [
    [having('identified'), 'identified'],
    [having('weak'), 'weakly known'],
    [having('prior'), 'left at the prior'],
    [having('bound'), 'on a bound'],
    [coefficients.length - free.length, 'fixed'],
  ] as const;
  const parts = counts.filter(([count]) => count > 0).map(([count, words]) => `${count} ${words}`);
  const worrying = [...sensitivity.forces, ...sensitivity.moments].filter(
    (entry) => entry.influentialAndPoorlyKnown,
  );
  const sentences = [
    `The model has ${counted(coefficients.length, 'coefficient')}: ${listed(parts)}.`,
    worrying.length > 0
      ? `These matter to the forces and moments, but are poorly known: ${listed(worrying.map(({ name }) => name))}.`
      : 'All that matter are well known.',
  ];
  if (coefficients.some(({ movedSigmas }) => movedSigmas !== undefined)) {
    const moved = coefficients.filter(({ movedSigmas = 0 }) => Math.abs(movedSigmas) > MOVED_SIGMAS);
    sentences.push(
      `Moved by more than ${MOVED_SIGMAS}σ from the earlier platform: ${listed(moved.map(({ name }) => name)) || 'none'}.`,
    );
  }
  return sentences.join(' ');
}

function describeAdvice(
  { sensitivity: { navigationOutage } }: StepResults,
  card: readonly Manoeuvre[],
): string[] {
  const titles = card.slice(0, 2).map(({ title }) => title.toLowerCase());
  const isOptional = navigationOutage && !navigationNeedsFlight(navigationOutage);
  const sentences = [
    navigationOutage && describeNextFlight(navigationOutage),
    titles.length > 0 &&
      `${isOptional ? 'To know the aerodynamics better, fly' : 'Most useful on the next flight'}: ${titles.join('; ')}.`,
  ].filter(Boolean);
  return sentences.length > 0 ? [sentences.join(' ')] : [];
}

function summaryOf(steps: StepResults, failures: readonly Finding[], card: readonly Manoeuvre[]): string[] {
  const flight = headlineFlight(steps.outages);
  return [
    ...failures
      .slice(0, 1)
      .map(({ message, cure = '' }) => `Do not navigate on this model. ${message} ${cure}`.trim()),
    ...describeEvidence(steps.outages.evidence),
    ...(flight ? [`${describeOutage(flight)} ${explainError(flight)}`] : []),
    ...describeWithoutPitot(steps.outages),
    describeCoefficients(steps),
    ...(failures.length === 0 ? describeAdvice(steps, card) : []),
  ];
}

/** Judges a calibration, and says in plain words what it is worth. `otherFindings` are those of files and logs. */
export function reviewCalibration(steps: StepResults, otherFindings: readonly Finding[] = []): Review {
  const { leverArms, references, parameters, outages, sensitivity } = steps;
  const handling = reviewHandling(parameters.platform);
  const card = flightCard(parameters.platform, sensitivity, handling.modes);
  // In the order of the steps, so that the first failure is the likeliest cause of the others.
  const findings = gathered([
    ...otherFindings,
    ...[leverArms, references, parameters].flatMap((step) => step.findings),
    ...physicsFindings(parameters.platform),
    ...handling.findings,
    ...unidentifiedFindings(parameters, card),
    ...outages.findings,
    ...outageFindings(outages),
  ]);
  const [failures, warnings] = SEVERITIES.map((wanted) =>
    findings.filter(({ severity }) => severity === wanted),
  );
  const withWarnings = warnings.length > 0 ? `, with ${counted(warnings.length, 'warning')}` : '';
  const requirement = outages.evidence?.requirement;
  return {
    ...handling,
    passed: failures.length === 0,
    verdict: `${failures.length > 0 ? `Failed ${counted(failures.length, 'check')}` : 'Passed its checks'}${withWarnings}.${requirement ? ` ${requirementText(requirement)}` : ''}${isPreliminary(findings) ? ' The result is preliminary.' : ''}`,
    summary: summaryOf(steps, failures, card),
    findings,
    explanations: outages.flights.map((flight) => ({ flight: flight.name, text: explainError(flight) })),
    flightCard: card,
  };
}
