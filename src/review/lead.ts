import type { Finding } from '../errors/finding.js';
import { InputError } from '../errors/input-error.js';
import { lengthS } from '../flight/spans.js';
import { usualAnalysis } from '../handling/analyse.js';
import type { Analysis } from '../handling/result.js';
import { fiveFigures, MODE_NAMES, modesOf, type FigureText } from '../handling/words.js';
import { headlineFlight } from '../steps/headline.js';
import type { Evidence, OutageResult } from '../steps/results.js';
import { decimal, listed, metres } from '../text/wording.js';
import { kindsText, lengthsText, pooledGain } from './explain-evidence.js';
import { outageErrorText } from './explain-outage.js';
import { nextAction, type NextAction } from './next-action.js';
import { fellShort, type Outcome } from './result.js';

export interface LeadFigure {
  readonly label: string;
  readonly value: string;
  /** Its 95% interval, or its level, or nothing. */
  readonly remark: string;
  /** The gravest, or nothing. */
  readonly doubt: string;
}

/** The VDM first, and then what it is held against. */
export interface DriftRow {
  readonly label: string;
  readonly errors: readonly (readonly [navigator: string, error: string])[];
}

/** The answer, with which the summary, the report and the workbench's last stage all open. */
export interface Lead {
  readonly verdict: string;
  readonly grade: 'good' | Exclude<Finding['severity'], 'note'>;
  readonly aircraft: { readonly heading: string; readonly figures: readonly LeadFigure[] };
  /** The caption belongs to the first row. */
  readonly drift: { readonly heading: string; readonly rows: readonly DriftRow[]; readonly caption: string };
  readonly next: NextAction;
}

const LEVELS: Readonly<Record<string, string>> = { 1: 'good', 2: 'adequate', 3: 'controllable' };

/** A handling level is given by its meaning first. */
function leadFigure({ label, value, interval, doubts }: FigureText): LeadFigure {
  const meaning = LEVELS[/^level (\d)/.exec(value)?.[1] ?? ''];
  const doubt = doubts.split(', ')[0];
  return meaning
    ? { label, value: meaning, remark: value.replace(/ \((.*)\)/, ', $1'), doubt }
    : { label, value, remark: interval, doubt };
}

function stability(analysis: Analysis): string {
  const { value, interval } = analysis.staticMargin;
  const growing = modesOf(analysis).filter(({ stable }) => !stable);
  const likely = interval[0] < 0 && interval[1] > 0 ? 'probably ' : '';
  if (value <= 0) return `${likely}unstable in pitch`;
  if (growing.length === 0) return `${likely}stable`;
  if (growing.every(({ name, level }) => name === MODE_NAMES.spiral && level <= 3))
    return `${likely}stable, but for a slow spiral`;
  return `unstable in ${listed(growing.map(({ name }) => name))}`;
}

function aircraftOf({ parameters, review }: Outcome): Lead['aircraft'] {
  const analysis = usualAnalysis(parameters.platform);
  if (analysis instanceof InputError)
    return { heading: `There are no figures of the aircraft, since ${analysis.problem}`, figures: [] };
  const speed = `${decimal(analysis.airspeedMps, 0)} m/s`;
  return {
    heading: review.passed
      ? `At ${speed} the aircraft is ${stability(analysis)}`
      : `The aircraft at ${speed}, by a model that failed: do not rely on these`,
    figures: fiveFigures(analysis).map(leadFigure),
  };
}

function pooledRow(evidence: Evidence): DriftRow {
  const { headline } = evidence;
  const { outages, real, vdm, autopilot } = headline;
  const rival = pooledGain(evidence);
  const kinds = real > 0 && real < outages ? `${outages} outages` : kindsText(headline).replace('test ', '');
  return {
    label: outages > 1 ? `Median of ${kinds}` : `In ${kinds}`,
    errors: [
      ['VDM', metres(vdm.medianM)],
      ...(rival ? [[rival.name.replace('the ', ''), metres(headline[rival.key]!.medianM)] as const] : []),
      // The autopilot kept its GNSS in all but the real gaps.
      ...(autopilot && real === outages ? [['autopilot', metres(autopilot.medianM)] as const] : []),
    ],
  };
}

function pitotRows(outages: OutageResult, pooledS: number): DriftRow[] {
  const [flight, blind] = [headlineFlight(outages), outages.withoutPitot];
  if (!flight || !blind) return [];
  const row = (label: string, vdmM?: number, reckonedM?: number): DriftRow => ({
    label,
    errors: [
      ['VDM', outageErrorText(vdmM)],
      ['dead reckoning', outageErrorText(reckonedM)],
    ],
  });
  const ownS = Math.round(lengthS(flight.outageS));
  return [
    row(
      `One ${ownS === pooledS ? 'outage' : `of ${ownS} s`} with pitot`,
      flight.vdm.maxHorizontalErrorM,
      flight.deadReckoning.maxHorizontalErrorM,
    ),
    row('The same without pitot', blind.vdmM, blind.deadReckoningM),
  ];
}

function driftOf({ outages, review, provenance: { simulatedFlights } }: Outcome): Lead['drift'] {
  const { evidence } = outages;
  if (!evidence) return { heading: 'Drift without GNSS', rows: [], caption: 'No outage could be tried.' };
  const { headline, boundM, basis, durationS } = evidence;
  const worst = headline.outages > 1 ? `At worst ${metres(headline.vdm.worstM)}. ` : '';
  const captions = {
    'held-out': `${worst}Allow ${metres(boundM)} in such air, which holds 19 times in 20.`,
    calibration: `${worst}Allow ${metres(boundM)} or more: the same flights calibrated it.`,
    faulty: 'The log has a fault, so this is no fair test.',
  };
  const isSimulated = simulatedFlights.includes(outages.headline);
  return {
    heading: `Drift in ${lengthsText(headline)} without GNSS${isSimulated ? ' (simulated)' : ''}`,
    rows: [pooledRow(evidence), ...pitotRows(outages, durationS)],
    caption:
      review.passed || basis === 'faulty' ? captions[basis] : `${worst}A model that failed has no bound.`,
  };
}

export function leadOf(outcome: Outcome): Lead {
  const { verdict, findings } = outcome.review;
  const isWarned = findings.some(({ severity }) => severity === 'warning');
  return {
    verdict,
    grade: fellShort(outcome) ? 'failure' : isWarned ? 'warning' : 'good',
    aircraft: aircraftOf(outcome),
    drift: driftOf(outcome),
    next: nextAction(outcome),
  };
}
