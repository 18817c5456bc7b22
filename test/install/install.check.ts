import { execFileSync, spawn } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { stripVTControlCharacters } from 'node:util';
import { beforeAll, describe, expect, test } from 'vitest';
import { shippedPath } from '../../src/files/program.js';
import { scratchFolders } from '../support/scratch-folder.js';

const newFolder = scratchFolders();
const checkout = shippedPath('');

// As in a user's shell: without what npm and vitest set for their scripts, but with the user's registry.
const OURS = /^(npm_(?!config_(registry|.*proxy|cache|userconfig|ca))|VITEST|NODE_ENV$|INIT_CWD$|CI$)/;
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !OURS.test(name)));
Object.assign(env, {
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_prefer_offline: 'true',
});

const run = (cwd, command, ...words) =>
  execFileSync(command, words, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

/** A repository that holds the work tree as it is now, without what git ignores. */
function freshRepository() {
  const folder = newFolder();
  const files = run(checkout, 'git', 'ls-files', '-coz', '--exclude-standard').split('\0');
  for (const file of files.filter((name) => name && existsSync(join(checkout, name))))
    cpSync(join(checkout, file), join(folder, file));
  run(folder, 'git', 'init', '-q');
  run(folder, 'git', 'add', '.');
  run(
    folder,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.invalid',
    'commit',
    '-qm',
    'Snapshot',
  );
  return folder;
}

/** Opens the workbench on a real pseudo-terminal, runs a stage in its worker, and quits. */
async function walkTheWorkbench(cwd, program, calibrationPath) {
  const command = `stty cols 100 rows 30; '${program}' '${calibrationPath}' --out walk`;
  const terminal = spawn('script', ['-qec', command, '/dev/null'], { cwd, env: { ...env, TERM: 'xterm' } });
  let written = '';
  terminal.stdout.on('data', (chunk) => (written += chunk));
  const ended = new Promise((resolve) => terminal.on('close', resolve));
  const shows = (text) =>
    expect.poll(() => stripVTControlCharacters(written), { timeout: 120_000 }).toContain(text);
  try {
    await shows('solve the reference trajectory');
    terminal.stdin.write('\r');
    await shows('estimate the coefficients');
    terminal.stdin.write('q');
    expect(await ended).toBe(0);
  } finally {
    terminal.kill();
  }
}

let repository;
let demoResults;
const sources = {};

beforeAll(() => {
  repository = freshRepository();
  sources['a git URL'] = `git+${pathToFileURL(repository)}`;
});

test('npm start on a fresh clone installs, builds and, without a terminal, runs the demo', () => {
  expect(run(repository, 'npm', 'start')).toContain('demo: Passed');
  demoResults = join(repository, 'vdmcal-out', 'demo');
  expect(readdirSync(demoResults)).toEqual(
    expect.arrayContaining(['platform.yaml', 'report.html', 'result.json']),
  );
  const archives = newFolder();
  run(repository, 'npm', 'pack', '--silent', '--pack-destination', archives);
  sources['npm pack'] = join(archives, readdirSync(archives)[0]);
});

test('npm test on a fresh clone installs what it needs', () => {
  expect(run(freshRepository(), 'npm', 'test', '--', 'test/errors')).toMatch(/\d+ passed/);
});

// Each source and each manner once. `ALL_INSTALLS=1` adds the other two pairs, which take two minutes more.
describe.each([
  ['npm pack', 'as a dependency'],
  ['a git URL', 'globally'],
  ...(process.env.ALL_INSTALLS
    ? [
        ['npm pack', 'globally'],
        ['a git URL', 'as a dependency'],
      ]
    : []),
])('installed from %s %s', (source, manner) => {
  const global = manner === 'globally';
  let folder, cwd, program;

  beforeAll(() => {
    folder = newFolder();
    cwd = global ? join(folder, 'lib') : folder;
    program = global ? join(folder, 'bin', 'vdmcal') : join(folder, 'node_modules', '.bin', 'vdmcal');
    mkdirSync(cwd, { recursive: true });
    if (!global) writeFileSync(join(folder, 'package.json'), '{ "private": true }');
    run(folder, 'npm', 'install', ...(global ? ['--global', '--prefix', folder] : []), sources[source]);
  });

  test('the workbench computes in its worker', async () => {
    await walkTheWorkbench(cwd, program, join(cwd, 'node_modules', 'vdmcal', 'calibrations', 'demo.yaml'));
  });

  test('the demo goes on from there, to the same bytes as in the clone', () => {
    // To save time, two stages come from the clone. The outage stage is computed, on two threads.
    const [from, to] = [demoResults, join(cwd, 'walk')].map((outDir) => join(outDir, '.vdmcal'));
    for (const saved of readdirSync(from).filter((name) => /^(parameters|sensitivity)-/.test(name)))
      cpSync(join(from, saved), join(to, saved));
    expect(run(cwd, program, 'demo', '--out', 'walk')).toContain('demo: Passed');
    for (const name of ['platform.yaml', 'result.json', 'report.html'])
      expect(readFileSync(join(cwd, 'walk', name)).equals(readFileSync(join(demoResults, name))), name).toBe(
        true,
      );
  });

  test("the library's example runs, on WebAssembly", () => {
    const [, example] = /```js\n(.*?)```/s.exec(readFileSync(shippedPath('docs/library.md'), 'utf8'));
    const spy = `const { Instance } = WebAssembly;
      WebAssembly.Instance = class extends Instance { constructor(...all) { super(...all); console.log('wasm'); } };`;
    cpSync(join(cwd, 'walk'), join(cwd, 'results'), { recursive: true });
    writeFileSync(join(cwd, 'spy.mjs'), spy);
    writeFileSync(join(cwd, 'example.mjs'), example);
    expect(run(cwd, process.execPath, '--import', './spy.mjs', 'example.mjs')).toMatch(
      /^Passed.*wasm\nvdm: σ \d/s,
    );
  });

  test.runIf(source === 'npm pack' && !global)('the types are complete', () => {
    writeFileSync(
      join(cwd, 'use.mts'),
      "import * as vdmcal from 'vdmcal';\nexport const name: string = (await vdmcal.readPlatform('')).name;",
    );
    const compiler = shippedPath('node_modules/typescript/bin/tsc');
    const types = ['--typeRoots', shippedPath('node_modules/@types'), '--types', 'node'];
    expect(
      run(
        cwd,
        process.execPath,
        compiler,
        '--noEmit',
        '--strict',
        '--module',
        'nodenext',
        ...types,
        'use.mts',
      ),
    ).toBe('');
  });
});
