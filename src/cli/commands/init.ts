import { InvalidArgumentError, type Command } from 'commander';
import type { InitOptions } from '../init-calibration.js';
import { finiteNumber, numberBetween } from '../option-values.js';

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
    .requiredOption('--mass <KG>', 'the mass as flown', numberBetween(0.01, 500))
    .requiredOption('--span <M>', 'the wing span', numberBetween(0.1, 30))
    .requiredOption('--area <M2>', 'the wing area', numberBetween(0.005, 50))
    .option('--chord <M>', 'the mean chord (default: area over span)', numberBetween(0.02, 5))
    .option('--propeller <M>', "the propeller's diameter (default: a guess)", numberBetween(0.02, 3))
    .option('--inertia <XX,YY,ZZ[,XZ]>', 'in kg·m² (default: a guess)', inertia)
    .requiredOption('--out <CALIBRATION.yaml>', 'where to write')
    .option('--force', 'replace that file if it exists')
    .action(async (logs: string[], options: InitOptions) =>
      (await import('../init-calibration.js')).initCalibration(logs, options),
    );
}
