import { randomBytes, randomInt } from 'node:crypto';
import { mkdir, open, readdir, realpath, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../errors/input-error.js';
import { fileError, systemCode } from './file-errors.js';
import { renamePatiently } from './rename.js';

/** Pieces are written one after another, so that a long table need not be one string. */
export type Content = string | Uint8Array | Iterable<string | Uint8Array>;

const SCRATCH_NAME = /^\.vdmcal-(\d+)-[0-9a-f]{12}\.(tmp|lock)$/;
/** A lock is held for a few renames: one this old was left by a process whose number has been reused. */
const LOCK_LIFE_MS = 10_000;

const scratchPath = (folder: string, kind: 'tmp' | 'lock'): string =>
  join(folder, `.vdmcal-${process.pid}-${randomBytes(6).toString('hex')}.${kind}`);

const discard = (path: string): Promise<void> => rm(path, { force: true }).catch(() => undefined);

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) === 'EPERM';
  }
}

/** Removes what killed processes left in a folder, and gives the locks that are still held. */
async function sweep(folder: string): Promise<string[]> {
  const locks: string[] = [];
  for (const name of await readdir(folder)) {
    const [, pid, kind] = SCRATCH_NAME.exec(name) ?? [];
    if (!kind) continue;
    const path = join(folder, name);
    if (!isRunning(Number(pid))) await discard(path);
    else if (kind === 'lock') {
      const madeMs = (await stat(path).catch(() => undefined))?.mtimeMs ?? 0;
      if (Math.abs(Date.now() - madeMs) < LOCK_LIFE_MS) locks.push(path);
    }
  }
  return locks;
}

/** Each contender makes a lock of its own and yields if it sees another, so a stale one is never fought over. */
async function exclusively(folder: string, action: () => void): Promise<void> {
  const lock = scratchPath(folder, 'lock');
  for (;;) {
    try {
      await writeFile(lock, '');
      if ((await sweep(folder)).every((held) => held === lock)) return action();
    } finally {
      await discard(lock);
    }
    await sleep(randomInt(5, 50));
  }
}

interface Draft {
  readonly scratch: string;
  readonly target: string;
}

async function writeDraft(path: string, content: Content, drafts: Draft[]): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  const earlier = await stat(path).catch(() => undefined);
  if (earlier && !earlier.isFile())
    throw new InputError('cannot write: it is a folder or a device', 'Name a file.', { file: path });
  // A link keeps pointing at its file.
  const target = earlier ? await realpath(path) : path;
  const scratch = scratchPath(dirname(target), 'tmp');
  drafts.push({ scratch, target });
  const file = await open(scratch, 'wx', earlier?.mode);
  try {
    await writeFile(file, content);
    await file.sync();
  } finally {
    await file.close();
  }
}

/**
 * Writes files that belong together. None is replaced until all are on the disk, and two writers take turns,
 * so the folder ends with the files of one of them.
 */
export async function writeTogether(folder: string, files: Readonly<Record<string, Content>>): Promise<void> {
  await replaceAll(
    folder,
    Object.entries(files).map(([name, content]) => [join(folder, name), content]),
  );
}

/** The file holds its old content or all of the new, whenever the process ends. Folders are made as needed. */
export const writeAtomically = (path: string, content: Content): Promise<void> =>
  replaceAll(dirname(path), [[path, content]]);

async function replaceAll(folder: string, files: readonly (readonly [string, Content])[]): Promise<void> {
  const drafts: Draft[] = [];
  let current = folder;
  try {
    for (const [path, content] of files) await writeDraft((current = path), content, drafts);
    await exclusively(folder, () =>
      drafts.forEach(({ scratch, target }) => renamePatiently(scratch, target)),
    );
  } catch (error) {
    await Promise.all(drafts.map(({ scratch }) => discard(scratch)));
    throw fileError(error, 'write', current);
  }
}
