import type { Command } from 'commander';
import { DEMO_CALIBRATION_PATH } from '../../files/program.js';
import type { RunOptions } from '../actions/run-calibration.js';
import { forceOption } from '../options/shared-options.js';

export function register(program: Command): void {
  program
    .command('demo')
    .description('run the whole calibration on built-in simulated flights')
    .option('--out <DIR>', 'where to write (default: vdmcal-out/demo)')
    .addOption(forceOption())
    .action(async (options: RunOptions) =>
      (await import('../actions/run-calibration.js')).runCalibration(DEMO_CALIBRATION_PATH, options),
    );
}
