import type { Key } from 'ink';
import { faint, toned, widthOf, type Line } from '../text/line.js';

/** One table of these gives a screen its behaviour, its hints and its help, so the three cannot drift apart. */
export interface Binding {
  /** As `keyNames` gives them. */
  readonly keys: readonly string[];
  /** Absent: the first key. */
  readonly shown?: string;
  /** A word or two for the bottom row; without it the key appears only in the help. */
  readonly hint?: string;
  readonly help: string;
  readonly run: (key: string) => void | Promise<void>;
}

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

function nameOfCharacter(character: string): string {
  const named = { '\r': 'Enter', '\n': 'Enter', '\t': 'Tab', '\x7f': 'Backspace', '\b': 'Backspace' }[
    character
  ];
  return named ?? (character < ' ' ? `Ctrl+${String.fromCharCode(character.charCodeAt(0) + 64)}` : character);
}

/** A printable key is its own name. Fast typing or a paste arrives as several keys at once. */
export function keyNames(input: string, key: Key): string[] {
  if (key.tab) return [key.shift ? 'Shift+Tab' : 'Tab'];
  const named = (Object.keys(NAMED_KEYS) as (keyof typeof NAMED_KEYS)[]).find((flag) => key[flag]);
  if (named) return [NAMED_KEYS[named]];
  if (key.ctrl) return [`Ctrl+${input.toUpperCase()}`];
  return key.meta ? [] : [...input].map(nameOfCharacter);
}

export const shownKey = (binding: Binding): string => binding.shown ?? binding.keys[0];

/** As many hints as fit whole, in their order. */
export function hintLine(bindings: readonly Binding[], width: number): Line {
  let line: Line = [];
  for (const binding of bindings.filter(({ hint }) => hint)) {
    const longer = [
      ...line,
      line.length ? '  ' : '',
      toned('key', shownKey(binding)),
      faint(` ${binding.hint}`),
    ];
    if (widthOf(longer) <= width) line = longer;
  }
  return line;
}
