import { join } from 'node:path';
import { render } from 'ink';
import { createElement } from 'react';
import { EXIT } from '../errors/exit-status.js';
import { InputError } from '../errors/input-error.js';
import { OUTPUT_FILES } from '../pipeline/outputs.js';
import { plain } from '../text/terminal-text.js';
import { App } from './app.js';
import type { Session } from './state/session.js';
import { Screen } from './terminal.js';
import { shortPath } from './text/format.js';
import { Workbench } from './workbench.js';

interface Terminal {
  readonly stdin: NodeJS.ReadStream;
  readonly stdout: NodeJS.WriteStream;
  readonly env: NodeJS.ProcessEnv;
}

/** What stays on the terminal once the alternate screen has gone. */
function farewell({ outDir, workingFile, snapshot }: Session): string[] {
  const { stages, results } = snapshot.state;
  const exported = Object.values(OUTPUT_FILES).map((name) => `  ${shortPath(join(outDir, name))}`);
  return [
    ...(workingFile.isCopy ? [`Your edits are in ${shortPath(workingFile.path)}.`] : []),
    ...(stages.export.status === 'done' ? [`${results.review?.verdict} Exported:`, ...exported] : []),
    ...(stages.export.status !== 'done' && stages.references.status !== 'pending'
      ? [`The finished stages are saved in ${shortPath(outDir)}. Open the file again to go on.`]
      : []),
  ];
}

/** Shows the workbench until the user quits. Without a file, it starts by offering some. */
export async function openWorkbench(
  calibrationPath?: string,
  outDir?: string,
  { stdin, stdout, env }: Terminal = process,
): Promise<void> {
  if (!stdin.isTTY || !stdout.isTTY || env.TERM === 'dumb')
    throw new InputError(
      'the workbench needs a terminal',
      'Without one, use `vdmcal run CALIBRATION.yaml` or `vdmcal demo`.',
    );
  const workbench = new Workbench(outDir);
  if (calibrationPath !== undefined) await workbench.openFile(calibrationPath);

  const screen = new Screen(stdout);
  screen.open();
  try {
    await render(createElement(App, { workbench, colour: !env.NO_COLOR }), {
      stdin,
      stdout: screen as NodeJS.WritableStream as NodeJS.WriteStream,
      // Makes Ink hand over each frame whole, which is what the screen takes.
      debug: true,
      exitOnCtrlC: false,
      patchConsole: false,
    }).waitUntilExit();
  } finally {
    workbench.session?.cancel();
    screen.close();
  }
  const { session } = workbench;
  if (!session) return;
  for (const line of farewell(session)) stdout.write(`${plain(line)}\n`);
  if (session.isDone('export') && !session.snapshot.state.results.review?.passed)
    process.exitCode = EXIT.failedChecks;
}
