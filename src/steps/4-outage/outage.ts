import { max } from 'd3-array';
import type { Finding } from '../../errors/finding.js';
import { InputError } from '../../errors/input-error.js';
import type { FlightInput, Span } from '../../flight/flight.js';
import { screened } from '../../flight/screened-log.js';
import { spanOf } from '../../flight/series.js';
import { lengthS, overlap, spansText } from '../../flight/spans.js';
import type { OutageSettings } from '../../model/calibration.js';
import type { Platform } from '../../model/platform.js';
import { compassMismatches } from '../../navigation/compass-journal.js';
import { ONE_THREAD, type Pool } from '../../tasks/pool.js';
import type { Progress } from '../../text/progress.js';
import { listed } from '../../text/wording.js';
import type { FlightOutage, FlightReference, GapErrors, OutageResult, ReferenceResult } from '../results.js';
import { askEvaluation, type Evaluation } from './evaluate-flight.js';
import { FlightRuns } from './flight-runs.js';
import { loadFindings } from './load-findings.js';
import { outageRoom, outageSpan, type OutageRoom } from './outage-span.js';
import { ERROR_OVER_SIGMA, INNOVATION_VARIANCE, SHORTEST_OUTAGE_S, WARM_UP_S } from './thresholds.js';

function checkEvaluation(
  { name: flight, vdm, innovations, vdmShare, suspendedS, fits }: Evaluation,
  role: FlightInput['role'],
): Finding[] {
  const findings: Finding[] = [];
  const judge = (
    ratio: number,
    limits: typeof ERROR_OVER_SIGMA,
    finding: Omit<Finding, 'severity'>,
  ): void => {
    if (ratio > limits.warning)
      findings.push({ severity: ratio > limits.failure ? 'failure' : 'warning', flight, ...finding });
  };
  const overSigma = vdm.maxErrorM / vdm.maxSigmaM;
  judge(overSigma, ERROR_OVER_SIGMA, {
    code: 'outage-sigma',
    message: `The VDM filter's outage error is ${overSigma.toFixed(1)} times the σ that it predicts.`,
    cure: 'If the air was rougher than on the calibration flight, add this flight to the calibration.',
  });
  const imu = innovations.filter(({ sensor }) => sensor === 'accelerometers' || sensor === 'gyros');
  const variance = max(imu, ({ normalisedVariance }) => normalisedVariance) ?? 0;
  judge(variance, INNOVATION_VARIANCE, {
    code: 'innovations',
    message: `The IMU departs from the model with ${variance.toFixed(1)} times the expected variance.`,
    cure: 'Check that mass, balance and actuator maps were the same as on the calibration flight.',
  });
  if (vdmShare < 0.99) {
    findings.push({
      severity: vdmShare < 0.5 ? 'failure' : 'warning',
      code: 'vdm-fell-back',
      flight,
      message: `The model did not fit for ${(100 * (1 - vdmShare)).toFixed(0)}% of the outage, so the filter followed the IMU alone from ${spansText(suspendedS)}.`,
      cure: 'Choose a window without landing, hover or stalls, in which all commands are logged.',
    });
  }
  // A quiet mission may hold too little motion to predict.
  if (role === 'calibration') findings.push(...loadFindings(fits).map((each) => ({ ...each, flight })));
  return findings;
}

const excused = (finding: Finding): Finding => ({
  ...finding,
  severity: 'warning',
  cure: 'This log has a fault of its own, so that says nothing of the model.',
});

/** Why the outage is not the whole of the last `durationS`. */
function placementFindings(
  room: OutageRoom,
  reference: FlightReference,
  settings: OutageSettings,
  outageS?: Span,
): Finding[] {
  const { name: flight, role, windowS } = reference;
  const chosen = settings.beforeEndS === undefined;
  const avoided = [
    ...(chosen && room.gapsS.length + room.unscoredS.length > 0 ? ['the times without sound fixes'] : []),
    ...(chosen && room.lastS < windowS[1] ? ['the landing approach'] : []),
  ];
  const findings: Finding[] = [];
  if (!outageS || lengthS(outageS) < settings.durationS - 0.5)
    findings.push({
      severity: role === 'evaluation' ? 'warning' : 'note',
      code: 'outage-shortened',
      flight,
      message: `The flight${avoided.length > 0 ? `, less ${listed(avoided)},` : ''} is too short for an outage of ${settings.durationS} s after ${WARM_UP_S} s with GNSS, so it has ${outageS ? `one of ${lengthS(outageS).toFixed(0)} s` : 'none'}.`,
    });
  else if (avoided.length > 0 && outageS[1] < windowS[1]) {
    const message = `The outage runs from ${spansText([outageS])}, which avoids ${listed(avoided)}.`;
    findings.push({ severity: 'note', code: 'outage-moved', flight, message });
  }
  const unscoredS = room.unscoredS.filter((spanS) => outageS && overlap(spanS, outageS));
  if (unscoredS.length > 0) {
    const message = `The reference has no fixes from ${spansText(unscoredS)}, so the outage's largest error leaves that time out.`;
    findings.push({ severity: 'note', code: 'outage-unscored', flight, message });
  }
  return findings;
}

/** The same log, whether or not it was read twice. */
function sameLog({ flight: a }: FlightInput, { flight: b }: FlightInput): boolean {
  const fingerprint = ({ imu }: typeof a): string =>
    String([...spanOf(imu), imu.timeS.length, imu.specificForceMps2[0].at(-1)]);
  return fingerprint(a) === fingerprint(b);
}

/** One flight's part of step 4. */
interface FlightVerdict {
  readonly outage?: FlightOutage;
  readonly gaps: readonly GapErrors[];
  readonly findings: readonly Finding[];
}

function gatherOutages(verdicts: readonly FlightVerdict[]): OutageResult {
  const flights = verdicts.flatMap(({ outage }) => outage ?? []);
  const sound = flights.filter(({ faulty }) => !faulty);
  const headline = sound.findLast(({ role }) => role === 'evaluation') ?? sound.at(-1) ?? flights.at(-1);
  if (!headline) {
    throw new InputError(
      `no flight is long enough for this outage, after ${WARM_UP_S} s with GNSS`,
      'Move the outage closer to the end of the flight, or give a longer window.',
      { at: 'outage' },
    );
  }
  return {
    flights,
    headline: headline.name,
    gaps: verdicts.flatMap(({ gaps }) => gaps),
    findings: verdicts.flatMap(({ findings }) => findings),
  };
}

/** Step 4: on each flight the three filters side by side, with the on-board receiver cut off. */
export function evaluateOutages(
  platform: Platform,
  settings: OutageSettings,
  references: ReferenceResult,
  inputs: readonly FlightInput[],
  progress: Progress = () => {},
  pool: Pool = ONE_THREAD,
): OutageResult {
  const flights = references.flights.map((reference) => {
    const input = inputs.find(({ name }) => name === reference.name) as FlightInput;
    return { reference, input: { ...input, flight: screened(input.flight) } };
  });
  const team = pool.team(FlightRuns, { platform, flights });
  team.onTask = (share) => progress(share, 'flying the outages');
  const asked = flights.map(({ reference, input }, flight) => {
    const room = outageRoom(input.flight, reference);
    const outageS = outageSpan(room, settings);
    const fits = outageS && lengthS(outageS) >= Math.min(SHORTEST_OUTAGE_S, settings.durationS);
    return {
      room,
      evaluate: fits ? askEvaluation(team, flight, reference, outageS) : undefined,
      gaps: team.ask('gaps', flight),
    };
  });

  const verdicts = flights.map(({ reference, input }, flight): FlightVerdict => {
    const { name, windowS, role, faulty } = reference;
    const { room, evaluate, gaps } = asked[flight];
    const { evaluation, findings = [] } = evaluate?.() ?? {};
    const placement = placementFindings(room, reference, settings, evaluation?.outageS);
    if (!evaluation) return { gaps: gaps(), findings: placement };
    const calibratedOn = ([startS, stopS]: Span): boolean =>
      flights.some(
        ({ reference: other, input: otherInput }) =>
          other.role === 'calibration' &&
          sameLog(otherInput, input) &&
          other.windowS[0] < stopS &&
          other.windowS[1] > startS + 1e-6,
      );
    return {
      outage: {
        ...evaluation,
        usedToCalibrate: calibratedOn(windowS),
        outageUsedToCalibrate: calibratedOn(evaluation.outageS),
        faulty,
      },
      gaps: gaps(),
      findings: [
        ...placement,
        ...[...compassMismatches(platform, input.flight), ...findings].map((finding) => ({
          ...finding,
          flight: name,
        })),
        ...checkEvaluation(evaluation, role).map((finding) => (faulty ? excused(finding) : finding)),
      ],
    };
  });
  return gatherOutages(verdicts);
}
