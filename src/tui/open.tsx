import { constants } from 'node:os';
import { join } from 'node:path';
import chalk from 'chalk';
import { render } from 'ink';
import { EXIT } from '../errors/exit-status.js';
import { InputError } from '../errors/input-error.js';
import { OUTPUT_FILES } from '../pipeline/outputs.js';
import { plain } from '../text/terminal-text.js';
import { fellShort } from '../review/result.js';
import { App } from './app.js';
import { shortPath } from './base/format.js';
import { pacedKeyboard } from './base/keyboard.js';
import { ENTER_SCREEN, HOME, LEAVE_SCREEN } from './base/screen.js';
import { isDone, type Session } from './state/session.js';
import { openSession } from './state/snapshot.js';

/** The second comes before a crash is printed, which would otherwise vanish with the alternate screen. */
const ENDINGS = ['exit', 'uncaughtExceptionMonitor'];
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;
const exitOn = (signal: NodeJS.Signals): never => process.exit(128 + constants.signals[signal]);

/** What stays on the terminal once the alternate screen has gone. */
function farewell({ outDir, workingFile, snapshot }: Session): string[] {
  const { stages, results } = snapshot.state;
  const edits = workingFile.isCopy ? [`Your edits are in ${shortPath(workingFile.path)}.`] : [];
  const exported = Object.values(OUTPUT_FILES).map((name) => `  ${shortPath(join(outDir, name))}`);
  if (stages.export.status === 'done') return [...edits, `${results.review?.verdict} Exported:`, ...exported];
  if (stages.references.status === 'pending') return edits;
  return [...edits, `The finished stages are saved in ${shortPath(outDir)}. Open the file again to go on.`];
}

/** Shows the workbench until the user quits. Without a file, it starts by offering some. */
export async function openWorkbench(
  calibrationPath?: string,
  outDir?: string,
  { stdin, stdout }: Pick<NodeJS.Process, 'stdin' | 'stdout'> = process,
): Promise<void> {
  if (!stdin.isTTY || !stdout.isTTY)
    throw new InputError(
      'the workbench needs a terminal',
      'Without one, use `vdmcal run CALIBRATION.yaml` or `vdmcal demo`.',
    );
  const first = calibrationPath === undefined ? undefined : await openSession(calibrationPath, outDir);
  // Even without colours, the selection needs inversion.
  chalk.level ||= 1;
  const keyboard = pacedKeyboard(stdin);
  stdout.write(ENTER_SCREEN);
  const ink = render(<App first={first} outDir={outDir} keyboard={keyboard} />, {
    stdin: keyboard.stdin,
    stdout,
    incrementalRendering: true,
    maxFps: 0,
    onRender() {
      // A chart is drawn once its box has been measured. Both frames go out together, so that no empty one shows.
      stdout.cork();
      setTimeout(() => stdout.uncork());
      // Ink 6.8 starts each incremental frame one row too low, unless the cursor is already at the top.
      stdout.write(HOME);
    },
    exitOnCtrlC: false,
    patchConsole: false,
  });
  const leave = (): void => {
    for (const event of ENDINGS) process.off(event, leave);
    for (const signal of SIGNALS) process.off(signal, exitOn);
    ink.unmount();
    stdout.write(LEAVE_SCREEN);
    while (stdout.writableCorked > 0) stdout.uncork();
  };
  for (const event of ENDINGS) process.on(event, leave);
  for (const signal of SIGNALS) process.on(signal, exitOn);
  const session = (await ink.waitUntilExit().finally(leave)) as Session | undefined;
  if (!session) return;
  for (const line of farewell(session)) stdout.write(`${plain(line)}\n`);
  if (isDone(session, 'export') && fellShort(session.snapshot.state.results))
    process.exitCode = EXIT.failedChecks;
}
