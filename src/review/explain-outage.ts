import { greatest } from 'd3-array';
import type { Finding } from '../errors/finding.js';
import { durationS } from '../flight/spans.js';
import { DEGREE, type Vec3 } from '../math/vector.js';
import type { ErrorBudget, FlightOutage, SweepRow } from '../steps/results.js';
import { counted, decimal, figure, metres } from '../text/wording.js';
import { CALM_MPS, CLEAR_GAIN, NOTABLE_WIND_CHANGE_MPS } from './thresholds.js';

export const outageDurationS = ({ outageS }: FlightOutage): number => Math.round(outageS[1] - outageS[0]);

const longestSweep = ({ sweep }: FlightOutage): SweepRow | undefined =>
  greatest(
    sweep.filter(({ outages }) => outages > 1),
    (row) => row.durationS,
  );

function windText([northMps, eastMps]: Vec3): string {
  const speedMps = Math.hypot(northMps, eastMps);
  const fromDeg = Math.round(Math.atan2(-eastMps, -northMps) / DEGREE + 360) % 360;
  return `${decimal(speedMps, 1)} m/s${speedMps < CALM_MPS ? '' : ` from ${fromDeg}°`}`;
}

const windChangeMps = ({ windBeforeNedMps: before, windAfterNedMps: after }: ErrorBudget): number =>
  Math.hypot(after[0] - before[0], after[1] - before[1]);

/** A stall spoils the wind that hindsight gives, so the wind is blamed only where the model held throughout. */
const isMostlyWind = ({ budget, suspendedS }: FlightOutage): boolean =>
  suspendedS.length === 0 && budget.windM > budget.remainderM;

/** How much of the error is the wind's doing, and how much is left for the model and the sensors. */
export function explainError(flight: FlightOutage): string {
  const { budget, suspendedS } = flight;
  const { totalM, windM, remainderM } = budget;
  const wind = `The wind was ${windText(budget.windBeforeNedMps)} before the outage and ${windText(budget.windAfterNedMps)} at its end.`;
  if (suspendedS.length > 0)
    return `For ${Math.max(1, Math.round(durationS(suspendedS)))} s of the outage the model did not fit, and the filter followed the IMU alone. The final horizontal error of ${metres(totalM)} holds that drift too. ${wind}`;
  if (remainderM >= totalM)
    return `${wind} That explains none of the final horizontal error of ${metres(totalM)}, which is due to the model and the sensors.`;
  const split = `Its changes explain ${metres(windM)} of the final horizontal error of ${metres(totalM)}, and leave ${metres(remainderM)} for the model and the sensors.`;
  const moral = isMostlyWind(flight)
    ? ' Without GNSS the filter can barely see the wind change, so better coefficients would help little.'
    : '';
  return `${wind} ${split}${moral}`;
}

/** The two filters compared on one flight: over the sweep where there is one, since a single outage is partly luck. */
function comparison(flight: FlightOutage): { readonly beatsIns: boolean; readonly text: string } {
  const sweep = longestSweep(flight);
  const gainOnce = flight.ins.maxErrorM / flight.vdm.maxErrorM;
  const gain = sweep ? sweep.ins.medianM / sweep.vdm.medianM : gainOnce;
  const figures = sweep
    ? `Over ${counted(sweep.outages, 'outage')} of ${sweep.durationS} s the median is ${metres(sweep.vdm.medianM)} against ${metres(sweep.ins.medianM)}. `
    : '';
  if (gain < CLEAR_GAIN)
    return {
      beatsIns: false,
      text: `${figures}On this flight the VDM does not ${gain > 1 ? 'clearly ' : ''}beat the INS.`,
    };
  const exception = gainOnce < 1 ? ', although it does not beat the INS in the outage quoted' : '';
  return { beatsIns: true, text: `${figures}The VDM is ${figure(gain, 2)} times as accurate${exception}.` };
}

/** The figures of one flight's outage, and what they are worth. */
export function describeOutage(flight: FlightOutage): string {
  const { name, vdm, ins } = flight;
  const independence = flight.outageUsedToCalibrate
    ? 'These data were also used to calibrate, so expect worse on a new flight.'
    : flight.usedToCalibrate
      ? 'The rest of this flight was used to calibrate, but not that outage.'
      : 'This flight was not used to calibrate.';
  return [
    `In ${outageDurationS(flight)} s without GNSS on flight "${name}", the VDM strayed at most ${metres(vdm.maxErrorM)} (predicted σ ${metres(vdm.maxSigmaM)}) and the INS ${metres(ins.maxErrorM)}.`,
    comparison(flight).text,
    independence,
    ...(flight.faulty ? ['Its log has a fault, so these figures are no fair test of the model.'] : []),
  ].join(' ');
}

export function outageFindings(flight: FlightOutage): Finding[] {
  const { name, budget } = flight;
  const findings: Finding[] = [];
  const { beatsIns, text } = comparison(flight);
  if (!beatsIns)
    findings.push({
      severity: 'warning',
      code: 'vdm-no-better-than-ins',
      flight: name,
      message: text,
      cure: isMostlyWind(flight)
        ? 'The VDM gains most in steady wind and on long straight legs; circling cancels much of the drift of an INS.'
        : 'Fly the flight card to improve the model. With a good IMU or in circles, the INS is hard to beat.',
    });
  if (isMostlyWind(flight) && windChangeMps(budget) > NOTABLE_WIND_CHANGE_MPS)
    findings.push({
      severity: 'note',
      code: 'wind-changed',
      flight: name,
      message: `The wind changed by ${decimal(windChangeMps(budget), 1)} m/s during the outage, which caused most of the VDM's error.`,
    });
  return findings;
}
