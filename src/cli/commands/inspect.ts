import type { Command } from 'commander';

export function register(program: Command): void {
  program
    .command('inspect')
    .description('say what a log holds, and whether it is fit to calibrate on')
    .argument('<LOG>', 'an autopilot log, an RTKLIB .pos, a CSV table or a folder of them')
    .option('--json', 'print the result as JSON')
    .action(async (path: string, { json = false }: { json?: boolean }) =>
      (await import('../actions/inspect-log.js')).printInspection(path, json),
    );
}
