import { join } from 'node:path';
import { writeTogether } from '../files/disk/atomic-write.js';
import { placeSchema } from '../files/format/json-schema.js';
import type { OutageRecord, PlatformRecord } from '../files/format/record.js';
import { refuseToOverwrite } from '../files/own-inputs.js';
import { platformToYaml } from '../files/platform-file.js';
import { resultJson } from '../files/result-json.js';
import type { Outcome } from '../review/result.js';
import type { OutageRun } from '../steps/results.js';

export const OUTPUT_FILES = {
  platform: 'platform.yaml',
  result: 'result.json',
  report: 'report.html',
} as const;

const figures = ({ maxErrorM, maxHorizontalErrorM, maxSigmaM }: OutageRun): OutageRecord['vdm'] => ({
  maxErrorM,
  maxHorizontalErrorM,
  maxSigmaM,
});

function recordOf({ review, references, parameters, outages, provenance }: Outcome): PlatformRecord {
  return {
    checks: {
      passed: review.passed,
      verdict: review.verdict,
      findings: review.findings.filter(({ severity }) => severity !== 'note'),
    },
    outages: outages.flights.map(({ name, usedToCalibrate, outageS, vdm, ins, deadReckoning }) => ({
      flight: name,
      usedToCalibrate,
      windowS: references.flights.find((flight) => flight.name === name)!.windowS,
      outageS,
      vdm: figures(vdm),
      ins: figures(ins),
      deadReckoning: figures(deadReckoning),
    })),
    estimates: parameters.constants,
    provenance,
  };
}

/** The text of the `platform.yaml` that a run exports. */
export const platformText = (outcome: Outcome): string =>
  platformToYaml(outcome.parameters.platform, recordOf(outcome));

/** To be called before the work, so that a slip costs no time either. */
export async function prepareOutputs(outDir: string, inputPaths: readonly string[]): Promise<void> {
  await refuseToOverwrite(join(outDir, OUTPUT_FILES.platform), inputPaths);
  await placeSchema('platform', outDir);
}

/** Replaces the three outputs of a run together. */
export async function writeOutputs(outDir: string, outcome: Outcome): Promise<void> {
  const { renderReport } = await import('../report/report.js');
  const files = {
    [OUTPUT_FILES.platform]: platformText(outcome),
    [OUTPUT_FILES.result]: resultJson(outcome),
    [OUTPUT_FILES.report]: renderReport(outcome),
  };
  await placeSchema('platform', outDir);
  await writeTogether(outDir, files);
}
