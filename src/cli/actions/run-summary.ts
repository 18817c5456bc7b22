import { join } from 'node:path';
import { OUTPUT_FILES } from '../../pipeline/outputs.js';
import { leadBlocks, rowsOf, rowsTaken } from '../../report/tables/lead-text.js';
import { leadOf } from '../../review/lead.js';
import type { Outcome } from '../../review/result.js';
import { plain } from '../../text/terminal-text.js';
import { listed } from '../../text/wording.js';
import { simulatedText } from './finding-text.js';

/** Of the smallest usual terminal, less the row of the shell's prompt. */
const SCREEN = { columns: 80, rows: 23 };

const shellWord = (text: string): string =>
  /^[\w./:\\-]+$/.test(text)
    ? text
    : process.platform === 'win32'
      ? `"${text}"`
      : `'${text.replaceAll("'", "'\\''")}'`;

/** What `run` prints at its end, in one screen. Paths stay whole for copying, and in a file or a pipe so do sentences. */
export function runSummary(
  outcome: Outcome,
  outDir: string,
  { isTTY, columns }: Pick<NodeJS.WriteStream, 'isTTY' | 'columns'>,
): string {
  const lead = leadOf(outcome);
  const width = Math.max(20, Math.min(columns || Infinity, SCREEN.columns) - 1);
  const verdict = `${outcome.parameters.platform.name}: ${lead.verdict}${simulatedText(outcome.provenance)}`;
  const [aircraft, drift, next] = leadBlocks(lead, width);
  const blocks = [
    isTTY ? rowsOf(verdict, width) : [verdict],
    aircraft,
    drift,
    isTTY ? next : [next.join(' ')],
    [
      `Wrote ${listed(Object.values(OUTPUT_FILES))} in ${outDir}`,
      'The report explains more, and its Findings list all data dropped or corrected.',
      `More on the aircraft: vdmcal analyse ${shellWord(join(outDir, OUTPUT_FILES.platform))}`,
    ],
  ];
  const isSpaced = rowsTaken(blocks, SCREEN.columns) + blocks.length - 1 <= SCREEN.rows;
  return plain(`${blocks.map((rows) => rows.join('\n')).join(isSpaced ? '\n\n' : '\n')}\n`);
}
