import { randomBytes, randomInt } from 'node:crypto';
import { existsSync } from 'node:fs';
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
  /** Absent for a file that is to be removed. */
  readonly scratch?: string;
  readonly target: string;
  /** Where the earlier file waits until the new ones are in place. */
  readonly backup: string;
}

async function writeDraft(path: string, content: Content | undefined, drafts: Draft[]): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  const earlier = await stat(path).catch(() => undefined);
  if (earlier && !earlier.isFile())
    throw new InputError('cannot write: it is a folder or a device', 'Name a file.', { file: path });
  // A link keeps pointing at its file.
  const target = content === undefined ? path : await realpath(path).catch(() => path);
  const [scratch, backup] = [scratchPath(dirname(target), 'tmp'), scratchPath(dirname(target), 'tmp')];
  if (content === undefined) return void drafts.push({ target, backup });
  drafts.push({ scratch, target, backup });
  const file = await open(scratch, 'wx', earlier?.mode);
  try {
    // The umask has narrowed the mode. A memory card has no modes, and may refuse.
    if (earlier) await file.chmod(earlier.mode).catch(() => undefined);
    await writeFile(file, content);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** The earlier followers leave before the leader changes, so a kill may leave one missing but never one that is stale. */
function putInPlace([leader, ...followers]: readonly Draft[]): void {
  const moved: Draft[] = [];
  try {
    for (const draft of followers.filter(({ target }) => existsSync(target))) {
      renamePatiently(draft.target, draft.backup);
      moved.push(draft);
    }
    if (leader.scratch) renamePatiently(leader.scratch, leader.target);
  } catch (error) {
    for (const { backup, target } of moved) renamePatiently(backup, target);
    throw error;
  }
  for (const { scratch, target } of followers) if (scratch) renamePatiently(scratch, target);
}

/**
 * Writes files that belong to the first of them, and removes those without content. None is replaced until all are
 * on the disk, and two writers take turns, so the folder ends with the files of one of them.
 */
export async function replaceTogether(
  files: readonly (readonly [path: string, content: Content | undefined])[],
): Promise<void> {
  const drafts: Draft[] = [];
  let [[current]] = files;
  try {
    for (const [path, content] of files) await writeDraft((current = path), content, drafts);
    [[current]] = files;
    await exclusively(dirname(current), () => putInPlace(drafts));
  } catch (error) {
    throw fileError(error, 'write', current);
  } finally {
    await Promise.all(
      drafts.flatMap(({ scratch, backup }) => (scratch ? [scratch, backup] : backup)).map(discard),
    );
  }
}

export const writeTogether = (folder: string, files: Readonly<Record<string, Content>>): Promise<void> =>
  replaceTogether(Object.entries(files).map(([name, content]) => [join(folder, name), content]));

/** The file holds its old content or all of the new, whenever the process ends. Folders are made as needed. */
export const writeAtomically = (path: string, content: Content): Promise<void> =>
  replaceTogether([[path, content]]);
