// Remakes the manual's pictures of the workbench from a real run of the demo: npx tsx scripts/capture-workbench.ts
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { IBufferCell, Terminal } from '@xterm/headless';
import { DEMO_CALIBRATION_PATH, shippedPath } from '../src/files/program.js';
import { runPipeline } from '../src/pipeline/pipeline.js';
import { workbenchOnTerminal } from '../test/support/terminal.js';

const SIZE = { columns: 140, rows: 42 };
const PICTURES = [
  ['3', 'workbench-parameters.svg', 'the coefficients'],
  ['4', 'workbench-outage.svg', 'the outage'],
  ['5', 'workbench-sensitivity.svg', 'the ranking'],
  ['6', 'workbench.svg', 'the verdict'],
];
const [CELL_WIDTH, CELL_HEIGHT] = [8, 16];
const GROUND = '#14171f';
/** By the terminal's colour number. */
const PALETTE = [GROUND, '#f07178', '#8fd177', '#e8c468', '#7aa2f7', '#d08ae8', '#56c8d8'];

const colourOf = (cell: IBufferCell): string =>
  PALETTE[cell.getFgColor()] ?? (cell.isDim() ? '#7d8496' : cell.isBold() ? '#ffffff' : '#d5d9e2');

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

function svgOf({ buffer }: Terminal, subject: string): string {
  const paths = new Map<string, string>();
  const add = (style: string, path: string): void => void paths.set(style, (paths.get(style) ?? '') + path);
  const texts: string[] = [];
  for (let row = 0; row < SIZE.rows; row++) {
    const top = (row + 0.5) * CELL_HEIGHT;
    const letters = new Map<string, [x: number, letter: string][]>();
    for (let column = 0; column < SIZE.columns; column++) {
      const cell = buffer.active.getLine(row)?.getCell(column) as IBufferCell;
      const [letter, colour, left] = [cell.getChars() || ' ', colourOf(cell), (column + 1) * CELL_WIDTH];
      const [x, y] = [left + CELL_WIDTH / 2, top + CELL_HEIGHT / 2];
      const bits = letter.charCodeAt(0) - 0x2800;
      const filled = cell.isInverse() ? CELL_WIDTH : ' ▏▎▍▌▋▊▉█'.indexOf(letter);
      if (filled > 0) add(`fill="${colour}"`, `M${left} ${top}h${filled}v${CELL_HEIGHT}h-${filled}z`);
      if (letter in LINES) add(`fill="none" stroke="${colour}"`, `M${x} ${y}${LINES[letter]}`);
      else if (bits >= 0 && bits < 256) {
        for (const [right, down] of DOTS.filter((_, bit) => bits & (1 << bit)))
          add(`stroke="${colour}" stroke-width="2.6" stroke-linecap="round"`, `M${x + right} ${y + down}h0`);
      } else if (!' ▏▎▍▌▋▊▉█'.includes(letter)) {
        const style = `fill="${cell.isInverse() ? GROUND : colour}"${cell.isBold() ? ' font-weight="bold"' : ''}`;
        letters.set(style, [
          ...(letters.get(style) ?? []),
          [left, letter.replace('&', '&amp;').replace('<', '&lt;')],
        ]);
      }
    }
    for (const [style, all] of letters)
      texts.push(
        `<text x="${all.map(([x]) => x).join(' ')}" y="${top + 12}" ${style}>${all.map(([, letter]) => letter).join('')}</text>`,
      );
  }
  const [width, height] = [(SIZE.columns + 1) * CELL_WIDTH, SIZE.rows * CELL_HEIGHT];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="13">`,
    `<title>The vdmcal workbench showing ${subject}, on the simulated demo flights</title>`,
    `<rect width="100%" height="100%" rx="8" fill="${GROUND}"/>`,
    ...[...paths].map(([style, path]) => `<path ${style} d="${path}"/>`),
    ...texts,
    '</svg>\n',
  ].join('\n');
}

const outDir = await mkdtemp(join(tmpdir(), 'vdmcal-capture-'));
try {
  await runPipeline({ calibrationPath: DEMO_CALIBRATION_PATH, outDir, through: 'sensitivity' });
  const terminal = workbenchOnTerminal(DEMO_CALIBRATION_PATH, outDir, SIZE);
  await terminal.shows('Next: Enter to go on to stage 6');
  for (const [key, name, subject] of PICTURES) {
    await terminal.turn(key);
    await writeFile(shippedPath(`docs/${name}`), svgOf(terminal.emulator, subject));
  }
  await terminal.quit();
} finally {
  await rm(outDir, { recursive: true });
}
