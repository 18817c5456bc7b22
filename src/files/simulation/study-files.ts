import { QUANTITIES, type Quantity, type Study } from '../../simulate/montecarlo/run.js';
import type { Summary } from '../../simulate/montecarlo/summary.js';
import { FILE_VERSION } from '../../text/fields.js';
import { safeJson } from '../../text/terminal-text.js';
import { csvTable, type Column } from '../csv-table.js';
import { writeTogether } from '../disk/atomic-write.js';
import { PROGRAM_VERSION } from '../program.js';

const keyOf = (quantity: Quantity): string => `${quantity}_${QUANTITIES[quantity]}`;

export function summaryJson({ platform, scenario, vary, without, outageS }: Study, summary: Summary): string {
  const filters = Object.entries(summary.filters).map(([filter, { failures, figures }]) => [
    filter,
    {
      failed_runs: failures,
      ...Object.fromEntries(
        figures.map(({ quantity, worst }) => [
          keyOf(quantity),
          { rms: worst.rms, sigma: worst.sigma, time_s: worst.timeS },
        ]),
      ),
    },
  ]);
  const document = {
    version: FILE_VERSION,
    program: PROGRAM_VERSION,
    simulated: true,
    platform: platform.name,
    runs: summary.runs,
    seed: scenario.seed,
    vary,
    without,
    outage_s: outageS ?? null,
    judged_s: summary.judgedS,
    ...Object.fromEntries(filters),
  };
  return `${safeJson(JSON.stringify(document, null, 2))}\n`;
}

export async function writeSummary(folder: string, study: Study, summary: Summary): Promise<void> {
  const columns = Object.entries(summary.filters).flatMap(([filter, { figures }]) =>
    figures.flatMap(({ quantity, rms, sigma }): Column[] => [
      [`${filter}_rms_${keyOf(quantity)}`, rms, 4],
      ...(sigma ? [[`${filter}_sigma_${keyOf(quantity)}`, sigma, 4] as const] : []),
    ]),
  );
  await writeTogether(folder, {
    'summary.json': summaryJson(study, summary),
    'rms.csv': csvTable([['time_s', summary.timeS, 0], ...columns]),
  });
}
