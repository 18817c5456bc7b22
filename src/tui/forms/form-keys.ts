import { InputError } from '../../errors/input-error.js';
import { significant } from '../../math/rounding.js';
import { clamp } from '../../math/vector.js';
import { bind, type Binding } from '../base/keys.js';
import type { Workbench } from '../state/use-workbench.js';
import { completedPath } from './complete-path.js';
import { numberIn, problemWith, type Form } from '../state/form.js';

const LEFT_ARROW = '\x1b[D';

/** The keys of a form. Typing, erasing and the caret are the text input's own. */
export function formKeys(form: Form, { show, keyboard }: Workbench): Binding[] {
  const { spec, texts, focus, isSelected, edition } = form;
  const { number, isPath } = spec.fields[focus];
  const text = texts[focus];
  const change = (changes: Partial<Form>): void =>
    show({ form: { spec, texts, focus, isSelected: true, edition: edition + 1, ...changes } });
  const move = (by: number): void => change({ focus: (focus + by + texts.length) % texts.length });
  const retype = (typed: string, candidates?: string[]): void =>
    change({ texts: texts.with(focus, typed), isSelected: false, candidates });
  const goesOn = spec.layout === 'questions' && focus < texts.length - 1;
  const sideways = number?.step ? `by ${number.step}` : spec.layout === 'row' ? 'field' : '';

  function step(by: number): void {
    if (!number?.step) return move(by);
    const value = clamp((numberIn(text) || 0) + by * number.step, number.min, number.max);
    change({ texts: texts.with(focus, String(significant(value, 12))) });
  }
  /** A text input starts with its caret at the end, and only the arrow key moves it. */
  function placeCaret(back: number): void {
    retype(text);
    if (!sideways) keyboard.insert(Array<string>(back).fill(LEFT_ARROW));
  }
  function complete(): void {
    const completed = completedPath(text);
    retype(completed.text, completed.candidates);
  }
  async function confirm(): Promise<void> {
    const trimmed = texts.map((each) => each.trim());
    const problems = spec.fields.map((field, at) =>
      goesOn && at !== focus ? undefined : problemWith(field, trimmed[at]),
    );
    const first = problems.findIndex(Boolean);
    if (first >= 0) return change({ focus: first, problem: problems[first] });
    if (goesOn) return move(1);
    try {
      await spec.submit(trimmed);
      show({ form: undefined });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      change({ problem: error.message.replace(/\.?\n/, '. ') });
    }
  }
  const key = (keys: string, hint: string, run: Binding['run'], shown?: string): Binding => ({
    ...bind(keys, hint, '', run),
    shown,
  });
  return [
    key('Enter', goesOn ? 'next' : 'confirm', confirm),
    key('Esc', 'cancel', () => show({ form: undefined })),
    key('Up Down', spec.layout === 'row' ? '' : 'field', (name) => move(name === 'Up' ? -1 : 1), '↑↓'),
    ...(sideways ? [key('Left Right', sideways, (name) => step(name === 'Left' ? -1 : 1), '←→')] : []),
    key('Tab', isPath ? 'complete' : '', isPath ? complete : () => move(1)),
    key('Shift+Tab', '', () => move(-1)),
    key('Ctrl+U', 'clear', () => retype('')),
    key('Home', '', () => placeCaret(text.length)),
    key(isSelected ? 'End Right Left' : 'End', '', (name) => placeCaret(name === 'Left' ? 1 : 0)),
    ...(isSelected ? [key('Backspace', '', () => retype([...text].slice(0, -1).join('')))] : []),
  ];
}
