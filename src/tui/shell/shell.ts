import { clamp } from '../../math/vector.js';
import type { Form, FormSpec } from '../forms/form.js';
import type { Binding } from '../forms/keys.js';
import type { Cursor } from '../text/layout.js';
import type { Line, Size, View } from '../text/line.js';

/** What fills the window between the title and the two rows at the bottom. */
export interface Screen {
  readonly title: Line;
  /** Stays in view above a form, a question or the help. */
  readonly top: readonly Line[];
  readonly body: View;
  /** The next step, or the progress of the work. */
  readonly prompt: Line;
  readonly bindings: readonly Binding[];
}

export interface Question {
  readonly title: string;
  readonly text: string;
  readonly view: View;
  /** What `y` does, and what `n` does. */
  readonly answers: readonly [yes: string, no: string];
  readonly cursor: Cursor;
  /** Nothing is lost by a yes, so Enter may give it. */
  readonly isHarmless?: boolean;
  readonly onYes: () => void | Promise<void>;
  readonly onNo?: () => void;
}

/** What the start screen and the stages may ask of the workbench around them. */
export interface Shell {
  readonly size: Size;
  readonly form: Form | undefined;
  openForm(spec: FormSpec): void;
  ask(question: Question): void;
  /** Shown until the next key. */
  tell(notice: Line): void;
  openFile(path: string, outDir?: string): Promise<void>;
  closeFile(): void;
  /** Shows `activity` until the work is over. Esc calls `cancel`, where there is one. */
  waitFor<T>(activity: string, work: Promise<T>, cancel?: () => void): Promise<T>;
  redraw(): void;
}

/** The keys that move a cursor. */
export function cursorBindings(cursor: Cursor, hint: string, pageRows: number): Binding[] {
  const steps: Record<string, number> = {
    Up: -1,
    k: -1,
    Down: 1,
    j: 1,
    PageUp: -pageRows,
    PageDown: pageRows,
    Home: -Infinity,
    End: Infinity,
  };
  return [
    {
      keys: Object.keys(steps),
      shown: '↑↓',
      hint,
      help: `${hint === 'scroll' ? 'Scroll' : 'Select'}; also j k, Page Up, Page Down, Home, End`,
      run: (key) => void (cursor.position = clamp(cursor.position + steps[key], 0, cursor.last)),
    },
  ];
}
