import type { Check } from '../changes/results.js';
import { changeText, describeFlight } from '../changes/words.js';
import type { Finding } from '../errors/finding.js';
import type { Requirement } from '../model/calibration.js';
import type { Platform } from '../model/platform.js';
import type { RequirementVerdict } from '../steps/results.js';
import { describeEvidence, requirementText } from './explain-evidence.js';
import type { Provenance } from './result.js';

/** A check of files, with what makes it a record. */
export interface CheckRecord extends Check {
  readonly platform: Platform;
  readonly platformSha256: string;
  /** As it was asked for. Without outages there is no evidence to hold it. */
  readonly requirement?: Requirement;
  readonly provenance: Provenance;
  readonly findings: readonly Finding[];
}

export const requirementOf = ({ evidence, requirement }: CheckRecord): RequirementVerdict | undefined =>
  evidence?.requirement ?? (requirement && { ...requirement, met: null, missed: 0, heldForS: 0 });

export const hasFailed = (record: CheckRecord): boolean =>
  record.changed || requirementOf(record)?.met === false;

export function checkVerdict(record: CheckRecord): string {
  const requirement = requirementOf(record);
  return [changeText(record), ...(requirement ? [requirementText(requirement)] : [])].join(' ');
}

/** Short paragraphs, the most important first. */
export function checkSummary({ flights, evidence }: CheckRecord): string[] {
  const changedFirst = flights.toSorted((a, b) => Number(b.changed) - Number(a.changed));
  return [
    ...changedFirst.flatMap((flight) =>
      describeFlight(flight).map((text) => (flights.length > 1 ? `${flight.name}: ${text}` : text)),
    ),
    ...describeEvidence(evidence),
  ];
}
