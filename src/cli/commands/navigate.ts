import { InvalidArgumentError, Option, type Command } from 'commander';
import type { Span } from '../../flight/flight.js';
import { AID_NAMES } from '../../navigation/sensors/list.js';
import { FILTERS } from '../../navigation/solution.js';
import type { NavigateCommandOptions } from '../actions/navigate-log.js';
import { columnsOption } from '../options/columns-option.js';
import { listOf, numberPair, outageSpan } from '../options/option-values.js';
import { forceOption } from '../options/force-option.js';

function window(text: string): Span {
  const [startS, endS] = numberPair(text);
  if (endS <= startS) throw new InvalidArgumentError('It must start before it ends.');
  return [startS, endS];
}

export function register(program: Command): void {
  program
    .command('navigate')
    .description('run a filter on a log, with a platform file; writes the track')
    .argument('<PLATFORM.yaml>', 'the aircraft')
    .argument('<LOG>', 'an autopilot log, a CSV table or a folder of them')
    .option('--window <START:END>', "the part of the log, in the log's seconds (default: all of it)", window)
    .option('--outage <START:SECONDS>', 'ignore GNSS for this time', outageSpan)
    .addOption(new Option('--filter <FILTER>', 'which filter').choices(FILTERS).default('vdm'))
    .option('--without <SENSORS>', `leave out any of imu,${AID_NAMES.join()}`, listOf(['imu', ...AID_NAMES]))
    .addOption(columnsOption())
    .requiredOption('--out <TRACK.csv>', 'where to write')
    .addOption(forceOption())
    .action(async (platformPath: string, logPath: string, options: NavigateCommandOptions) =>
      (await import('../actions/navigate-log.js')).navigateLog(platformPath, logPath, options),
    );
}
