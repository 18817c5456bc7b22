import type { ReactNode } from 'react';
import type { InputError } from '../../errors/input-error.js';
import type { Form } from './form.js';
import { sessionReducer, type Session, type SessionAction } from './session.js';

export interface Question {
  readonly title: string;
  readonly text: string;
  /** Moved by the cursor named `question`. */
  readonly details: ReactNode;
  /** What `y` does, and what `n` does. */
  readonly answers: readonly [yes: string, no: string];
  /** Nothing is lost by a yes, so Enter may give it. */
  readonly isHarmless?: boolean;
  readonly onYes: () => unknown;
  readonly onNo?: () => void;
}

/** What lies over the start screen or a stage. */
export interface Overlays {
  readonly problem?: InputError;
  readonly question?: Question;
  readonly form?: Form;
  readonly isHelping?: boolean;
  /** Shown until the next key. */
  readonly notice?: string;
  readonly waiting?: { readonly activity: string; readonly cancel?: () => void };
}

export interface State extends Overlays {
  /** Absent on the start screen. */
  readonly session?: Session;
  /** Places in lists and texts, by name, so that pages may share one. */
  readonly cursors: Readonly<Record<string, number>>;
}

export type Action =
  | { readonly type: 'open'; readonly session?: Session }
  | { readonly type: 'overlay'; readonly changes: Overlays }
  | { readonly type: 'cursor'; readonly name: string; readonly position: number }
  | SessionAction;

export const stateWith = (session?: Session): State => ({
  session,
  cursors: {},
  notice: session?.isResumedCopy ? 'Going on with your edited copy. Delete it to start afresh.' : undefined,
});

export function reducer(state: State, action: Action): State {
  if (action.type === 'open') return stateWith(action.session);
  if (action.type === 'overlay') return { ...state, ...action.changes };
  if (action.type === 'cursor')
    return { ...state, cursors: { ...state.cursors, [action.name]: action.position } };
  if (!state.session) return state;
  const session = sessionReducer(state.session, action);
  // The work must not take the view away from a form that is being filled in.
  return { ...state, session: state.form ? { ...session, stage: state.session.stage } : session };
}
