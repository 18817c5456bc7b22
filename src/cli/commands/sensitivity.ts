import { InvalidArgumentError, Option, type Command } from 'commander';
import { ENVELOPE_CHOICES, type SensitivityOptions } from '../../sensitivity/result.js';

function whole(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number of up to nine digits.');
}

export function register(program: Command): void {
  program
    .command('sensitivity')
    .description('rank the coefficients by their influence on forces and moments')
    .argument('<PLATFORM.yaml>', 'a platform file')
    .addOption(
      new Option(
        '--envelope <name>',
        'flight conditions; flown where the platform has them, else thesis',
      ).choices(ENVELOPE_CHOICES),
    )
    .option('--samples <N>', 'base samples, rounded up to a power of two (default: 65536)', whole)
    .option('--seed <N>', 'seed of the scrambling and the bootstrap (default: 1)', whole)
    .option('--json', 'print JSON')
    .action(async (path: string, options: SensitivityOptions & { json?: boolean }) => {
      const [{ readPlatform }, { rankCoefficients }, { sensitivityJson, sensitivityText }] =
        await Promise.all([
          import('../../files/platform-file.js'),
          import('../../sensitivity/rank.js'),
          import('../../report/tables/sensitivity-output.js'),
        ]);
      const result = rankCoefficients(await readPlatform(path), options);
      console.log(options.json ? JSON.stringify(sensitivityJson(result), null, 2) : sensitivityText(result));
    });
}
