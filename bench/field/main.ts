// `npm run field -- [NAME...]`: every case of ../shared/data through the public commands. See docs/results.md.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { shippedPath } from '../../src/files/program.js';
import { usableCores } from '../../src/pipeline/threads/cores.js';
import { sharedData } from '../../test/support/shared-data.js';
import { FieldSession } from './session.js';
import { pickCases, runCase, type FieldRow } from './suite.js';

const HEADINGS = [
  'Case',
  'Verdict',
  'Right verdict',
  'As it should be',
  'Within 3σ, median error and σ',
  'Outage, m',
  'Time',
];

function table(rows: readonly FieldRow[]): string {
  const cells = rows.map((row) => [
    row.name,
    row.verdict,
    row.rightVerdict,
    row.misses.length === 0 ? 'yes' : 'NO',
    row.coefficients ?? '',
    row.outage ?? '',
    `${row.tookS.toFixed(0)} s`,
  ]);
  const widths = HEADINGS.map((heading, i) => Math.max(heading.length, ...cells.map((row) => row[i].length)));
  return [HEADINGS, widths.map((width) => '-'.repeat(width)), ...cells]
    .map((row) => `| ${row.map((cell, i) => cell.padEnd(widths[i])).join(' | ')} |`)
    .join('\n');
}

async function main(): Promise<number> {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      list: { type: 'boolean' },
      out: { type: 'string', default: 'out/field' },
      program: { type: 'string', default: shippedPath('dist/cli/main.js') },
    },
  });
  const cases = pickCases(positionals);
  if (values.list) {
    console.log(cases.map(({ name }) => name).join('\n'));
    return 0;
  }
  if (!existsSync(sharedData())) throw new Error('The suite needs the reference data in ../shared/data.');

  const outDir = resolve(values.out);
  mkdirSync(outDir, { recursive: true });
  const session = new FieldSession([process.execPath, values.program], outDir);
  const rows: FieldRow[] = [];
  const queue = cases.entries();
  async function work(): Promise<void> {
    for (const [index, each] of queue) {
      const row = await runCase(session, each);
      rows[index] = row;
      writeFileSync(join(outDir, `${row.name.replaceAll('/', '.')}.txt`), row.output);
      console.error(
        [row.name, row.verdict, row.coefficients, row.outage, ...row.misses].filter(Boolean).join('; '),
      );
    }
  }
  await Promise.all(Array.from({ length: usableCores() }, work));

  const wrong = rows.filter(({ misses }) => misses.length > 0);
  console.log(
    `${table(rows)}\n\n${rows.length - wrong.length} of ${rows.length} cases are as they should be.`,
  );
  for (const { name, misses } of wrong) console.log(`- ${name}: ${misses.join('; ')}`);
  return wrong.length === 0 ? 0 : 1;
}

process.exitCode = await main().catch((error: Error) => {
  console.error(error.message);
  return 2;
});
