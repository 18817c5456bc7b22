import { constants, existsSync } from 'node:fs';
import { access, realpath, rm, stat } from 'node:fs/promises';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { InputError } from '../../errors/input-error.js';
import { parseCalibration } from '../../files/calibration-file.js';
import { writeAtomically } from '../../files/disk/atomic-write.js';
import { sha256 } from '../../files/disk/hash.js';
import { copyCalibrationFile } from '../../files/edit-calibration.js';
import { editedYaml } from '../../files/format/edit-yaml.js';
import type { KeyPath } from '../../files/format/outline.js';
import { readYamlText } from '../../files/format/yaml-source.js';
import { DEMO_CALIBRATION_PATH } from '../../files/program.js';
import { resolveLeverArms } from '../../steps/1-lever-arms/lever-arms.js';

/** A key of the calibration file with its new value; `undefined` removes the key. */
export type Change = readonly [keyPath: KeyPath, value: unknown];

interface Edit {
  readonly description: string;
  /** Absent where the edit made the copy. */
  readonly before?: string;
  readonly after: string;
}

async function isWritable(path: string): Promise<boolean> {
  try {
    await access(path, constants.W_OK);
    // An administrator may write anywhere, but what is marked read-only is meant to stay as it is.
    return ((await stat(path)).mode & 0o222) !== 0;
  } catch {
    return false;
  }
}

/** The calibration file that edits go to: the user's own, or a copy where that is read-only or ships with us. */
export class WorkingFile {
  private readonly edits: Edit[] = [];

  private constructor(
    private readonly originalPath: string,
    private readonly copyPath: string | undefined,
  ) {}

  static async open(path: string, outDir: string): Promise<WorkingFile> {
    const real = await realpath(path);
    const isShipped = dirname(real) === (await realpath(dirname(DEMO_CALIBRATION_PATH)));
    if (!isShipped && (await isWritable(real)) && (await isWritable(dirname(real))))
      return new WorkingFile(path, undefined);
    // Named for the original's place and content, so that it never stands in for another file or a newer one.
    const id = sha256(real + (await readYamlText(path))).slice(0, 6);
    return new WorkingFile(path, join(outDir, `edited-${id}.yaml`));
  }

  get path(): string {
    return this.copyPath && existsSync(this.copyPath) ? this.copyPath : this.originalPath;
  }

  get isCopy(): boolean {
    return this.path !== this.originalPath;
  }

  /** A path as the file would name it. A copy lies in another folder, so it names them in full. */
  pathTo(path: string): string {
    return (this.copyPath ? resolve(path) : relative(dirname(this.path), path) || '.').replaceAll(sep, '/');
  }

  /** What `undo` would take back. */
  get lastEdit(): string | undefined {
    return this.edits.at(-1)?.description;
  }

  /** All changes or none. Tells whether the file is now different. */
  async edit(description: string, changes: readonly Change[]): Promise<boolean> {
    const changed = (text: string): string =>
      changes.reduce((edited, [keyPath, value]) => editedYaml(edited, this.path, keyPath, value), text);
    const before = await readYamlText(this.path);
    let after = changed(before);
    if (after === before) return false;
    resolveLeverArms((await parseCalibration(after, this.path)).calibration);
    const newCopy = this.isCopy ? undefined : this.copyPath;
    if (newCopy) {
      await copyCalibrationFile(this.originalPath, newCopy);
      after = changed(await readYamlText(newCopy));
    }
    await writeAtomically(this.path, after);
    this.edits.push({ description, after, before: newCopy ? undefined : before });
    return true;
  }

  async undo(): Promise<void> {
    const edit = this.edits.at(-1);
    if (!edit) return;
    if ((await readYamlText(this.path)) !== edit.after)
      throw new InputError('it has been changed outside the workbench since', 'Undo the edit there.', {
        file: this.path,
      });
    await (edit.before === undefined ? rm(this.path) : writeAtomically(this.path, edit.before));
    this.edits.pop();
  }
}
