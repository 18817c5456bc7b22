import type { Command } from 'commander';
import type { SensitivityOptions } from '../../sensitivity/result.js';

export function register(program: Command): void {
  const command = program.command('sensitivity');
  const whole = (text: string): number =>
    /^\d{1,9}$/.test(text)
      ? Number(text)
      : command.error('error: --samples and --seed take a whole number', { exitCode: 2 });
  command
    .description('rank the coefficients by their influence on forces and moments')
    .argument('<PLATFORM.yaml>', 'a platform file')
    .addOption(
      command
        .createOption(
          '--envelope <name>',
          'flight conditions; flown where the platform has them, else thesis',
        )
        .choices(['thesis', 'flown']),
    )
    .option('--samples <N>', 'base samples, rounded up to a power of two (default: 65536)', whole)
    .option('--seed <N>', 'seed of the scrambling and the bootstrap (default: 1)', whole)
    .option('--json', 'print JSON')
    .action(async (path: string, options: SensitivityOptions & { json?: boolean }) => {
      const [{ readPlatform }, { rankCoefficients }, { sensitivityJson, sensitivityText }] =
        await Promise.all([
          import('../../workspace/platform-file.js'),
          import('../../sensitivity/rank.js'),
          import('../../report/sensitivity-output.js'),
        ]);
      const result = rankCoefficients(await readPlatform(path), options);
      console.log(options.json ? JSON.stringify(sensitivityJson(result), null, 2) : sensitivityText(result));
    });
}
