#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { PROGRAM_VERSION } from '../files/program.js';
import { plain } from '../text/terminal-text.js';
import { COMMAND_SUMMARIES } from './command-list.js';
import * as workbench from './commands/workbench.js';

// A reader that leaves early, as `head` does, is no failure.
for (const stream of [process.stdout, process.stderr])
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') process.exit(1);
  });

const statusOf = async (error: unknown): Promise<number> =>
  (await import('./failure.js')).reportFailure(error);
process.on('uncaughtException', async (error) => process.exit(await statusOf(error)));

const program = new Command('vdmcal')
  .description(
    'Calibrates the dynamic model of a small fixed-wing UAV, so that it can navigate without GNSS.',
  )
  .version(PROGRAM_VERSION)
  .enablePositionalOptions()
  .helpCommand('help [COMMAND]', "show a command's arguments and options")
  .exitOverride()
  // Where memory is plentiful, V8 lets garbage grow to three times what is live, which doubles a run's peak.
  .hook('preAction', async () => (await import('node:v8')).setFlagsFromString('--heap-growing-percent=20'))
  .configureOutput({ outputError: (text, write) => write(plain(text)) })
  .showHelpAfterError('Add --help to see the usage.')
  .addHelpText('after', '\nExit status: 0 done; 1 internal failure; 2 bad usage or input; 3 checks failed.');

workbench.register(program);
// Loading modules is most of the time that --help takes, so a command that is not named is only listed.
for (const [name, summary] of Object.entries(COMMAND_SUMMARIES)) {
  if (process.argv.includes(name, 2)) (await import(`./commands/${name}.js`)).register(program);
  else program.command(name);
  program.commands.at(-1)?.summary(summary);
}

try {
  await program.parseAsync();
} catch (error) {
  // Commander throws after printing the help, too.
  if (!(error instanceof CommanderError && error.exitCode === 0)) process.exitCode = await statusOf(error);
}
