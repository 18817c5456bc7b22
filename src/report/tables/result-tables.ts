import type { PerturbationResult, PerturbationRow } from '../../review/result.js';
import type { InnovationCheck, SweepRow } from '../../steps/results.js';
import type { TextColumn } from '../../text/text-table.js';
import { decimal, figure, metres } from '../../text/wording.js';

// The tables that the report and the workbench both show.

export const SWEEP_COLUMNS: readonly TextColumn<SweepRow>[] = [
  { title: 'length', align: 'right', cell: (row) => `${row.durationS} s` },
  { title: 'runs', align: 'right', cell: (row) => String(row.outages) },
  ...(['vdm', 'ins'] as const).flatMap((filter): TextColumn<SweepRow>[] => [
    { title: `${filter.toUpperCase()} median`, align: 'right', cell: (row) => metres(row[filter].medianM) },
    { title: 'worst', align: 'right', cell: (row) => metres(row[filter].worstM) },
    { title: 'err/σ', align: 'right', optional: true, cell: (row) => decimal(row[filter].errorOverSigma, 1) },
  ]),
];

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

export const outageErrorText = (errorM?: number): string =>
  errorM === undefined ? 'diverged' : metres(errorM);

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
