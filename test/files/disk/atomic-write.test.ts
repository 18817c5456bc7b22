import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeAtomically, writeTogether } from '../../../src/files/disk/atomic-write.js';
import { start } from '../../support/command-line.js';
import { scratchFolders } from '../../support/scratch-folder.js';

const newFolder = scratchFolders();
const contents = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]));

test('writes pieces, and makes the folders', async () => {
  const folder = join(newFolder(), 'a', 'b');
  await writeAtomically(join(folder, 'file'), ['one ', Buffer.from('two')]);
  expect(contents(folder)).toEqual({ file: 'one two' });
});

test('a disk that fills during the second file leaves both as they were, and nothing else', async () => {
  const folder = newFolder();
  await writeTogether(folder, { a: 'old', b: 'old' });
  function* fillsTheDisk() {
    yield 'new';
    throw Object.assign(new Error('no space left on device'), { code: 'ENOSPC' });
  }
  await expect(writeTogether(folder, { a: 'new', b: fillsTheDisk() })).rejects.toThrow(
    /b: cannot write: the disk is full/,
  );
  expect(contents(folder)).toEqual({ a: 'old', b: 'old' });
});

test('a folder in the place of one file stops all of them', async () => {
  const folder = newFolder();
  mkdirSync(join(folder, 'b'));
  await expect(writeTogether(folder, { a: 'new', b: 'new' })).rejects.toThrow(/it is a folder/);
  expect(readdirSync(folder)).toEqual(['b']);
});

test('waits for a living writer, and clears up after a dead one', async () => {
  const folder = newFolder();
  const { pid: dead } = spawnSync(process.execPath, ['--version']);
  for (const kind of ['tmp', 'lock']) writeFileSync(join(folder, `.vdmcal-${dead}-0123456789ab.${kind}`), '');
  const held = join(folder, `.vdmcal-${process.pid}-0123456789ab.lock`);
  writeFileSync(held, '');
  const writing = writeAtomically(join(folder, 'file'), 'new');
  await expect
    .poll(() => readdirSync(folder).filter((name) => name.includes(`-${dead}-`)), { timeout: 5000 })
    .toEqual([]);
  await new Promise((resolve) => setTimeout(resolve, 100));
  expect(readdirSync(folder)).not.toContain('file');
  rmSync(held);
  await writing;
  expect(contents(folder)).toEqual({ file: 'new' });
});

test.skipIf(process.platform === 'win32')('keeps a link a link, and a private file private', async () => {
  const folder = newFolder();
  writeFileSync(join(folder, 'file'), 'old');
  chmodSync(join(folder, 'file'), 0o600);
  symlinkSync('file', join(folder, 'link'));
  await writeAtomically(join(folder, 'link'), 'new');
  expect(contents(folder)).toEqual({ file: 'new', link: 'new' });
  expect(lstatSync(join(folder, 'link')).isSymbolicLink()).toBe(true);
  expect(statSync(join(folder, 'file')).mode & 0o777).toBe(0o600);
});

test('a writer that is killed at any moment leaves its files whole, and blocks nobody', async () => {
  const folder = newFolder();
  const SIZE = 2 ** 21;
  const module = new URL('../../../dist/files/disk/atomic-write.js', import.meta.url).href;
  const script = `const { writeTogether } = await import(${JSON.stringify(module)});
    for (let round = 0; ; round++) {
      const text = String(round % 10).repeat(${SIZE});
      await writeTogether('.', { a: text, b: text });
      console.log();
    }`;
  for (const afterMs of [0, 3, 7, 13, 29]) {
    const { child, ended } = start([process.execPath, '--input-type=module', '--eval', script], folder);
    child.stdout.once('data', () => setTimeout(() => child.kill('SIGKILL'), afterMs));
    await ended;
    const { a, b = a } = contents(folder);
    expect(a === a[0].repeat(SIZE) && b === a).toBe(true);
  }
  await writeTogether(folder, { a: 'new', b: 'new' });
  expect(contents(folder)).toEqual({ a: 'new', b: 'new' });
});

test.each([1, 2, 3, 4, 5])(
  'a kill before rename %i leaves no file beside a first one of another run',
  async (count) => {
    const folder = newFolder({ a: 'old', b: 'old', c: 'old' });
    const module = new URL('../../../dist/files/disk/atomic-write.js', import.meta.url).href;
    const script = `import fs from 'node:fs';
    let [left, rename] = [${count}, fs.renameSync];
    fs.renameSync = (...paths) => (--left ? rename(...paths) : process.kill(process.pid, 'SIGKILL'));
    (await import('node:module')).syncBuiltinESMExports();
    await (await import(${JSON.stringify(module)})).writeTogether('.', { a: 'new', b: 'new', c: 'new' });`;
    const { status } = await start([process.execPath, '--input-type=module', '--eval', script], folder).ended;
    const { a, b = a, c = a } = contents(folder);
    expect(status).not.toBe(0);
    expect([a, b, c]).toEqual(Array(3).fill(count > 3 ? 'new' : 'old'));
  },
);
