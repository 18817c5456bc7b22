import type { Command } from 'commander';
import type { InspectOptions } from '../actions/inspect-log.js';
import { columnsOption } from '../options/columns-option.js';

export function register(program: Command): void {
  program
    .command('inspect')
    .description('say what a log holds, and whether it is fit to calibrate on')
    .argument('<LOG>', 'an autopilot log, an RTKLIB .pos, a CSV table or a folder of them')
    .addOption(columnsOption())
    .option('--json', 'print the result as JSON')
    .action(async (path: string, options: InspectOptions) =>
      (await import('../actions/inspect-log.js')).printInspection(path, options),
    );
}
