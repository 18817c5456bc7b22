import { join } from 'node:path';
import type { Finding } from '../errors/finding.js';
import { OWN } from '../files/disk/own-output.js';
import { sealed } from '../files/disk/seal.js';
import { checkTargets, writeOutputs, type Consent, type Target } from '../files/disk/write-outputs.js';
import { placeSchema } from '../files/format/json-schema.js';
import type { OutageRecord, PlatformRecord } from '../files/format/record.js';
import { platformToYaml } from '../files/platform-file.js';
import { resultJson } from '../files/result-json.js';
import type { Outcome } from '../review/result.js';
import { metText } from '../review/explain-evidence.js';
import type { Evidence, OutageRun } from '../steps/results.js';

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

const evidenceRecord = ({
  durationS,
  headline,
  boundM,
  requirement,
}: Evidence): PlatformRecord['evidence'] => ({
  durationS,
  outages: headline.outages,
  realGaps: headline.real,
  ...headline.vdm,
  boundM,
  requirement: requirement && {
    errorM: requirement.errorM,
    outageS: requirement.outageS,
    verdict: metText(requirement),
  },
});

function recordOf({ review, references, parameters, outages, provenance }: Outcome): PlatformRecord {
  return {
    checks: {
      passed: review.passed,
      verdict: review.verdict,
      findings: review.findings.filter(({ severity }) => severity !== 'note'),
    },
    evidence: outages.evidence && evidenceRecord(outages.evidence),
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
  sealed(platformToYaml(outcome.parameters.platform, recordOf(outcome)), 'run');

const targetsIn = (outDir: string): Target[] =>
  (['platform', 'result', 'report'] as const).map((kind) => ({
    path: join(outDir, OUTPUT_FILES[kind]),
    recognise: OWN[kind],
  }));

/** To be called before the work, so that a slip costs no time either. */
export async function prepareOutputs(outDir: string, consent: Consent): Promise<void> {
  await checkTargets(targetsIn(outDir), consent);
  await placeSchema('platform', outDir);
}

/** Replaces the three outputs of a run together. */
export async function writeOutcome(outDir: string, outcome: Outcome, consent: Consent): Promise<Finding[]> {
  const { renderReport } = await import('../report/report.js');
  const { filedOf } = await import('./exports.js');
  const platform = platformText(outcome);
  const contents = [platform, resultJson(outcome), renderReport(outcome, filedOf(platform))];
  await placeSchema('platform', outDir);
  return writeOutputs(
    targetsIn(outDir).map((target, i) => ({ ...target, content: contents[i] })),
    consent,
  );
}
