import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { shippedPath } from '../../src/files/program.js';
import { start } from '../support/command-line.js';
import { scratchFolders } from '../support/scratch-folder.js';

const newFolder = scratchFolders();

// The other tests run on the build, but some benchmarks run from the sources.
test('from the sources, a thread loads TypeScript too', async () => {
  const folder = newFolder();
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  writeFileSync(
    join(folder, 'double.ts'),
    `import { parentPort, workerData } from 'node:worker_threads';
    parentPort!.postMessage(2 * (workerData as number));`,
  );
  const module = new URL('../../src/pipeline/threads/start-worker.ts', import.meta.url).href;
  const thread = pathToFileURL(join(folder, 'double.js')).href;
  const script = `const { startWorker } = await import(${JSON.stringify(module)});
    startWorker(new URL(${JSON.stringify(thread)}), 21).on('message', (answer) => console.log(String(answer)));`;
  const words = ['--import', 'tsx', '--input-type=module', '--eval', script];
  expect(await start([process.execPath, ...words], shippedPath('')).ended).toMatchObject({
    status: 0,
    stdout: '42\n',
  });
});
