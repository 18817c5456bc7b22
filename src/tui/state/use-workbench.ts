import { createContext, useContext, useLayoutEffect, type Dispatch } from 'react';
import { clamp } from '../../math/vector.js';
import type { Size } from '../charts/canvas.js';
import { formOf, type FormSpec } from './form.js';
import type { Keyboard } from '../base/keyboard.js';
import { bind, type Binding } from '../base/keys.js';
import type { Action, Overlays, State } from './reducer.js';
import { openSession } from './snapshot.js';

/** From this size on, stages are cards and a page holds several panels. */
const ROOMY: Size = { width: 140, height: 42 };

export interface Store {
  readonly state: State;
  readonly dispatch: Dispatch<Action>;
  readonly window: Size;
  readonly keyboard: Keyboard;
  /** As given on the command line. */
  readonly outDir?: string;
  /** How far each cursor can go. Only the component that it moves can tell. */
  readonly cursorLimits: Map<string, number>;
}

export const StoreContext = createContext<Store | undefined>(undefined);

export interface Workbench extends Store {
  readonly isRoomy: boolean;
  show(changes: Overlays): void;
  openForm(spec: FormSpec): void;
  openFile(path: string, outDir?: string): Promise<void>;
  /** Shows `activity` until the work is over. Esc calls `cancel`, where there is one. */
  waitFor<T>(activity: string, work: Promise<T>, cancel?: () => void): Promise<T>;
  /** The keys that move a cursor. */
  arrows(name: string, hint: 'select' | 'scroll'): Binding;
}

export function useWorkbench(): Workbench {
  const store = useContext(StoreContext) as Store;
  const { state, dispatch, window, cursorLimits } = store;
  const show = (changes: Overlays): void => dispatch({ type: 'overlay', changes });
  const waitFor: Workbench['waitFor'] = (activity, work, cancel) => {
    show({ waiting: { activity, cancel } });
    return work.finally(() => show({ waiting: undefined }));
  };
  const page = window.height - 13;
  const steps = { Up: -1, k: -1, Down: 1, j: 1, PageUp: -page, PageDown: page, Home: -1e9, End: 1e9 };
  const move = (name: string, by: number): void => {
    const last = cursorLimits.get(name) ?? 0;
    dispatch({
      type: 'cursor',
      name,
      position: clamp(Math.min(state.cursors[name] ?? 0, last) + by, 0, last),
    });
  };
  return {
    ...store,
    isRoomy: window.width >= ROOMY.width && window.height >= ROOMY.height,
    show,
    waitFor,
    openForm: (spec) => show({ form: formOf(spec) }),
    openFile: async (path, outDir = store.outDir) =>
      dispatch({ type: 'open', session: await waitFor('Opening the file', openSession(path, outDir)) }),
    arrows: (name, hint) => {
      const help = `${hint === 'scroll' ? 'Scroll' : 'Select'}; also j k, Page Up, Page Down, Home, End`;
      const run = (key: string): void => move(name, steps[key as keyof typeof steps]);
      return { ...bind(Object.keys(steps).join(' '), hint, help, run), shown: '↑↓' };
    },
  };
}

/** The position of a cursor that has `count` places. */
export function useCursor(name: string, count: number): number {
  const { state, cursorLimits } = useContext(StoreContext) as Store;
  const last = Math.max(0, count - 1);
  useLayoutEffect(() => void cursorLimits.set(name, last));
  return Math.min(state.cursors[name] ?? 0, last);
}
