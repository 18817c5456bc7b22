import { greatest } from 'd3-array';
import type { Finding } from '../errors/finding.js';
import { durationS, lengthS } from '../flight/spans.js';
import { DEGREE, type Vec3 } from '../math/vector.js';
import { headlineFlight } from '../steps/headline.js';
import type { ErrorBudget, Evidence, FlightOutage, OutageResult, SweepRow } from '../steps/results.js';
import { counted, decimal, figure, metres } from '../text/wording.js';
import { pooledGain, requirementFindings } from './explain-evidence.js';
import { CALM_MPS, CLEAR_GAIN, HARMFUL, NOTABLE_WIND_CHANGE_MPS } from './thresholds.js';

export const outageErrorText = (errorM?: number): string =>
  errorM === undefined ? 'diverged' : metres(errorM);

const longestSweep = ({ sweep }: FlightOutage, leastOutages: number): SweepRow | undefined =>
  greatest(
    sweep.filter(({ outages }) => outages >= leastOutages),
    (row) => row.durationS,
  );

function windText([northMps, eastMps]: Vec3): string {
  const speedMps = Math.hypot(northMps, eastMps);
  const fromDeg = Math.round(Math.atan2(-eastMps, -northMps) / DEGREE + 360) % 360;
  return `${decimal(speedMps, 1)} m/s${speedMps < CALM_MPS ? '' : ` from ${fromDeg}°`}`;
}

const windChangeMps = ({ windBeforeNedMps: before, windAfterNedMps: after }: ErrorBudget): number =>
  Math.hypot(after[0] - before[0], after[1] - before[1]);

/** Else the error could not be so much smaller than the wind's drift. */
const followedWind = ({ windM, headingM, remainderM, totalM }: ErrorBudget): boolean =>
  windM > 1.5 * totalM && windM > headingM + remainderM;

/** A stall spoils the wind that hindsight gives, so the wind is blamed only where the model held throughout. */
const isMostlyWind = ({ budget, suspendedS }: FlightOutage): boolean =>
  suspendedS.length === 0 &&
  !followedWind(budget) &&
  budget.windM > Math.max(budget.headingM, budget.remainderM);

/** How much of the error is the wind's doing, how much the heading's, and how much is left. */
export function explainError(flight: FlightOutage): string {
  const { budget, suspendedS } = flight;
  const { totalM, windM, headingM, remainderM } = budget;
  const wind = `The wind was ${windText(budget.windBeforeNedMps)} before the outage and ${windText(budget.windAfterNedMps)} at its end.`;
  if (suspendedS.length > 0)
    return `For ${Math.max(1, Math.round(durationS(suspendedS)))} s of the outage the model did not fit, and the filter followed the IMU alone. The final horizontal error of ${metres(totalM)} holds that drift too. ${wind}`;
  const split = `The VDM ended ${metres(totalM)} off. Changes of wind moved the aircraft ${metres(windM)}, a wrong heading cost ${metres(headingM)}, and the model and other sensors ${metres(remainderM)}; these point different ways, so they do not add up.`;
  const sentences = [wind, split];
  if (followedWind(budget)) sentences.push('The filter followed much of the change of wind.');
  else if (isMostlyWind(flight))
    sentences.push(
      'Without GNSS the filter can barely see the wind change, so better coefficients would help little.',
    );
  else if (headingM > Math.max(remainderM, totalM / 2)) sentences.push('A good compass would help most.');
  return sentences.join(' ');
}

/** What the navigator had learnt of the day, on which its σ rests. */
export const describeTurbulence = ({ turbulence }: FlightOutage): string =>
  turbulence
    ? `Before the outage the filter had learnt gusts of ${figure(turbulence.gustMps, 2)} m/s, slow gusts of ${figure(turbulence.slowGustMps, 2)} m/s that last ${decimal(turbulence.slowGustTimeS, 0)} s, and a drift of ${figure(turbulence.driftMpsPerSqrtS, 1)} m/s per √s.`
    : '';

/** The outage of a flight that is shown in full. */
export const describeOutage = ({ name, outageS, vdm, deadReckoning, ins }: FlightOutage): string =>
  `In one outage of ${decimal(lengthS(outageS), 0)} s on flight "${name}", the VDM strayed at most ${metres(vdm.maxErrorM)} (predicted σ ${metres(vdm.maxSigmaM)}), dead reckoning ${metres(deadReckoning.maxErrorM)} and the INS ${metres(ins.maxErrorM)}.`;

/** The same outage as an aircraft without a pitot would have flown it. */
export function describeWithoutPitot(outages: OutageResult): string[] {
  const [flight, blind] = [headlineFlight(outages), outages.withoutPitot];
  if (!flight || !blind) return [];
  const both = (withM: number, withoutM?: number): string =>
    `${outageErrorText(withoutM)} (${metres(withM)} with it)`;
  return [
    `That outage was flown again without the pitot. Horizontally, the VDM: ${both(flight.vdm.maxHorizontalErrorM, blind.vdmM)}; dead reckoning: ${both(flight.deadReckoning.maxHorizontalErrorM, blind.deadReckoningM)}. Both kept all other sensors and the same calibration. One outage is partly luck.`,
  ];
}

/** What that outage is worth. */
export function describeIndependence({
  outageUsedToCalibrate,
  usedToCalibrate,
  faulty,
}: FlightOutage): string {
  const independence = outageUsedToCalibrate
    ? 'These data were also used to calibrate, so expect worse on a new flight.'
    : usedToCalibrate
      ? 'The rest of this flight was used to calibrate, but not that outage.'
      : 'This flight was not used to calibrate.';
  return `${independence}${faulty ? ' Its log has a fault, so these figures are no fair test of the model.' : ''}`;
}

/** Both have the same sensors and the same wind, so the model is what does the harm. */
function harmFinding(flight: FlightOutage): Finding | undefined {
  const sweep = longestSweep(flight, HARMFUL.outages);
  if (!sweep || flight.faulty || sweep.vdm.medianM < HARMFUL.ratio * sweep.deadReckoning.medianM)
    return undefined;
  return {
    severity: 'failure',
    code: 'vdm-worse-than-dead-reckoning',
    flight: flight.name,
    message: `Over ${counted(sweep.outages, 'outage')} of ${sweep.durationS} s the VDM's median error is ${metres(sweep.vdm.medianM)}, and that of dead reckoning only ${metres(sweep.deadReckoning.medianM)}.`,
    cure: 'Check the mass, the actuator maps and the other warnings, and that the aircraft was the same on every flight.',
  };
}

function flightFindings(flight: FlightOutage): Finding[] {
  const { name, budget } = flight;
  const harm = harmFinding(flight);
  const findings = harm ? [harm] : [];
  if (isMostlyWind(flight) && windChangeMps(budget) > NOTABLE_WIND_CHANGE_MPS)
    findings.push({
      severity: 'note',
      code: 'wind-changed',
      flight: name,
      message: `The wind changed by ${decimal(windChangeMps(budget), 1)} m/s during the outage, which caused most of the VDM's error.`,
    });
  return findings;
}

const ADVICE = {
  deadReckoning:
    'Both are blind to changes of the wind. The VDM gains most where the pitot is absent or poor, or where the aircraft slips.',
  ins: 'The VDM gains most in steady wind and on long straight legs. With a good IMU or in circles, the INS is hard to beat.',
};

function gainFindings(evidence: Evidence): Finding[] {
  const rival = pooledGain(evidence);
  if (!rival || rival.isClear) return [];
  const { key, name, gain } = rival;
  return [
    {
      // With a pitot and a compass the wind limits both, so a draw is no fault of the calibration.
      severity: key === 'deadReckoning' && gain > 1 / CLEAR_GAIN ? 'note' : 'warning',
      code: `vdm-no-better-than-${key === 'ins' ? 'ins' : 'dead-reckoning'}`,
      message: `The VDM does not ${gain > 1 ? 'clearly ' : ''}beat ${name}, whose median error is ${figure(gain, 2)} times the VDM's.`,
      cure: ADVICE[key],
    },
  ];
}

/** What the outages say of the model, flight by flight and together. */
export function outageFindings({ flights, evidence }: Pick<OutageResult, 'flights' | 'evidence'>): Finding[] {
  const ofFlights = flights.flatMap(flightFindings);
  const doesHarm = ofFlights.some(({ severity }) => severity === 'failure');
  return [
    ...ofFlights,
    ...(evidence && !doesHarm ? gainFindings(evidence) : []),
    ...requirementFindings(evidence),
  ];
}
