import { spawn } from 'node:child_process';
import { shippedPath } from '../../src/files/program.js';

export const VDMCAL = [process.execPath, shippedPath('dist/cli/main.js')];

export function start([command, ...words], cwd) {
  const child = spawn(command, words, { cwd, stdio: ['ignore', 'pipe', 'pipe'] });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'])
    child[stream].setEncoding('utf8').on('data', (text) => (output[stream] += text));
  const ended = new Promise((resolve) => child.on('close', (status) => resolve({ status, ...output })));
  return { child, output, ended };
}

export const vdmcal = (cwd, ...words) => start([...VDMCAL, ...words], cwd).ended;
