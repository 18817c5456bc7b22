#!/usr/bin/env node
import { Command } from 'commander';
import { PROGRAM_VERSION } from '../workspace/program.js';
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
  .configureOutput({ outputError: (text, write) => write(plain(text)) })
  .showHelpAfterError('Add --help to see the usage.')
  .addHelpText(
    'after',
    '\nExit status: 0 done; 1 internal failure; 2 bad usage or input; 3 the calibration failed its own checks.',
  );

// Each command loads its work only when it runs, which keeps --help fast.
for (const name of [
  'workbench',
  'demo',
  'inspect',
  'init',
  'run',
  'navigate',
  'sensitivity',
  'export',
  'noise',
  'simulate',
  'montecarlo',
])
  (
    await import(`./commands/${name}.js`).catch((error) => {
      if (error.code !== 'ERR_MODULE_NOT_FOUND') throw error;
    })
  )?.register(program);

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = reportFailure(error);
}
