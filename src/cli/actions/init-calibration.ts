import { readColumnMap } from '../../files/column-map-file.js';
import { draftCalibration, type DraftRequest } from '../../files/init/draft.js';
import { checkDraftTarget, writeDraft } from '../../files/init/write-draft.js';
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

export async function initCalibration(logs: readonly string[], options: InitOptions): Promise<void> {
  const { ppk, mass, span, area, chord, propeller, inertia, out, force } = options;
  const request: DraftRequest = {
    logs,
    ppk,
    columns: await readColumnMap(options.columns),
    massKg: mass,
    spanM: span,
    areaM2: area,
    chordM: chord,
    propellerM: propeller,
    inertiaKgm2: inertia,
    outPath: out,
  };
  const consent = { inputs: [options.columns], force };
  await checkDraftTarget(request, consent);
  const { text, findings } = await draftCalibration(request);
  printFindings([...findings, ...(await writeDraft(request, text, consent))]);
  process.stdout.write(
    plain(`Wrote ${out}. Next: vdmcal run ${/^[\w./\\:-]+$/.test(out) ? out : `"${out}"`}\n`),
  );
}
