import { createReadStream } from 'node:fs';
import { readFile, stat, writeFile } from 'node:fs/promises';
import { format, parse } from 'node:path';
import { text as textOf } from 'node:stream/consumers';
import type { Finding } from '../../errors/finding.js';
import { InputError } from '../../errors/input-error.js';
import { replaceTogether, type Content } from './atomic-write.js';
import { fileError, systemCode } from './file-errors.js';
import type { Origin, Recogniser } from './own-output.js';

// The one rule by which every command and the workbench write over a file.

/** More than any sealed file. */
const JUDGED_BYTES = 2 ** 20;

export interface Target {
  readonly path: string;
  readonly recognise: Recogniser;
}

export interface Output extends Target {
  /** Without it, an earlier file is removed. */
  readonly content?: Content;
}

export interface Consent {
  /** The files that the command reads. They are never replaced. */
  readonly inputs?: readonly (string | undefined)[];
  /** The user's word that any other file may be. */
  readonly force?: boolean;
}

/** The same for all names of one file: links, and other letter cases where the disk ignores them. */
async function identityOf(path: string): Promise<string | undefined> {
  const status = await stat(path, { bigint: true }).catch(() => undefined);
  return status && `${status.dev} ${status.ino}`;
}

async function originOf({ path, recognise }: Target): Promise<Origin> {
  try {
    const status = await stat(path);
    // The writing itself refuses a folder or a device.
    if (!status.isFile() || status.size === 0) return 'own';
    return await recognise(await textOf(createReadStream(path, { end: JUDGED_BYTES })), path);
  } catch (error) {
    // Another run may be replacing it just now.
    if (systemCode(error) === 'ENOENT') return 'own';
    throw fileError(error, 'write', path);
  }
}

/** Refuses what must not be replaced, and gives the paths that need a copy. Call it before any long work too. */
export async function checkTargets(
  targets: readonly Target[],
  { inputs = [], force }: Consent,
): Promise<string[]> {
  const read = await Promise.all(inputs.map((path) => path && identityOf(path)));
  const edited: string[] = [];
  for (const { path, recognise } of targets) {
    const identity = await identityOf(path);
    if (!identity) continue;
    if (read.includes(identity))
      throw new InputError('this is one of the inputs', 'Write the output somewhere else.', { file: path });
    const origin = await originOf({ path, recognise });
    if (origin === 'edited') edited.push(path);
    if (origin === 'foreign' && !force)
      throw new InputError(
        'the file exists, and is not as this command wrote it',
        'Choose another --out, or add --force to replace it.',
        { file: path },
      );
  }
  return edited;
}

/** Under the first number that is free, or that holds the same already. */
async function keepCopy(path: string): Promise<Finding> {
  const [{ dir, name, ext }, bytes, { mode }] = [parse(path), await readFile(path), await stat(path)];
  for (let number = 1; ; number++) {
    const copy = format({ dir, name: `${name}.edited-${number}`, ext });
    try {
      await writeFile(copy, bytes, { flag: 'wx', mode, flush: true });
    } catch (error) {
      if (systemCode(error) !== 'EEXIST') throw fileError(error, 'write', copy);
      if (!(await readFile(copy).catch(() => undefined))?.equals(bytes)) continue;
    }
    const message = `The earlier ${name}${ext} may hold edits, so it is kept as ${copy}.`;
    return { severity: 'warning', code: 'copy-kept', message };
  }
}

/** Writes a command's outputs, of which the others belong to the first. Tells of the copies that were kept. */
export async function writeOutputs(outputs: readonly Output[], consent: Consent): Promise<Finding[]> {
  const copies = await Promise.all((await checkTargets(outputs, consent)).map(keepCopy));
  await replaceTogether(outputs.map(({ path, content }) => [path, content]));
  return copies;
}
