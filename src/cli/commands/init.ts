import { type Command } from 'commander';
import { readColumnMap } from '../../files/column-map-file.js';
import { draftCalibration, type DraftRequest } from '../../files/init/draft.js';
import { checkDraftTarget, writeDraft } from '../../files/init/write-draft.js';
import { AIRFRAME_LIMITS } from '../../model/platform.js';
import { plain } from '../../text/terminal-text.js';
import { printFindings } from '../actions/finding-text.js';
import { finiteNumber, numberBetween } from '../options/option-values.js';
import { columnsOption, forceOption } from '../options/shared-options.js';
import { inertia } from '../options/loading-options.js';

interface InitOptions {
  readonly ppk?: readonly string[];
  readonly columns?: string;
  readonly prior?: string;
  readonly mass?: number;
  readonly span?: number;
  readonly area?: number;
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
    prior: options.prior,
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

export function register(program: Command): void {
  program
    .command('init')
    .description('write a calibration file for an aircraft from its logs')
    .argument('<LOG...>', 'autopilot logs or CSV flights; of several, the last is for evaluation')
    .option(
      '--ppk <FILE>',
      'an RTKLIB or Emlid .pos file; repeat it for each log',
      (path, earlier: string[] = []) => [...earlier, path],
    )
    .addOption(columnsOption())
    .option('--prior <PLATFORM.yaml>', 'update this platform; it stands for --mass, --span and --area')
    .option('--mass <KG>', 'the mass as flown', numberBetween(...AIRFRAME_LIMITS.massKg))
    .option('--span <M>', 'the wing span', numberBetween(...AIRFRAME_LIMITS.wingSpanM))
    .option('--area <M2>', 'the wing area', numberBetween(...AIRFRAME_LIMITS.wingAreaM2))
    .option(
      '--chord <M>',
      'the mean chord (default: area over span)',
      numberBetween(...AIRFRAME_LIMITS.meanChordM),
    )
    .option(
      '--propeller <M>',
      "each propeller's diameter, or 0 for a glider (default: a guess)",
      (text) => finiteNumber(text) && numberBetween(...AIRFRAME_LIMITS.propellerDiameterM)(text),
    )
    .option('--inertia <XX,YY,ZZ[,XZ]>', 'in kg·m² (default: a guess)', inertia)
    .requiredOption('--out <CALIBRATION.yaml>', 'where to write')
    .addOption(forceOption())
    .action(initCalibration);
}
