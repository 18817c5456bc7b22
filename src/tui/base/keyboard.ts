import { PassThrough } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';

/* eslint-disable no-control-regex */
const KEYS = /\x1b(?:\[[\d;]*[~A-Z]|O[A-Z]|[a-z])?|[^]/gu;
/** Control keys that mean nothing here. A text input would take them for their letters. */
const UNUSED = /^(?![\x03\b\t\r\x15\x1b])[\0-\x1f]/;
const SYNONYMS: Readonly<Record<string, string>> = { '\n': '\r', '\x01': '\x1b[H', '\x05': '\x1b[F' };
const LEAVING = ['\x03', '\x1b'];
/** React renders, runs effects and renders again, each in a turn of the event loop. */
const SETTLING_TURNS = 8;

/**
 * Standard input, one key at a time, each after the one before has had its effect. Ink would hand over fast typing or a
 * paste as one string, and to the screen that is already leaving.
 */
export function pacedKeyboard(source: NodeJS.ReadStream): Keyboard {
  const stdin = new PassThrough();
  const waiting: string[] = [];
  let held: Promise<unknown> | undefined;
  let [isPlaying, isTyping] = [false, false];
  async function play(): Promise<void> {
    for (isPlaying = true; waiting.length > 0;) {
      const letters = isTyping ? [...waiting, '\r'].findIndex((key) => /\p{Cc}/u.test(key)) : 0;
      stdin.write(waiting.splice(0, letters || 1).join(''));
      for (let turn = 0; turn < SETTLING_TURNS; turn++) {
        if (held) [turn, held] = await held.then(() => [0, undefined] as const);
        await nextTurn();
      }
    }
    isPlaying = false;
  }
  function take(text: string): void {
    if (held && LEAVING.includes(text)) return void stdin.write(text);
    waiting.push(
      ...(text.match(KEYS) ?? []).map((key) => SYNONYMS[key] ?? key).filter((key) => !UNUSED.test(key)),
    );
    if (!isPlaying) void play();
  }
  function setRawMode(isRaw: boolean): void {
    source.setRawMode(isRaw);
    if (isRaw) source.setEncoding('utf8').on('data', take).resume();
    else source.off('data', take).pause();
  }
  return {
    stdin: Object.assign(stdin, {
      isTTY: true,
      setRawMode,
      ref() {},
      unref() {},
    }) as unknown as NodeJS.ReadStream,
    holdUntil: (work) => void (held ??= work),
    setTyping: (value) => void (isTyping = value),
    insert: (keys) => void waiting.unshift(...keys),
  };
}

export interface Keyboard {
  readonly stdin: NodeJS.ReadStream;
  /** Keeps later keys back. Only Esc and Ctrl+C pass. */
  holdUntil(work: Promise<unknown>): void;
  /** While a form is open, letters that are waiting go together. */
  setTyping(isTyping: boolean): void;
  /** As if they had been pressed next. */
  insert(keys: readonly string[]): void;
}
