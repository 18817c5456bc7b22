import { expect, test } from 'vitest';
import { shippedPath } from '../src/files/program.js';
import { start } from './support/command-line.js';
import { released, typePaths } from './support/public-surface.js';

test('the library has a small surface, and loads neither the terminal interface nor the command line', async () => {
  // React, on which the workbench rests, and commander are CommonJS, and so show in that cache.
  const script = `import { createRequire } from 'node:module';
    const library = await import(${JSON.stringify(new URL('../dist/index.js', import.meta.url).href)});
    const { cache } = createRequire(${JSON.stringify(import.meta.url)});
    console.log(JSON.stringify([Object.keys(library), Object.keys(cache).join()]));`;
  const { stdout } = await start([process.execPath, '--input-type=module', '--eval', script]).ended;
  const [names, loaded] = JSON.parse(stdout);
  expect(names).toEqual([
    'InputError',
    'Navigator',
    'analyse',
    'calibrate',
    'check',
    'navigate',
    'readLog',
    'readPlatform',
    'replay',
  ]);
  expect(loaded).toMatch(/node_modules.yaml./);
  expect(loaded).not.toMatch(/node_modules.(react|commander)\W/);
});

test('the library keeps every released type, member and argument', () => {
  const present = new Set(typePaths(shippedPath('src/index.ts')));
  expect(released('library-types').filter((path) => !present.has(path))).toEqual([]);
});
