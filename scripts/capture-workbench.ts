// Remakes docs/workbench.svg from a real run of the demo: npx tsx scripts/capture-workbench.ts
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { DEMO_CALIBRATION_PATH, shippedPath } from '../src/files/program.js';
import { runPipeline } from '../src/pipeline/pipeline.js';
import type { Block } from '../src/tui/text/line.js';
import type { Tone } from '../src/tui/text/theme.js';
import { Workbench } from '../src/tui/workbench.js';

const SIZE = { width: 140, height: 42 };
const [CELL_WIDTH, CELL_HEIGHT] = [8, 16];
const GROUND = '#14171f';
const COLOURS: Record<Tone, string> = {
  plain: '#d5d9e2',
  strong: '#ffffff',
  faint: '#7d8496',
  accent: '#56c8d8',
  key: '#56c8d8',
  selected: '#56c8d8',
  cursor: '#d5d9e2',
  good: '#8fd177',
  warning: '#e8c468',
  bad: '#f07178',
  second: '#d08ae8',
};

// Fonts leave gaps between these, or lack them, so they are drawn. Each path starts at the cell's middle.
const LINES: Record<string, string> = {
  '─': 'm-4 0h8',
  '│': 'm0-8v16',
  '╭': 'm0 8v-4q0-4 4-4',
  '╮': 'm0 8v-4q0-4-4-4',
  '╰': 'm0-8v4q0 4 4 4',
  '╯': 'm0-8v4q0 4-4 4',
  '└': 'm0-8v8h4',
  '┤': 'm0-8v16m0-8h-4',
  '┬': 'm-4 0h8m-4 0v5',
};
/** Of the eight dots of a braille cell, from its middle. */
const DOTS = [-6, -2, 2, -6, -2, 2, 6, 6].map((y, bit) => [[3, 4, 5, 7].includes(bit) ? 2 : -2, y]);

function svgOf(frame: Block): string {
  const paths = new Map<string, string>();
  const parts: string[] = [];
  frame.forEach((line, row) => {
    let column = 1;
    for (const piece of line) {
      const { text, tone } = typeof piece === 'string' ? { text: piece, tone: 'plain' as const } : piece;
      const [top, colour] = [(row + 0.5) * CELL_HEIGHT, COLOURS[tone]];
      const add = (style: string, path: string): void =>
        void paths.set(style, (paths.get(style) ?? '') + path);
      const box = (left: number, width: number): string =>
        `<rect x="${left}" y="${top}" width="${width}" height="${CELL_HEIGHT}" fill="${colour}"/>`;
      const isInverse = tone === 'selected' || tone === 'cursor';
      if (isInverse && text) parts.push(box(column * CELL_WIDTH, text.length * CELL_WIDTH));
      const letters: [x: number, letter: string][] = [];
      for (const letter of text) {
        const left = column++ * CELL_WIDTH;
        const [x, y] = [left + CELL_WIDTH / 2, top + CELL_HEIGHT / 2];
        const [bits, eighths] = [letter.charCodeAt(0) - 0x2800, ' ▏▎▍▌▋▊▉█'.indexOf(letter)];
        if (letter in LINES) add(`stroke="${colour}"`, `M${x} ${y}${LINES[letter]}`);
        else if (eighths > 0) parts.push(box(left, eighths));
        else if (bits >= 0 && bits < 256) {
          for (const [right, down] of DOTS.filter((_, bit) => bits & (1 << bit)))
            add(
              `stroke="${colour}" stroke-width="2.6" stroke-linecap="round"`,
              `M${x + right} ${y + down}h0`,
            );
        } else if (letter !== ' ') letters.push([left, letter.replace('&', '&amp;').replace('<', '&lt;')]);
      }
      const weight = tone === 'strong' || tone === 'key' ? ' font-weight="bold"' : '';
      if (letters.length > 0)
        parts.push(
          `<text x="${letters.map(([x]) => x).join(' ')}" y="${top + 12}" fill="${isInverse ? GROUND : colour}"${weight}>` +
            `${letters.map(([, letter]) => letter).join('')}</text>`,
        );
    }
  });
  const [width, height] = [(SIZE.width + 2) * CELL_WIDTH, (SIZE.height + 1) * CELL_HEIGHT];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="13">`,
    '<title>The vdmcal workbench at its outage stage, on the simulated demo flights</title>',
    `<rect width="100%" height="100%" rx="8" fill="${GROUND}"/>`,
    ...[...paths].map(([style, path]) => `<path fill="none" ${style} d="${path}"/>`),
    ...parts,
    '</svg>\n',
  ].join('\n');
}

const outDir = await mkdtemp(join(tmpdir(), 'vdmcal-capture-'));
try {
  await runPipeline({ calibrationPath: DEMO_CALIBRATION_PATH, outDir, through: 'sensitivity' });
  const workbench = new Workbench(outDir);
  workbench.size = SIZE;
  await workbench.openFile(DEMO_CALIBRATION_PATH);
  workbench.press('4');
  await nextTurn();
  await writeFile(shippedPath('docs/workbench.svg'), svgOf(workbench.frame()));
} finally {
  await rm(outDir, { recursive: true });
}
