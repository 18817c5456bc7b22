import { lstat, realpath } from 'node:fs/promises';
import { dirname } from 'node:path';
import { InputError } from '../../errors/input-error.js';
import { readColumnMap } from '../../files/column-map-file.js';
import { writeAtomically } from '../../files/disk/atomic-write.js';
import { placeSchema } from '../../files/format/json-schema.js';
import { draftCalibration, type DraftRequest } from '../../files/init/draft.js';
import { filesOfLog } from '../../files/read-log.js';
import { plain } from '../../text/terminal-text.js';
import { printFindings } from './finding-text.js';

export interface InitOptions {
  readonly ppk?: readonly string[];
  readonly columns?: string;
  readonly mass: number;
  readonly span: number;
  readonly area: number;
  readonly chord?: number;
  readonly propeller?: number;
  readonly inertia?: DraftRequest['inertiaKgm2'];
  readonly out: string;
  readonly force?: boolean;
}

async function refuseOverwriting(
  logs: readonly string[],
  { out, force, ppk = [], columns }: InitOptions,
  map: DraftRequest['columns'],
): Promise<void> {
  if (!(await lstat(out).catch(() => undefined))) return;
  const inputs = [
    ...(await Promise.all(logs.map((log) => filesOfLog(log, map)))).flat(),
    ...ppk,
    ...(columns ? [columns] : []),
  ];
  const [target, ...sources] = await Promise.all(
    [out, ...inputs].map((path) => realpath(path).catch(() => path)),
  );
  if (sources.includes(target))
    throw new InputError('this is one of the logs', 'Choose another --out.', { file: out });
  if (!force)
    throw new InputError('the file exists', 'Choose another --out, or add --force to replace it.', {
      file: out,
    });
}

export async function initCalibration(logs: readonly string[], options: InitOptions): Promise<void> {
  const { ppk, mass, span, area, chord, propeller, inertia, out } = options;
  const columns = await readColumnMap(options.columns);
  await refuseOverwriting(logs, options, columns);
  const { text, findings } = await draftCalibration({
    logs,
    ppk,
    columns,
    massKg: mass,
    spanM: span,
    areaM2: area,
    chordM: chord,
    propellerM: propeller,
    inertiaKgm2: inertia,
    outPath: out,
  });
  await writeAtomically(out, text);
  await placeSchema('calibration', dirname(out));
  printFindings(findings);
  process.stdout.write(
    plain(`Wrote ${out}. Next: vdmcal run ${/^[\w./\\:-]+$/.test(out) ? out : `"${out}"`}\n`),
  );
}
