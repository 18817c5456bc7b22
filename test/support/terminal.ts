import { PassThrough, Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import { vi } from 'vitest';
import { openWorkbench } from '../../src/tui/open.js';

const SEQUENCES = {
  Enter: '\r',
  Esc: '\x1b',
  Tab: '\t',
  Up: '\x1b[A',
  Down: '\x1b[B',
  Right: '\x1b[C',
  Left: '\x1b[D',
  End: '\x1b[F',
  Backspace: '\x7f',
  'Ctrl+C': '\x03',
  'Ctrl+U': '\x15',
};

/** The workbench on a stand-in for a terminal: bytes go in, and what a user would see comes out. */
export function workbenchOnTerminal(path, outDir, { columns = 80, rows = 24, env = {} } = {}) {
  let shown = [];
  let written = '';
  const stdin = Object.assign(new PassThrough(), { isTTY: true, setRawMode() {}, ref() {}, unref() {} });
  const stdout = new Writable({
    write(chunk, _, done) {
      const text = String(chunk);
      written += text;
      if (text.includes('\x1b[2J')) shown = [];
      for (const part of text
        .split('\x1b[')
        .join('\0')
        .split(/\0(?=\d+H)/)
        .slice(1))
        shown[parseInt(part) - 1] = stripVTControlCharacters(`\0${part}`.replaceAll('\0', '\x1b['));
      done();
    },
  });
  Object.assign(stdout, { isTTY: true, columns, rows });
  const closed = openWorkbench(path, outDir, { stdin, stdout, env });
  const screen = () => shown.join('\n');

  const terminal = {
    closed,
    screen,
    rows: () => shown,
    written: () => written,
    async shows(expected) {
      const isShown = () =>
        typeof expected === 'string' ? screen().includes(expected) : expected.test(screen());
      const check = () => {
        if (!isShown()) throw new Error(`The screen never showed ${expected}:\n${screen()}`);
      };
      await vi.waitFor(check, { timeout: 200_000, interval: 20 });
    },
    /** Named keys, or text to type. */
    async press(...keys) {
      for (const key of keys) {
        stdin.write(SEQUENCES[key] ?? key);
        // Esc is told from the start of a sequence by the pause after it.
        for (let turn = 0; turn < 4; turn++) await sleep(key === 'Esc' ? 15 : 2);
      }
    },
    resize(columns, rows) {
      Object.assign(stdout, { columns, rows }).emit('resize');
    },
    /** The status under each of the six stages, without its mark. */
    statuses: () =>
      shown
        .slice(1, 4)
        .join(' ')
        .match(/\b(pending|running|done|out of date|failed)\b/g),
    async quit() {
      await terminal.press('Ctrl+C');
      await closed;
    },
  };
  return terminal;
}
