import type { z } from 'zod';
import { nearest } from '../../errors/nearest.js';
import { outlineAt, type KeyPath } from './outline.js';

interface Explanation {
  readonly path: KeyPath;
  readonly problem: string;
  readonly cure: string;
}

const KINDS: Readonly<Record<string, string>> = {
  number: 'a finite number',
  string: 'text',
  boolean: 'true or false',
  object: 'a map of keys and values',
  record: 'a map of keys and values',
  array: 'a list',
  tuple: 'a list',
};

export const DECIMAL_POINT = 'Write decimals with a point, as in 0.25: a comma separates items.';
const CHECK_VALUE = 'Check the value and its unit. Keys name their units, which are SI.';

function shown(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (value === null) return 'empty';
  return typeof value !== 'object' ? String(value) : Array.isArray(value) ? 'a list' : 'a map';
}

function choice(word: string, options: readonly string[]): string {
  const guess = nearest(word, options);
  if (guess) return `Did you mean ${guess}?`;
  return options.length > 24 ? 'docs/files.md lists the names.' : `Use one of: ${options.join(', ')}.`;
}

function typeCure(expected: string, value: unknown): string {
  if (expected === 'number' && typeof value === 'string') {
    if (/\d,\d/.test(value)) return DECIMAL_POINT;
    if (/^\s*[\u2212\u2013]/.test(value)) return 'Write the minus sign as a plain hyphen.';
    return 'Write the number alone, without quotes or a unit.';
  }
  if (typeof value === 'string' && /\w:\S/.test(value)) return 'Put a space after each colon.';
  return 'Check the indentation and the brackets; docs/files.md shows the form.';
}

/** One of zod's issues, in the words of someone who is editing the file. */
export function explainIssue(issue: z.core.$ZodIssue, schema: z.ZodType): Explanation {
  const path = issue.path as KeyPath;
  const value = issue.input;
  const said = (problem: string, cure: string): Explanation => ({ path, problem, cure });
  if (value === undefined && issue.code !== 'custom')
    return said('is missing', 'Add it; docs/files.md shows the form.');

  switch (issue.code) {
    case 'unrecognized_keys': {
      const [key] = issue.keys;
      const { properties = {}, propertyNames } = outlineAt(schema, path) ?? {};
      const known = propertyNames?.enum ?? Object.keys(properties);
      return { path: [...path, key], problem: 'is not a known key', cure: choice(key, known) };
    }
    case 'invalid_key': {
      const known = outlineAt(schema, path.slice(0, -1))?.propertyNames?.examples ?? [];
      return said('is not a known key', choice(String(path.at(-1)), known));
    }
    case 'invalid_type':
      return said(
        `must be ${KINDS[issue.expected] ?? issue.expected}, not ${shown(value)}`,
        typeCure(issue.expected, value),
      );
    case 'invalid_value':
      if (typeof issue.values[0] === 'number')
        return said(`cannot be ${shown(value)}`, `Write ${issue.values[0]}, without quotes.`);
      return said(`cannot be ${shown(value)}`, choice(String(value), issue.values.map(String)));
    case 'too_small':
    case 'too_big': {
      const small = issue.code === 'too_small';
      const bound =
        issue.inclusive === false ? (small ? 'more than' : 'less than') : small ? 'at least' : 'at most';
      const limit = `${bound} ${small ? issue.minimum : issue.maximum}`;
      if (Array.isArray(value))
        return said(
          `must have ${limit} items, not ${value.length}`,
          !small && typeof value[0] === 'number' ? DECIMAL_POINT : 'docs/files.md shows the form.',
        );
      if (typeof value === 'string') return said(`must have ${limit} characters`, 'Check the text.');
      return said(`must be ${limit}, not ${shown(value)}`, CHECK_VALUE);
    }
    case 'invalid_union':
      return said(`cannot be ${shown(value)}`, 'docs/files.md shows the form. Text may need quotes.');
    default:
      return said(issue.message, CHECK_VALUE);
  }
}
