import type { Command } from 'commander';
import { claimTerminal } from '../actions/terminal.js';
import { forceOption } from '../options/shared-options.js';

export function register(program: Command): void {
  program
    .usage('[CALIBRATION.yaml] [--out DIR] | COMMAND ...')
    .argument('[CALIBRATION.yaml]', 'open the workbench; without a terminal, run it or the demo')
    .option('--out <DIR>', 'where to write (default: vdmcal-out/NAME)')
    .addOption(forceOption())
    .allowExcessArguments()
    .hook('preSubcommand', () => {
      for (const name of Object.keys(program.opts()))
        program.error(`error: --${name} goes after the command.`);
    })
    .action(async (path: string | undefined, { out, force }: { out?: string; force?: boolean }) => {
      const { existsSync } = await import('node:fs');
      if (path !== undefined && /^[\w-]+$/.test(path) && !existsSync(path)) {
        const { nearest } = await import('../../errors/nearest.js');
        const guess = nearest(
          path,
          program.commands.map((command) => command.name()),
        );
        program.error(
          `error: ${path} is neither a command nor a file.${guess ? ` Did you mean ${guess}?` : ''}`,
        );
      }
      if (program.args.length > 1) program.error('error: the workbench opens one calibration file.');
      if (claimTerminal()) return (await import('../../tui/open.js')).openWorkbench(path, out);

      process.stderr.write(
        `There is no terminal for the workbench: running ${path ? 'the calibration' : 'the demo'} instead.\n`,
      );
      const { runCalibration } = await import('../actions/run-calibration.js');
      const { DEMO_CALIBRATION_PATH } = await import('../../files/program.js');
      return runCalibration(path ?? DEMO_CALIBRATION_PATH, { out, force });
    });
}
