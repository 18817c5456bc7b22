import { InvalidArgumentError, type Command } from 'commander';
import { AIRFRAME_LIMITS } from '../../model/platform.js';
import type { InitOptions } from '../actions/init-calibration.js';
import { columnsOption } from '../options/columns-option.js';
import { forceOption } from '../options/force-option.js';
import { finiteNumber, numberBetween } from '../options/option-values.js';

function inertia(text: string): InitOptions['inertia'] {
  const [xx, yy, zz, xz, extra] = text.split(',').map(finiteNumber);
  if (xx > 0 && yy > 0 && zz > 0 && extra === undefined) return { xx, yy, zz, xz };
  throw new InvalidArgumentError('It must be XX,YY,ZZ or XX,YY,ZZ,XZ, and the first three must be positive.');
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
    .requiredOption('--mass <KG>', 'the mass as flown', numberBetween(...AIRFRAME_LIMITS.massKg))
    .requiredOption('--span <M>', 'the wing span', numberBetween(...AIRFRAME_LIMITS.wingSpanM))
    .requiredOption('--area <M2>', 'the wing area', numberBetween(...AIRFRAME_LIMITS.wingAreaM2))
    .option(
      '--chord <M>',
      'the mean chord (default: area over span)',
      numberBetween(...AIRFRAME_LIMITS.meanChordM),
    )
    .option(
      '--propeller <M>',
      "the propeller's diameter (default: a guess)",
      numberBetween(...AIRFRAME_LIMITS.propellerDiameterM),
    )
    .option('--inertia <XX,YY,ZZ[,XZ]>', 'in kg·m² (default: a guess)', inertia)
    .requiredOption('--out <CALIBRATION.yaml>', 'where to write')
    .addOption(forceOption())
    .action(async (logs: string[], options: InitOptions) =>
      (await import('../actions/init-calibration.js')).initCalibration(logs, options),
    );
}
