#!/usr/bin/env node
import { Command } from 'commander';
import { PROGRAM_VERSION } from '../workspace/program.js';
import * as demo from './commands/demo.js';
import * as exportCommand from './commands/export.js';
import * as init from './commands/init.js';
import * as inspect from './commands/inspect.js';
import * as montecarlo from './commands/montecarlo.js';
import * as navigate from './commands/navigate.js';
import * as noise from './commands/noise.js';
import * as run from './commands/run.js';
import * as sensitivity from './commands/sensitivity.js';
import * as simulate from './commands/simulate.js';
import * as workbench from './commands/workbench.js';
import { reportFailure } from './failure.js';
import { plain } from './terminal-text.js';

// A reader that leaves early, as `head` does, is no failure.
for (const stream of [process.stdout, process.stderr])
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') process.exit(1);
  });
process.on('uncaughtException', (error) => process.exit(reportFailure(error)));

const program = new Command('vdmcal')
  .description(
    'Calibrates the dynamic model of a small fixed-wing UAV, so that it can navigate without GNSS.',
  )
  .version(PROGRAM_VERSION)
  .enablePositionalOptions()
  .helpCommand(true)
  .exitOverride()
  // Where memory is plentiful, V8 lets garbage grow to three times what is live, which doubles a run's peak.
  .hook('preAction', async () => (await import('node:v8')).setFlagsFromString('--heap-growing-percent=20'))
  .configureOutput({ outputError: (text, write) => write(plain(text)) })
  .showHelpAfterError('Add --help to see the usage.')
  .addHelpText(
    'after',
    '\nExit status: 0 done; 1 internal failure; 2 bad usage or input; 3 the calibration failed its own checks.',
  );

// Each command loads its work only when it runs, which keeps --help fast.
const commands = [
  workbench,
  demo,
  inspect,
  init,
  run,
  navigate,
  sensitivity,
  exportCommand,
  noise,
  simulate,
  montecarlo,
];
for (const { register } of commands) register(program);

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = reportFailure(error);
}
