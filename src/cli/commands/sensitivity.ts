import { InvalidArgumentError, Option, type Command } from 'commander';
import { ENVELOPE_CHOICES, type SensitivityResult } from '../../sensitivity/result.js';
import type { LogRankingOptions } from '../actions/rank-platform.js';
import { columnsOption } from '../options/columns-option.js';
import { largeErrorsOption } from '../options/large-errors-option.js';
import { outageSpan } from '../options/option-values.js';

function whole(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number of up to nine digits.');
}

type Options = LogRankingOptions & { readonly log?: string; readonly json?: boolean };

async function ranked(path: string, options: Options): Promise<SensitivityResult> {
  if (options.log !== undefined)
    return (await import('../actions/rank-platform.js')).rankOnLog(path, options.log, options);
  const [{ openPlatform }, { rankCoefficients }] = await Promise.all([
    import('../actions/open-platform.js'),
    import('../../sensitivity/rank.js'),
  ]);
  return rankCoefficients((await openPlatform(path)).platform, options);
}

export function register(program: Command): void {
  program
    .command('sensitivity')
    .description('rank the coefficients by their influence on forces, moments and navigation')
    .argument('<PLATFORM.yaml>', 'a platform file')
    .addOption(
      new Option(
        '--envelope <name>',
        'flight conditions; flown where the platform has them, else thesis',
      ).choices(ENVELOPE_CHOICES),
    )
    .option('--samples <N>', 'base samples, rounded up to a power of two (default: 65536)', whole)
    .option('--seed <N>', 'seed of the scrambling and the bootstrap (default: 1)', whole)
    .option('--log <LOG>', 'also rank by how far the track moves in an outage on this flight')
    .option('--outage <START:SECONDS>', 'that outage (default: the last 180 s of flight)', outageSpan)
    .addOption(largeErrorsOption())
    .addOption(columnsOption())
    .option('--json', 'print JSON')
    .action(async (path: string, options: Options, command: Command) => {
      if (options.log === undefined && (options.outage || options.largeErrors || options.columns))
        command.error('error: --outage, --large-errors and --columns need a flight. Give one with --log.');
      const { sensitivityJson, sensitivityText } = await import('../../report/tables/sensitivity-output.js');
      const result = await ranked(path, options);
      console.log(options.json ? JSON.stringify(sensitivityJson(result), null, 2) : sensitivityText(result));
    });
}
