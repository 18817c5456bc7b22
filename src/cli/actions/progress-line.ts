import { plain } from '../../text/terminal-text.js';

const REDRAW_MS = 100;

/** Progress on standard error: one line that is redrawn on a terminal, and nothing but whole lines elsewhere. */
export class ProgressLine {
  private drawnMs = -Infinity;
  private readonly redraws = process.stderr.isTTY && process.env.TERM !== 'dumb';

  show(text: string): void {
    if (!this.redraws || performance.now() - this.drawnMs < REDRAW_MS) return;
    this.drawnMs = performance.now();
    process.stderr.write(
      `\r${plain(text)
        .replace(/\s/g, ' ')
        .slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`,
    );
  }

  clear(): void {
    if (this.drawnMs > -Infinity) process.stderr.write('\r\x1b[K');
    this.drawnMs = -Infinity;
  }

  /** A line that stays. */
  print(text: string): void {
    this.clear();
    process.stderr.write(`${plain(text)}\n`);
  }
}
