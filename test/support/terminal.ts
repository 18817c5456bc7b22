import { PassThrough, Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import xterm from '@xterm/headless';
import { openWorkbench } from '../../src/tui/open.js';

const SEQUENCES = {
  Enter: '\r',
  Esc: '\x1b',
  Tab: '\t',
  Up: '\x1b[A',
  Down: '\x1b[B',
  Right: '\x1b[C',
  Left: '\x1b[D',
  Home: '\x1b[H',
  End: '\x1b[F',
  Backspace: '\x7f',
  'Ctrl+C': '\x03',
  'Ctrl+U': '\x15',
};

/** The workbench on an emulated terminal: bytes go in, and what a user would see comes out. */
export function workbenchOnTerminal(path, outDir, { columns = 80, rows = 24 } = {}) {
  const emulator = new xterm.Terminal({ cols: columns, rows, convertEol: true, allowProposedApi: true });
  let [written, lastWriteMs] = ['', 0];
  const stdin = Object.assign(new PassThrough(), { isTTY: true, setRawMode() {} });
  const stdout = new Writable({
    write(chunk, _, done) {
      written += chunk;
      lastWriteMs = performance.now();
      emulator.write(chunk);
      done();
    },
  });
  Object.assign(stdout, { isTTY: true, columns, rows });
  const closed = openWorkbench(path, outDir, { stdin, stdout });
  const shown = () =>
    Array.from({ length: emulator.rows }, (_, row) =>
      emulator.buffer.active.getLine(row).translateToString(true),
    );
  const screen = () => shown().join('\n');

  const terminal = {
    closed,
    screen,
    emulator,
    rows: shown,
    written: () => written,
    lastWriteMs: () => lastWriteMs,
    async shows(expected) {
      const isShown = () =>
        typeof expected === 'string' ? screen().includes(expected) : expected.test(screen());
      const deadline = performance.now() + 200_000;
      while (!isShown()) {
        if (performance.now() > deadline)
          throw new Error(`The screen never showed ${expected}:\n${screen()}`);
        await sleep(10);
      }
    },
    /** Named keys, or text to type. */
    async press(...keys) {
      for (const key of keys) {
        stdin.write(SEQUENCES[key] ?? key);
        await sleep(2);
      }
    },
    /** Presses a key that changes the screen, and waits until it has. */
    async turn(key) {
      const before = screen();
      await terminal.press(key);
      await terminal.shows({ test: (now) => now !== before });
      await new Promise((parsed) => emulator.write('', parsed));
    },
    resize(columns, rows) {
      emulator.resize(columns, rows);
      Object.assign(stdout, { columns, rows }).emit('resize');
    },
    /** The status under each of the six stages, without its mark. */
    statuses: () =>
      shown()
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
