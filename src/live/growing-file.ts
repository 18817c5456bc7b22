import { existsSync } from 'node:fs';
import { mkdir, open, realpath, rename, stat, type FileHandle } from 'node:fs/promises';
import { dirname, format, parse } from 'node:path';
import { warning, type Finding } from '../errors/finding.js';
import { InputError } from '../errors/input-error.js';
import { fileError } from '../files/disk/file-errors.js';

const WRITE_MS = 100;
/** So much is lost at most when the power goes. */
const SYNC_MS = 2000;
const MOST_WAITING_BYTES = 2 ** 24;

/** A flight cannot be flown again, so a service that restarts must not write over the last one. */
async function setAside(path: string): Promise<Finding[]> {
  const earlier = await stat(path).catch(() => undefined);
  if (!earlier?.isFile() || earlier.size === 0) return [];
  const { dir, name, ext } = parse(path);
  for (let number = 1; ; number++) {
    const copy = format({ dir, name: `${name}.earlier-${number}`, ext });
    if (existsSync(copy)) continue;
    await rename(await realpath(path), copy);
    return [
      { severity: 'note', code: 'copy-kept', message: `The earlier ${name}${ext} is kept as ${copy}.` },
    ];
  }
}

/** A file that only ever holds whole records. A slow or full disk never holds up the caller. */
export class GrowingFile {
  private waiting: Uint8Array[] = [];
  private waitingBytes = 0;
  private length = 0;
  private hasFailed = false;
  private syncedMs = performance.now();
  private work = Promise.resolve();
  private timer: NodeJS.Timeout | undefined;

  private constructor(
    private readonly path: string,
    private readonly file: FileHandle,
    private readonly tell: (finding: Finding) => void,
  ) {}

  static async open(
    path: string,
    keepsEarlier: boolean,
    tell: (finding: Finding) => void,
  ): Promise<GrowingFile> {
    try {
      await mkdir(dirname(path), { recursive: true });
      if (keepsEarlier) (await setAside(path)).forEach(tell);
      return new GrowingFile(path, await open(path, 'w'), tell);
    } catch (error) {
      throw fileError(error, 'write', path);
    }
  }

  append(records: Uint8Array): void {
    if (this.hasFailed) return;
    this.waiting.push(records);
    this.waitingBytes += records.length;
    if (this.waitingBytes > MOST_WAITING_BYTES) this.fail('the disk is too slow');
    this.timer ??= setTimeout(() => void this.flush(), WRITE_MS);
  }

  flush(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    return (this.work = this.work.then(() => this.write()));
  }

  async close(): Promise<void> {
    this.syncedMs = -Infinity;
    await this.flush();
    await this.file.close().catch(() => undefined);
  }

  private async write(): Promise<void> {
    if (this.hasFailed) return;
    const bytes = Buffer.concat(this.waiting);
    [this.waiting, this.waitingBytes] = [[], 0];
    try {
      await this.file.writeFile(bytes);
      this.length += bytes.length;
    } catch (error) {
      await this.file.truncate(this.length).catch(() => undefined);
      const known = fileError(error, 'write', this.path);
      return this.fail(
        known instanceof InputError ? known.problem.replace('cannot write: ', '') : (error as Error).message,
      );
    }
    if (performance.now() - this.syncedMs < SYNC_MS) return;
    this.syncedMs = performance.now();
    // A pipe has nothing to sync.
    await this.file.datasync().catch(() => undefined);
  }

  private fail(reason: string): void {
    [this.hasFailed, this.waiting] = [true, []];
    const message = `${this.path}: cannot write: ${reason}. The file ends here, with whole records, and navigation goes on.`;
    this.tell(warning('write-failed', message, 'Free some space, or choose another place.'));
  }
}
