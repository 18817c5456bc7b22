import { join } from 'node:path';
import { z } from 'zod';
import { QUANTITIES, type Quantity, type Study } from '../../simulate/montecarlo/run.js';
import type { Summary } from '../../simulate/montecarlo/summary.js';
import { FILE_VERSION } from '../../text/fields.js';
import { safeJson } from '../../text/terminal-text.js';
import { csvTable, type Column } from '../csv-table.js';
import { OWN } from '../disk/own-output.js';
import { writeOutputs, type Consent, type Target } from '../disk/write-outputs.js';
import { loadingSchema } from '../format/aircraft.js';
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
    loading: scenario.loading && z.encode(loadingSchema, scenario.loading),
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

export const summaryTargets = (folder: string): Target[] => [
  { path: join(folder, 'summary.json'), recognise: OWN.studySummary },
  { path: join(folder, 'rms.csv'), recognise: OWN.studyTable },
];

export async function writeSummary(
  folder: string,
  study: Study,
  summary: Summary,
  consent: Consent,
): Promise<void> {
  const columns = Object.entries(summary.filters).flatMap(([filter, { figures }]) =>
    figures.flatMap(({ quantity, rms, sigma }): Column[] => [
      [`${filter}_rms_${keyOf(quantity)}`, rms, 4],
      ...(sigma ? [[`${filter}_sigma_${keyOf(quantity)}`, sigma, 4] as const] : []),
    ]),
  );
  const contents = [summaryJson(study, summary), csvTable([['time_s', summary.timeS, 0], ...columns])];
  await writeOutputs(
    summaryTargets(folder).map((target, i) => ({ ...target, content: contents[i] })),
    consent,
  );
}
