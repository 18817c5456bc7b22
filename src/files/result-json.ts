import { significant } from '../math/rounding.js';
import type { Outcome } from '../review/result.js';
import { snakeCase } from '../text/fields.js';
import { safeJson } from '../text/terminal-text.js';
import { jsonText } from './format/json-text.js';

const RESULT_VERSION = 1;

/** Enough for a millimetre in latitude and a microsecond in a week; six digits for all else. */
const digitsFor = (key: string): number =>
  /^(latitudeRad|longitudeRad|timeS|startS|windowS|outageS|logSpanS|rejectedS|spanS|gapsS|pitotFaultsS|suspendedS)$/.test(
    key,
  )
    ? 12
    : 6;

/** Plain data for JSON. `rounded` is given each finite number, with its key. */
export function inSnakeCase(
  data: unknown,
  rounded: (value: number, key: string) => number = Number,
): unknown {
  function converted(value: unknown, key: string): unknown {
    if (typeof value === 'number') return Number.isFinite(value) ? rounded(value, key) : null;
    if (typeof value !== 'object' || value === null) return value;
    if (Symbol.iterator in value)
      return Array.from(value as Iterable<unknown>, (item) => converted(item, key));
    // The names of channels are the user's own, and those of parameters the autopilot's.
    const renamed = key === 'channels' || key === 'flownValues' ? String : snakeCase;
    return Object.fromEntries(
      Object.entries(value).map(([name, entry]) => [renamed(name), converted(entry, name)]),
    );
  }
  return converted(data, '');
}

export const roundedJson = (data: unknown): string =>
  `${safeJson(jsonText(inSnakeCase(data, (value, key) => significant(value, digitsFor(key)))))}\n`;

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
  return roundedJson(result);
}
