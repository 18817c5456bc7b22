import { readdir, readFile, rm, stat, utimes } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { writeAtomically } from '../files/disk/atomic-write.js';
import { sha256 } from '../files/disk/hash.js';
import { OWN_FOLDER } from '../files/format/json-schema.js';
import { codeVersion } from './code-version.js';

/** Enough to undo a few edits without computing again. */
const KEPT_OF_EACH_STEP = 4;

// The checksum shows damage. A renamed file is not believed, nor one of other code, whose results may have another shape.
const header = (name: string, body: Uint8Array): string =>
  `vdmcal step ${codeVersion()} ${name}  ${sha256(body)}\n`;
const fileName = (step: string, key: string): string => `${step}-${key}.step`;

/** Nothing where it was never saved, or its file is damaged. */
export async function loadResult<T>(path: string): Promise<T | undefined> {
  try {
    const bytes = await readFile(path);
    const start = bytes.indexOf('\n') + 1;
    const body = bytes.subarray(start);
    if (bytes.toString('latin1', 0, start) !== header(basename(path), body)) return undefined;
    // Cloned, so that the arrays do not all share the file's buffer and drag it between threads.
    return structuredClone(deserialize(body));
  } catch {
    return undefined;
  }
}

export function saveResult(path: string, result: unknown): Promise<void> {
  const body = serialize(result);
  return writeAtomically(path, [header(basename(path), body), body]);
}

/** Results of finished steps in an output folder, each under the key of its inputs. */
export class SavedSteps {
  private readonly folder: string;

  constructor(outDir: string) {
    this.folder = join(outDir, OWN_FOLDER);
  }

  load<T>(step: string, key: string): Promise<T | undefined> {
    return loadResult(join(this.folder, fileName(step, key)));
  }

  async save(step: string, key: string, result: unknown): Promise<void> {
    await saveResult(join(this.folder, fileName(step, key)), result);
    for (const old of (await this.keys(step)).filter((other) => other !== key).slice(KEPT_OF_EACH_STEP - 1))
      await rm(join(this.folder, fileName(step, old)), { force: true });
  }

  async markUsed(step: string, key: string): Promise<void> {
    const now = new Date();
    await utimes(join(this.folder, fileName(step, key)), now, now).catch(() => undefined);
  }

  /** The most recently used first. */
  async keys(step: string): Promise<string[]> {
    const names = await readdir(this.folder).catch(() => []);
    const keys = names.flatMap((name) => new RegExp(`^${step}-([0-9a-f]+)\\.step$`).exec(name)?.[1] ?? []);
    const usedMs = new Map<string, number>();
    for (const key of keys)
      usedMs.set(
        key,
        (await stat(join(this.folder, fileName(step, key))).catch(() => undefined))?.mtimeMs ?? 0,
      );
    return keys.sort((a, b) => usedMs.get(b)! - usedMs.get(a)!);
  }
}
