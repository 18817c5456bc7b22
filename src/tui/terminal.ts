import { constants } from 'node:os';
import { Writable } from 'node:stream';

// Alternate screen, hidden cursor, and no wrapping, so that a row can never push the others up.
const ENTER = '\x1b[?1049h\x1b[?25l\x1b[?7l';
const LEAVE = '\x1b[0m\x1b[?7h\x1b[?25h\x1b[?1049l';
const BEGIN_FRAME = '\x1b[?2026h';
const END_FRAME = '\x1b[?2026l';
const FATAL_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;

const exitOn = (signal: (typeof FATAL_SIGNALS)[number]): never =>
  process.exit(128 + constants.signals[signal]);

/**
 * The whole window, as a stream that takes one frame a write and repaints the rows that differ.
 * Left to itself, Ink clears the screen and the scrollback for every frame that fills the window.
 */
export class Screen extends Writable {
  private shown: readonly string[] = [];
  private isOpen = false;

  constructor(private readonly output: NodeJS.WriteStream) {
    super({ decodeStrings: false });
  }

  get columns(): number {
    return this.output.columns || 80;
  }

  get rows(): number {
    return this.output.rows || 24;
  }

  open(): void {
    this.isOpen = true;
    this.output.write(ENTER);
    this.output.on('resize', this.onResize);
    // The second comes before a crash is printed, which would otherwise vanish with the alternate screen.
    process.on('exit', this.close).on('uncaughtExceptionMonitor', this.close);
    for (const signal of FATAL_SIGNALS) process.on(signal, exitOn);
  }

  readonly close = (): void => {
    if (!this.isOpen) return;
    this.isOpen = false;
    this.output.off('resize', this.onResize);
    process.off('exit', this.close).off('uncaughtExceptionMonitor', this.close);
    for (const signal of FATAL_SIGNALS) process.off(signal, exitOn);
    this.output.write(LEAVE);
  };

  private readonly onResize = (): void => {
    this.shown = [];
    this.output.write('\x1b[2J');
    this.emit('resize');
  };

  override _write(frame: string, _encoding: string, done: () => void): void {
    // Ink also writes empty strings and cursor codes, which hold no frame.
    if (this.isOpen && frame.includes('\n')) {
      const rows = frame.split('\n').slice(0, this.rows);
      const changes = rows.map((row, index) =>
        row === this.shown[index] ? '' : `\x1b[${index + 1}H\x1b[2K${row}`,
      );
      this.shown = rows;
      if (changes.some(Boolean)) this.output.write(BEGIN_FRAME + changes.join('') + END_FRAME);
    }
    done();
  }
}
