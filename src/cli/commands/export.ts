import { Option, type Command } from 'commander';
import type { ExportOptions } from '../actions/export-platform.js';
import { forceOption } from '../options/force-option.js';

export function register(program: Command): void {
  program
    .command('export')
    .description('write a platform as a JSBSim aircraft, or as parameters for an autopilot')
    .argument('<PLATFORM.yaml>')
    .addOption(
      new Option('--format <FORMAT>', 'what to write')
        .choices(['jsbsim', 'px4', 'ardupilot'])
        .makeOptionMandatory(),
    )
    .option(
      '--firmware <VERSION>',
      "name the parameters for this version, such as 4.5 (default: the log's, else the newest)",
    )
    .requiredOption('--out <FILE>', 'where to write')
    .addOption(forceOption())
    .action(async (path: string, options: ExportOptions) =>
      (await import('../actions/export-platform.js')).exportPlatform(path, options),
    );
}
