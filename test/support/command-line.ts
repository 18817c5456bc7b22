import { spawn } from 'node:child_process';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { shippedPath } from '../../src/files/program.js';

/** Node with a loader for the sources, so that no test depends on a build, or races on one. */
export const NODE_FROM_SOURCE = [
  process.execPath,
  '--import',
  pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href,
];

export const VDMCAL = [...NODE_FROM_SOURCE, shippedPath('src/cli/main.ts')];

export function start([command, ...words], cwd) {
  const child = spawn(command, words, { cwd, stdio: ['ignore', 'pipe', 'pipe'] });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'])
    child[stream].setEncoding('utf8').on('data', (text) => (output[stream] += text));
  const ended = new Promise((resolve) => child.on('close', (status) => resolve({ status, ...output })));
  return { child, output, ended };
}

export const vdmcal = (cwd, ...words) => start([...VDMCAL, ...words], cwd).ended;
