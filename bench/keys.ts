// `npx tsx bench/keys.ts COLUMNS ROWS`: the time from a key to the last byte of its effect, on every page of the demo.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { max, median, range } from 'd3-array';
import { DEMO_CALIBRATION_PATH, shippedPath } from '../src/files/program.js';
import { outputOf } from './measure.js';

const STAGES = ['1', '2', '3', '4', '5', '6'];
/** No stage has more. */
const PAGES = 8;
const QUIET_MS = 300;

// As the command does, before React loads.
process.env.NODE_ENV = 'production';
const { workbenchOnTerminal } = await import('../test/support/terminal.js');

const [columns = 160, rows = 48] = process.argv.slice(2).map(Number);
const outDir = await mkdtemp(join(tmpdir(), 'vdmcal-keys-'));
try {
  // Elsewhere, as the workbench also keeps the calibration's garbage off the thread that draws.
  outputOf(process.execPath, [...process.execArgv, shippedPath('src/cli/main.ts'), 'demo', '--out', outDir]);
  const terminal = workbenchOnTerminal(DEMO_CALIBRATION_PATH, outDir, { columns, rows });
  await terminal.shows('Exported');
  await sleep(QUIET_MS);
  const keys = STAGES.flatMap((stage) => [stage, ...range(PAGES).map(() => 'Tab')]);
  for (const round of ['First', 'Second']) {
    const delaysMs: number[] = [];
    for (const key of keys) {
      const pressedMs = performance.now();
      await terminal.press(key);
      await sleep(QUIET_MS);
      if (terminal.lastWriteMs() > pressedMs) delaysMs.push(terminal.lastWriteMs() - pressedMs);
    }
    const [usual, most] = [median(delaysMs), max(delaysMs)].map((ms) => ms?.toFixed(0));
    console.log(`${round} round of ${delaysMs.length} keys: median ${usual} ms, at most ${most} ms`);
  }
  await terminal.quit();
} finally {
  await rm(outDir, { recursive: true });
}
