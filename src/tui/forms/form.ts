import { InputError } from '../../errors/input-error.js';
import { significant } from '../../math/rounding.js';
import { clamp } from '../../math/vector.js';
import type { View } from '../text/line.js';
import { completedPath } from './complete-path.js';
import type { Binding } from './keys.js';

export interface Field {
  readonly label: string;
  readonly text: string;
  readonly unit?: string;
  /** Shown while the field has the focus. */
  readonly help: string;
  /** What an empty field means. Without it the field is required. */
  readonly whenEmpty?: string;
  /** Makes it a number. The arrow keys change it by `step`, where there is one. */
  readonly number?: { readonly min: number; readonly max: number; readonly step?: number };
  readonly isPath?: boolean;
}

export interface FormSpec {
  readonly title: string;
  readonly fields: readonly Field[];
  /** `row` forms are drawn by their page, in place. In a `questions` form Enter goes through every field. */
  readonly layout?: 'row' | 'questions';
  readonly preview?: (texts: readonly string[]) => View;
  /** An `InputError` keeps the form open, and is shown in it. */
  readonly submit: (texts: readonly string[]) => void | Promise<void>;
}

/** Accepts a decimal comma. NaN for anything else that is not a plain number. */
export const numberIn = (text: string): number =>
  /^[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?$/i.test(text.trim()) ? Number(text.replace(',', '.')) : NaN;

function problemWith({ label, unit, whenEmpty, number }: Field, text: string): string | undefined {
  if (!text) return whenEmpty === undefined ? `${label.trim()} is needed.` : undefined;
  if (!number) return undefined;
  const value = numberIn(text);
  if (Number.isNaN(value)) return `${label} must be a number, such as 0.25.`;
  if (value >= number.min && value <= number.max) return undefined;
  return `${label} must lie between ${number.min} and ${number.max}${unit ? ` ${unit}` : ''}.`;
}

/** A form while it is being filled in. */
export class Form {
  readonly texts: string[];
  focus = 0;
  /** Absent: the whole text is selected, and typing replaces it. */
  caret?: number;
  problem?: string;
  /** The files that an ambiguous path could mean. */
  candidates: readonly string[] = [];

  constructor(
    readonly spec: FormSpec,
    private readonly close: () => void,
  ) {
    this.texts = spec.fields.map((field) => field.text);
  }

  get field(): Field {
    return this.spec.fields[this.focus];
  }

  type(character: string): void {
    const text = this.caret === undefined ? '' : this.texts[this.focus];
    const at = this.caret ?? 0;
    this.set(text.slice(0, at) + character + text.slice(at), at + character.length);
  }

  bindings(): Binding[] {
    const { number, isPath } = this.field;
    const { layout, fields } = this.spec;
    const goesOn = layout === 'questions' && this.focus < fields.length - 1;
    const sideways = number?.step ? `by ${number.step}` : layout === 'row' ? 'field' : undefined;
    const bind = (keys: string[], run: Binding['run'], hint?: string, shown?: string): Binding => ({
      keys,
      shown,
      hint,
      help: hint ?? '',
      run,
    });
    return [
      bind(['Enter'], () => (goesOn ? this.advance() : this.submit()), goesOn ? 'next' : 'confirm'),
      bind(['Esc'], this.close, 'cancel'),
      bind(
        ['Up', 'Down'],
        (key) => this.move(key === 'Up' ? -1 : 1),
        layout === 'row' ? undefined : 'field',
        '↑↓',
      ),
      bind(['Left', 'Right'], (key) => this.sideways(key === 'Left' ? -1 : 1), sideways, '←→'),
      bind(['Tab'], () => (isPath ? this.complete() : this.move(1)), isPath ? 'complete' : undefined),
      bind(['Shift+Tab'], () => this.move(-1)),
      bind(['Home', 'Ctrl+A'], () => void (this.caret = 0)),
      bind(['End', 'Ctrl+E'], () => void (this.caret = this.texts[this.focus].length)),
      bind(['Backspace'], () => this.erase()),
      bind(['Ctrl+U'], () => this.set('', 0), 'clear'),
    ];
  }

  private set(text: string, caret?: number): void {
    this.texts[this.focus] = text;
    this.caret = caret;
    this.problem = undefined;
    this.candidates = [];
  }

  private move(by: number): void {
    this.focus = (this.focus + by + this.texts.length) % this.texts.length;
    this.set(this.texts[this.focus]);
  }

  private erase(): void {
    const text = this.texts[this.focus];
    const at = this.caret ?? text.length;
    const before = [...text.slice(0, at)].slice(0, -1).join('');
    this.set(before + text.slice(at), before.length);
  }

  private sideways(by: number): void {
    const { number } = this.field;
    const text = this.texts[this.focus];
    if (number?.step) {
      const value = clamp((numberIn(text) || 0) + by * number.step, number.min, number.max);
      this.set(String(significant(value, 12)));
    } else if (this.spec.layout === 'row') this.move(by);
    else this.caret = clamp((this.caret ?? text.length) + by, 0, text.length);
  }

  private complete(): void {
    const { text, candidates } = completedPath(this.texts[this.focus]);
    this.set(text, text.length);
    this.candidates = candidates;
  }

  private advance(): void {
    this.problem = problemWith(this.field, this.texts[this.focus].trim());
    if (!this.problem) this.move(1);
  }

  private async submit(): Promise<void> {
    const texts = this.texts.map((text) => text.trim());
    const problems = this.spec.fields.map((field, index) => problemWith(field, texts[index]));
    const first = problems.findIndex(Boolean);
    if (first >= 0) {
      this.move(first - this.focus);
      this.problem = problems[first];
      return;
    }
    try {
      await this.spec.submit(texts);
      this.close();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.problem = error.message.replace(/\.?\n/, '. ');
    }
  }
}
