import type { Command } from 'commander';
import type { RunOptions } from '../actions/run-calibration.js';
import { finiteNumber } from '../options/option-values.js';
import { forceOption, largeErrorsOption } from '../options/shared-options.js';

export function register(program: Command): void {
  program
    .command('run')
    .description('calibrate, test and rank; writes platform.yaml, result.json and report.html')
    .argument('<CALIBRATION.yaml>', 'the airframe and its flights')
    .option('--out <DIR>', 'where to write (default: vdmcal-out/NAME)')
    .option('--quick', 'stop at a preliminary platform, tested in one outage')
    .addOption(largeErrorsOption().conflicts('quick'))
    .option('--json', 'print result.json instead of the summary')
    .option(
      '--outage-duration <SECONDS>',
      "length of the GNSS outage (default: the file's, or 180)",
      finiteNumber,
    )
    .option(
      '--outage-before-end <SECONDS>',
      "from the outage's end to the flight's (default: the file's, or clear of gaps and the landing)",
      finiteNumber,
    )
    .addOption(forceOption())
    .action(async (path: string, options: RunOptions) =>
      (await import('../actions/run-calibration.js')).runCalibration(path, options),
    );
}
