import { renameSync } from 'node:fs';
import { systemCode } from './file-errors.js';

/** What Windows says while a virus scanner, an indexer or a reader has the file open. */
const PASSING_CODES = ['EPERM', 'EACCES', 'EBUSY'];
const WAITS_MS = [10, 20, 40, 80, 160, 320, 640];

/** It blocks while it waits, so that files which belong together are replaced with nothing in between. */
export function renamePatiently(
  from: string,
  to: string,
  platform = process.platform,
  rename = renameSync,
): void {
  for (const waitMs of platform === 'win32' ? WAITS_MS : []) {
    try {
      return rename(from, to);
    } catch (error) {
      if (!PASSING_CODES.includes(systemCode(error) ?? '')) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, waitMs);
    }
  }
  rename(from, to);
}
