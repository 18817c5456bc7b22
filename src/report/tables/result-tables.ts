import { tickStep } from 'd3-array';
import { lengthS } from '../../flight/spans.js';
import { DEGREE, norm } from '../../math/vector.js';
import type { Magnetometer, Platform } from '../../model/platform.js';
import { outageErrorText } from '../../review/explain-outage.js';
import type { PerturbationResult, PerturbationRow } from '../../review/result.js';
import type {
  BandRow,
  CompassResult,
  ConstantEstimate,
  Evidence,
  FlownOutage,
  GapErrors,
  GnssQuality,
  InnovationCheck,
  SweepRow,
} from '../../steps/results.js';
import type { TextColumn } from '../../text/text-table.js';
import { decimal, figure, metres, withSigma } from '../../text/wording.js';

// The tables that the report and the workbench both show.

export const SWEEP_COLUMNS: readonly TextColumn<SweepRow>[] = [
  { title: 'length', align: 'right', cell: (row) => `${row.durationS} s` },
  { title: 'runs', align: 'right', cell: (row) => String(row.outages) },
  ...(
    [
      ['vdm', 'VDM'],
      ['deadReckoning', 'DR'],
      ['ins', 'INS'],
    ] as const
  ).flatMap(([filter, name]): TextColumn<SweepRow>[] => [
    { title: `${name} median`, align: 'right', cell: (row) => metres(row[filter].medianM) },
    { title: 'worst', align: 'right', cell: (row) => metres(row[filter].worstM) },
    { title: 'err/σ', align: 'right', optional: true, cell: (row) => decimal(row[filter].errorOverSigma, 1) },
  ]),
];

export const BAND_COLUMNS: readonly TextColumn<BandRow>[] = [
  { title: 'length', align: 'right', cell: (row) => `${decimal(row.timeS, 0)} s` },
  { title: 'outages', align: 'right', cell: (row) => String(row.outages) },
  { title: 'independent', align: 'right', cell: (row) => decimal(row.independent, 1) },
  { title: 'median', align: 'right', cell: (row) => metres(row.medianM) },
  { title: 'σ', align: 'right', cell: (row) => metres(row.sigmaM) },
  { title: '19 in 20', align: 'right', cell: (row) => metres(row.boundM) },
];

/** A few rows, with those of the headline and the requirement. */
export function bandRows({ band, durationS, requirement }: Evidence): BandRow[] {
  const stepS = tickStep(0, band[band.length - 1].timeS, 6);
  return band.filter(
    ({ timeS }) => timeS % stepS === 0 || timeS === durationS || timeS === requirement?.outageS,
  );
}

type Points = Readonly<Record<'x' | 'y', number[]>>;

/** The lines of the band's chart. */
export function boundCurves(
  { band, requirement }: Evidence,
  outages: readonly FlownOutage[],
): Record<'bound' | 'median' | 'sigma' | 'gaps', Points> & { requirement?: Points } {
  const [bound, median, sigma] = (['boundM', 'medianM', 'sigmaM'] as const).map((key) => ({
    x: band.map(({ timeS }) => timeS),
    y: band.map((row) => row[key]),
  }));
  const real = outages.filter((outage) => outage.real);
  return {
    ...{ bound, median, sigma },
    gaps: { x: real.map(({ durationS }) => durationS), y: real.map(({ errorM }) => errorM.vdm) },
    requirement: requirement && {
      x: [0, requirement.outageS],
      y: [requirement.errorM, requirement.errorM],
    },
  };
}

/** A fitted delay comes on top of the latency with which an autopilot's log was read. This is the whole, in ms. */
export function gnssDelayText({ source, delayS }: GnssQuality, latencyS = 0): string {
  const wholeS = delayS.value + (source === 'on-board' ? latencyS : 0);
  return withSigma({ value: 1000 * wholeS, sigma: 1000 * delayS.sigma });
}

/** With the whole GNSS delay, as an export gives it. */
export function shownConstants(
  constants: readonly ConstantEstimate[],
  platform: Platform,
): ConstantEstimate[] {
  const latencyS = platform.loggedWith?.gnssLatencyS ?? 0;
  return constants.map((constant) =>
    constant.name === 'GNSS delay' && latencyS > 0
      ? {
          ...constant,
          value: latencyS + constant.value,
          unit: `s, of which ${figure(latencyS)} were assumed in reading the log`,
        }
      : constant,
  );
}

export const GAP_COLUMNS: readonly TextColumn<GapErrors>[] = [
  { title: 'flight', cell: (gap) => gap.flight },
  { title: 'from', align: 'right', cell: (gap) => `${decimal(gap.spanS[0], 0)} s` },
  { title: 'length', align: 'right', cell: (gap) => `${decimal(lengthS(gap.spanS), 0)} s` },
  ...(
    [
      ['vdmM', 'VDM'],
      ['deadReckoningM', 'DR'],
      ['insM', 'INS'],
      ['autopilotM', 'autopilot'],
    ] as const
  ).map(([key, title]): TextColumn<GapErrors> => ({
    title,
    align: 'right',
    cell: (gap) => (gap[key] === undefined ? '-' : metres(gap[key])),
  })),
];

/** The compass's calibration, as names and values. */
export function compassFacts(compass: CompassResult, mag: Magnetometer | undefined): [string, string][] {
  const degrees = (angleRad: number): string => `${figure(angleRad / DEGREE, 2)}°`;
  const fit: [string, string][] = [
    ['as logged', `${degrees(compass.loggedScatterRad)} of heading`],
    ['calibrated', `${degrees(compass.scatterRad)}${compass.used ? '' : ', not used'}`],
    ['local field', `${decimal(norm(compass.fieldNedUt), 1)} µT`],
  ];
  if (!mag?.use) return fit;
  return [
    ...fit,
    ['offsets', `${mag.offsetUt.map((each) => decimal(each, 1)).join(', ')} µT`],
    ['gains', mag.softIron.map((row) => decimal(norm(row), 2)).join(', ')],
    [
      'motor',
      mag.motorChannel ? `${decimal(norm(mag.motorFieldUt), 1)} µT, by ${mag.motorChannel}` : 'no channel',
    ],
    ['delay', `${decimal(1000 * mag.delayS, 0)} ms`],
    ['white noise', `${figure(mag.noiseSigmaUt, 2)} µT`],
    ['slow noise', `${figure(mag.markovSigmaUt, 2)} µT for ${figure(mag.markovTimeS, 2)} s`],
  ];
}

function misfitOf({ normalisedVariance, autocorrelation }: InnovationCheck): string | undefined {
  if (normalisedVariance > 2) return '! noisier';
  if (normalisedVariance < 0.5) return '! quieter';
  return Math.abs(autocorrelation) > 0.5 ? '! coloured' : undefined;
}

export const INNOVATION_COLUMNS: readonly TextColumn<InnovationCheck>[] = [
  { title: 'sensor', cell: (check) => check.sensor },
  { title: 'variance', align: 'right', cell: (check) => figure(check.normalisedVariance, 2) },
  { title: 'autocorrelation', align: 'right', cell: (check) => decimal(check.autocorrelation, 2) },
  {
    title: 'against the noise model',
    cell: (check) => misfitOf(check) ?? '✓',
    warns: (check) => !!misfitOf(check),
  },
];

export function perturbationColumns(result: PerturbationResult): TextColumn<PerturbationRow>[] {
  const baselineM = { reestimated: result.reestimatedNominalM ?? Infinity, held: result.nominalM };
  const errors = (['reestimated', 'held'] as const).flatMap((mode) =>
    (['plusM', 'minusM'] as const).map((side): TextColumn<PerturbationRow> => ({
      title: side === 'plusM' ? `${mode === 'held' ? 'held' : 'refined'} +20%` : '-20%',
      align: 'right',
      cell: (row) => outageErrorText(row[mode][side]),
      warns: (row) => !((row[mode][side] ?? NaN) <= 2 * baselineM[mode]),
    })),
  );
  return [
    { title: 'name', cell: ({ name }) => name },
    { title: 'influence', cell: (row) => `${row.influence} on ${row.load}` },
    ...errors,
  ];
}
