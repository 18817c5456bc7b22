import type { Key } from 'ink';

/** One table of these gives a screen its behaviour, its hints and its help, so the three cannot drift apart. */
export interface Binding {
  /** As `keyName` gives them. */
  readonly keys: readonly string[];
  /** Absent: the first key. */
  readonly shown?: string;
  /** A word or two for the bottom row; without it the key appears only in the help. */
  readonly hint?: string;
  readonly help?: string;
  readonly run: (key: string) => unknown;
}

/** `keys` has spaces between them. */
export const bind = (keys: string, hint: string, help: string, run: Binding['run']): Binding => ({
  keys: keys.split(' '),
  hint,
  help,
  run,
});

const NAMED_KEYS = {
  upArrow: 'Up',
  downArrow: 'Down',
  leftArrow: 'Left',
  rightArrow: 'Right',
  pageUp: 'PageUp',
  pageDown: 'PageDown',
  home: 'Home',
  end: 'End',
  return: 'Enter',
  escape: 'Esc',
  backspace: 'Backspace',
  // Ink reports the Backspace key of most terminals as Delete.
  delete: 'Backspace',
} as const;

/** A printable key is its own name. */
export function keyName(input: string, key: Key): string {
  if (key.tab) return key.shift ? 'Shift+Tab' : 'Tab';
  const named = (Object.keys(NAMED_KEYS) as (keyof typeof NAMED_KEYS)[]).find((flag) => key[flag]);
  return named ? NAMED_KEYS[named] : key.ctrl ? `Ctrl+${input.toUpperCase()}` : key.meta ? '' : input;
}

export const shownKey = (binding: Binding): string => binding.shown ?? binding.keys[0];
