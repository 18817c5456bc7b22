import type { ReactNode } from 'react';

export interface Field {
  readonly label: string;
  readonly text: string;
  readonly unit?: string;
  /** Shown while the field has the focus. */
  readonly help: string;
  /** What an empty field means. Without it the field is required. */
  readonly whenEmpty?: string;
  /** Makes it a number. The arrow keys change it by `step`, where there is one. */
  readonly number?: {
    readonly min: number;
    readonly max: number;
    readonly step?: number;
    readonly orZero?: boolean;
  };
  readonly isPath?: boolean;
}

export interface FormSpec {
  readonly title: string;
  readonly fields: readonly Field[];
  /** `row` forms are drawn by their page, in place. In a `questions` form Enter goes through every field. */
  readonly layout?: 'row' | 'questions';
  readonly preview?: (texts: readonly string[]) => ReactNode;
  /** An `InputError` keeps the form open, and is shown in it. */
  readonly submit: (texts: readonly string[]) => void | Promise<void>;
}

/** Accepts a decimal comma. NaN for anything else that is not a plain number. */
export const numberIn = (text: string): number =>
  /^[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?$/i.test(text.trim()) ? Number(text.replace(',', '.')) : NaN;

export function problemWith({ label, unit, whenEmpty, number }: Field, text: string): string | undefined {
  if (!text) return whenEmpty === undefined ? `${label.trim()} is needed.` : undefined;
  if (!number) return undefined;
  const value = numberIn(text);
  if (Number.isNaN(value)) return `${label} must be a number, such as 0.25.`;
  if ((value >= number.min && value <= number.max) || (number.orZero && value === 0)) return undefined;
  return `${label} must lie between ${number.min} and ${number.max}${unit ? ` ${unit}` : ''}.`;
}

/** A form while it is being filled in. */
export interface Form {
  readonly spec: FormSpec;
  readonly texts: readonly string[];
  readonly focus: number;
  /** The whole text is selected, and typing replaces it. */
  readonly isSelected: boolean;
  /** Counts the changes that the text input did not make itself, after each of which it starts afresh. */
  readonly edition: number;
  readonly problem?: string;
  /** The files that an ambiguous path could mean. */
  readonly candidates?: readonly string[];
}

export const formOf = (spec: FormSpec): Form => ({
  spec,
  texts: spec.fields.map(({ text }) => text),
  focus: 0,
  isSelected: true,
  edition: 0,
});
