import { Option, type Command } from 'commander';
import type { NoiseOptions } from '../actions/noise-run.js';
import { columnsOption } from '../options/columns-option.js';
import { forceOption } from '../options/force-option.js';

export function register(program: Command): void {
  program
    .command('noise')
    .description('fit a noise model to a recording of an IMU at rest')
    .argument('<IMU.csv>', "a table like a flight's imu.csv, which may be gzipped")
    .addOption(
      new Option(
        '--markov <N>',
        'Gauss-Markov processes on each axis (default: as the data support)',
      ).choices(['0', '1', '2', '3']),
    )
    .addOption(columnsOption())
    .option('--out <FILE.html>', 'also write a page with the charts')
    .option('--json', 'print JSON')
    .addOption(forceOption())
    .action(async (path: string, options: NoiseOptions) =>
      (await import('../actions/noise-run.js')).runNoise(path, options),
    );
}
