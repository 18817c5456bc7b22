import { max } from 'd3-array';
import type { Finding } from '../../errors/finding.js';
import { InputError } from '../../errors/input-error.js';
import type { FlightInput, Span } from '../../flight/flight.js';
import { realGaps, type RealGap } from '../../flight/real-gaps.js';
import { screened } from '../../flight/screened-log.js';
import { spanOf } from '../../flight/series.js';
import { isWithin, lengthS, overlap, spansText } from '../../flight/spans.js';
import type { OutageSettings, Requirement } from '../../model/calibration.js';
import type { Platform } from '../../model/platform.js';
import { compassMismatches } from '../../replay/log-findings.js';
import { ONE_THREAD, type Pool } from '../../tasks/pool.js';
import type { Progress } from '../../text/progress.js';
import { listed } from '../../text/wording.js';
import type {
  FlightOutage,
  FlightReference,
  FlownOutage,
  OutageResult,
  ReferenceResult,
} from '../results.js';
import { askEvaluation, askSweeps, type Evaluation } from './evaluate-flight.js';
import { weighOutages } from './evidence.js';
import { FlightRuns } from './flight-runs.js';
import { flownOutages, gapErrors, shownOutage } from './flown-outages.js';
import { loadFindings } from './load-findings.js';
import { outageRoom, outageSpan, sweepPlan, sweptSpans, type OutageRoom } from './outage-span.js';
import { ERROR_OVER_SIGMA, INNOVATION_VARIANCE, SHORTEST_OUTAGE_S, WARM_UP_S } from './thresholds.js';

const judged = (
  ratio: number,
  limits: typeof ERROR_OVER_SIGMA,
  finding: Omit<Finding, 'severity'>,
): Finding[] =>
  ratio > limits.warning ? [{ severity: ratio > limits.failure ? 'failure' : 'warning', ...finding }] : [];

function checkOutage({ vdm, vdmShare, suspendedS }: Evaluation): Finding[] {
  const overSigma = vdm.maxErrorM / vdm.maxSigmaM;
  const findings = judged(overSigma, ERROR_OVER_SIGMA, {
    code: 'outage-sigma',
    message: `The VDM filter's outage error is ${overSigma.toFixed(1)} times the σ that it predicts.`,
    cure: 'If the air was rougher than on the calibration flight, add this flight to the calibration.',
  });
  if (vdmShare < 0.99) {
    findings.push({
      severity: vdmShare < 0.5 ? 'failure' : 'warning',
      code: 'vdm-fell-back',
      message: `The model did not fit for ${(100 * (1 - vdmShare)).toFixed(0)}% of the outage, so the filter did without it from ${spansText(suspendedS)}.`,
      cure: 'Choose a window without landing, hover or stalls, in which all commands are logged.',
    });
  }
  return findings;
}

function checkModel(
  { innovations, fits }: Pick<Evaluation, 'innovations' | 'fits'>,
  role: FlightInput['role'],
): Finding[] {
  const imu = innovations.filter(({ sensor }) => sensor === 'accelerometers' || sensor === 'gyros');
  const variance = max(imu, ({ normalisedVariance }) => normalisedVariance) ?? 0;
  const findings = judged(variance, INNOVATION_VARIANCE, {
    code: 'innovations',
    message: `The IMU departs from the model with ${variance.toFixed(1)} times the expected variance.`,
    cure: 'Check that mass, balance and actuator maps were the same as on the calibration flight.',
  });
  // A quiet mission may hold too little motion to predict.
  return role === 'calibration' ? [...findings, ...loadFindings(fits)] : findings;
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
  gaps: readonly RealGap[],
  outageS?: Span,
): Finding[] {
  const { name: flight, role, windowS } = reference;
  const chosen = settings.beforeEndS === undefined;
  const avoided = [
    ...(chosen && room.gapsS.length + room.unscoredS.length > 0 ? ['the times without sound fixes'] : []),
    ...(chosen && room.lastS < windowS[1] ? ['the landing approach'] : []),
  ];
  const hasFullGap = gaps.some(({ spanS }) => lengthS(spanS) > settings.durationS - 1);
  const findings: Finding[] = [];
  if (!outageS || lengthS(outageS) < settings.durationS - 0.5)
    findings.push({
      severity: role === 'evaluation' && !hasFullGap ? 'warning' : 'note',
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

interface Asked extends Partial<ReturnType<typeof askEvaluation>> {
  readonly isTested: boolean;
  readonly sweeps: ReturnType<typeof askSweeps>;
  readonly checks?: () => Pick<Evaluation, 'innovations' | 'fits'>;
}

/** The flight that is shown first. */
function headlineAmong<Flight extends Pick<FlightReference, 'role' | 'faulty'>>(
  flights: readonly Flight[],
): Flight | undefined {
  const sound = flights.filter(({ faulty }) => !faulty);
  return sound.findLast(({ role }) => role === 'evaluation') ?? sound.at(-1) ?? flights.at(-1);
}

/**
 * Step 4: on each flight the three filters side by side, with the on-board receiver cut off. A quick test flies one
 * outage and the real gaps but no sweep, and still holds the model against every flight that it was fitted to.
 */
export function evaluateOutages(
  platform: Platform,
  settings: OutageSettings & { readonly requirement?: Requirement },
  references: ReferenceResult,
  inputs: readonly FlightInput[],
  progress: Progress = () => {},
  pool: Pool = ONE_THREAD,
  quick = false,
): OutageResult {
  const flights = references.flights.map((reference) => {
    const given = inputs.find(({ name }) => name === reference.name) as FlightInput;
    const input = { ...given, flight: screened(given.flight) };
    const room = outageRoom(input.flight, reference);
    const spanS = outageSpan(room, settings);
    const fits = spanS && lengthS(spanS) >= Math.min(SHORTEST_OUTAGE_S, settings.durationS);
    const cutsS = quick ? [] : sweptSpans(room, sweepPlan(settings.requirement?.outageS));
    const gaps = realGaps(input.flight.gnss, reference.windowS, platform.sensors.gnss.delayS);
    return { reference, input, room, cutsS, gaps, outageS: fits ? spanS : undefined };
  });
  const first = headlineAmong(flights.flatMap(({ reference, outageS }) => (outageS ? [reference] : [])));
  const team = pool.team(FlightRuns, { platform, flights });
  team.onTask = (share) => progress(share, 'flying the outages');
  const asked = flights.map(({ reference, outageS }, flight): Asked => {
    const isTested = !quick || reference === first;
    if (isTested && outageS) return { isTested, ...askEvaluation(team, flight, reference, outageS) };
    const checks = outageS && reference.role === 'calibration' ? team.ask('modelChecks', flight) : undefined;
    return { isTested, checks, sweeps: askSweeps(team, flight) };
  });
  const shown = flights.findIndex(({ reference }) => reference === first);
  const withoutPitot = first && !quick ? team.ask('withoutPitot', shown, flights[shown].outageS!) : undefined;

  const [outages, flown, findings]: [FlightOutage[], FlownOutage[], Finding[]] = [[], [], []];
  flights.forEach(({ reference, input, room, ...course }, flight) => {
    const { name, windowS, role, faulty } = reference;
    const { evaluation, findings: ofRun = [] } = asked[flight].evaluate?.() ?? {};
    const calibratedOn = (spanS: Span): boolean =>
      flights.some(
        ({ reference: other, input: otherInput }) =>
          other.role === 'calibration' &&
          sameLog(otherInput, input) &&
          overlap(other.windowS, [spanS[0] + 1e-6, spanS[1]]),
      );
    for (const outage of [
      ...flownOutages(course, asked[flight].sweeps(), input.flight),
      ...(evaluation ? shownOutage(evaluation, (timeS) => isWithin(room.unscoredS, timeS)) : []),
    ]) {
      const { real, startS, durationS } = outage;
      // Two windows of one log may hold the same outage.
      const isKnown = flown.some(
        (other) =>
          Math.abs(other.startS - startS) + Math.abs(other.durationS - durationS) < 1 &&
          flights.some((each) => each.input.name === other.flight && sameLog(each.input, input)),
      );
      const usedToCalibrate = !real && calibratedOn([startS, startS + durationS]);
      if (!isKnown) flown.push({ flight: name, ...outage, usedToCalibrate, faulty });
    }
    if (asked[flight].isTested)
      findings.push(...placementFindings(room, reference, settings, course.gaps, evaluation?.outageS));
    const checks = evaluation ?? asked[flight].checks?.();
    if (!checks) return;
    const faults = [...(evaluation ? checkOutage(evaluation) : []), ...checkModel(checks, role)];
    for (const finding of [
      ...compassMismatches(platform, input.flight),
      ...ofRun,
      ...(faulty ? faults.map(excused) : faults),
    ])
      findings.push({ ...finding, flight: name });
    if (evaluation)
      outages.push({
        ...evaluation,
        usedToCalibrate: calibratedOn(windowS),
        outageUsedToCalibrate: calibratedOn(evaluation.outageS),
        faulty,
      });
  });
  const headline = headlineAmong(outages)?.name;
  if (headline !== undefined) {
    const evidence = weighOutages(flown, settings.durationS, settings.requirement);
    const blind = withoutPitot?.();
    return {
      ...{ flights: outages, headline, gaps: gapErrors(flown), flown, evidence, findings },
      withoutPitot: headline === first?.name ? blind : undefined,
    };
  }
  throw new InputError(
    `no flight is long enough for this outage, after ${WARM_UP_S} s with GNSS`,
    'Move the outage closer to the end of the flight, or give a longer window.',
    { at: 'outage' },
  );
}
