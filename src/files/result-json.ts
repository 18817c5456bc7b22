import { significant } from '../math/rounding.js';
import type { Outcome } from '../review/result.js';
import { snakeCase } from '../text/fields.js';
import { safeJson } from '../text/terminal-text.js';
import { jsonText } from './format/json-text.js';

const RESULT_VERSION = 1;

/** Enough for a millimetre in latitude and a microsecond in a week; six digits for all else. */
const digitsFor = (key: string): number =>
  /^(latitudeRad|longitudeRad|timeS|windowS|outageS|logSpanS|rejectedS|spanS|gapsS|pitotFaultsS|suspendedS)$/.test(
    key,
  )
    ? 12
    : 6;

function jsonValue(value: unknown, key: string): unknown {
  if (typeof value === 'number') return Number.isFinite(value) ? significant(value, digitsFor(key)) : null;
  if (typeof value !== 'object' || value === null) return value;
  if (Symbol.iterator in value) return Array.from(value as Iterable<unknown>, (item) => jsonValue(item, key));
  // The names of channels are the user's own, and those of parameters the autopilot's.
  const renamed = (name: string): string =>
    key === 'channels' || key === 'flownValues' ? name : snakeCase(name);
  return Object.fromEntries(
    Object.entries(value).map(([name, entry]) => [renamed(name), jsonValue(entry, name)]),
  );
}

/** The text of `result.json`: the whole outcome, with its keys in snake case. */
export function resultJson(outcome: Outcome): string {
  const { review, provenance, leverArms, references, parameters, outages, sensitivity, perturbation } =
    outcome;
  const result = {
    version: RESULT_VERSION,
    name: parameters.platform.name,
    passed: review.passed,
    ...{ review, provenance, leverArms, references, parameters, outages, sensitivity, perturbation },
  };
  return `${safeJson(jsonText(jsonValue(result, '')))}\n`;
}
