import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

/** Gives a maker of empty folders, which are all removed after the file's tests. Call it at the top level. */
export function scratchFolders() {
  const root = mkdtempSync(join(tmpdir(), 'vdmcal-test-'));
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  return () => mkdtempSync(join(root, 'case '));
}
