import { checkSummary, checkVerdict, requirementOf, type CheckRecord } from '../review/explain-check.js';
import { roundedJson } from './result-json.js';

const CHECK_VERSION = 1;

/** The text of a check's `result.json`. Mass and balance are those of the last flight that shows them. */
export function checkJson(record: CheckRecord): string {
  const { platform, platformSha256, changed, causes, flights, outages, evidence, findings, provenance } =
    record;
  const last = flights.findLast(({ comparison }) => comparison)?.comparison;
  return roundedJson({
    version: CHECK_VERSION,
    name: platform.name,
    ...{ changed, causes },
    massKg: last?.massKg ?? null,
    shiftM: last?.shiftM ?? null,
    requirement: requirementOf(record) ?? { met: null },
    verdict: checkVerdict(record),
    summary: checkSummary(record),
    ...{ findings, flights, outages, evidence, platformSha256, provenance },
  });
}
