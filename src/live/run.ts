import { loadGeoid, type Undulation } from '../earth/geoid.js';
import type { PlatformFile } from '../files/platform-file.js';
import { trackCsv } from '../files/track-csv.js';
import type { ColumnMap } from '../logs/common/column-map.js';
import { tlogRecord } from '../logs/mavlink/tlog.js';
import { ZERO3 } from '../math/vector.js';
import { trackOf, type Solution } from '../navigation/common/solution.js';
import { GrowingFile } from './growing-file.js';
import type { SessionOptions } from './session.js';
import type { Audience } from './tracker.js';

export interface RunOptions extends SessionOptions {
  /** Of a replay. */
  readonly columns?: ColumnMap;
  readonly out?: string;
  readonly record?: string;
  /** Whether earlier files are set aside, and not replaced. */
  readonly keepsEarlier?: boolean;
}

/** Rows are made in batches, which costs far less than one by one. */
const BATCH = { rows: 200, ms: 200 };

/** What a link and a replay share: the platform, the audience, and the files. */
export class Run {
  readonly audience: Audience;
  rows = 0;
  private track: GrowingFile | undefined;
  private recording: GrowingFile | undefined;
  private solutions: Solution[] = [];
  private timer: NodeJS.Timeout | undefined;

  private constructor(
    readonly file: PlatformFile,
    readonly options: RunOptions,
    { tell, show }: Omit<Audience, 'keep'>,
    readonly undulationM: Undulation,
  ) {
    this.audience = { tell, show, keep: (solution) => this.keep(solution) };
  }

  static async prepare(
    file: PlatformFile,
    options: RunOptions,
    display: Omit<Audience, 'keep'>,
  ): Promise<Run> {
    return new Run(file, options, display, await loadGeoid());
  }

  /** Once nothing else can refuse the start. Gives what records a frame. */
  async openFiles(): Promise<(frame: Uint8Array) => void> {
    const { out, record, keepsEarlier = false } = this.options;
    const open = async (path?: string): Promise<GrowingFile | undefined> =>
      path ? GrowingFile.open(path, keepsEarlier, this.audience.tell) : undefined;
    this.track = await open(out);
    this.recording = await open(record);
    this.track?.append(Buffer.from(this.csvOf([])));
    return (frame) => this.recording?.append(tlogRecord(frame, Date.now() / 1000));
  }

  async flush(): Promise<void> {
    this.writeRows();
    await Promise.all([this.track?.flush(), this.recording?.flush()]);
  }

  async close(): Promise<void> {
    this.writeRows();
    await Promise.all([this.track?.close(), this.recording?.close()]);
  }

  private keep(solution: Solution): void {
    this.rows++;
    if (!this.track) return;
    if (this.solutions.push(solution) >= BATCH.rows) this.writeRows();
    else this.timer ??= setTimeout(() => this.writeRows(), BATCH.ms);
  }

  /** The header cannot wait to see whether there will be a wind. */
  private csvOf(solutions: readonly Solution[]): string {
    const windNedMps = [0, 1, 2].map((axis) =>
      Float64Array.from(solutions, ({ windNedMps = ZERO3 }) => windNedMps[axis]),
    );
    return [
      ...trackCsv({ ...trackOf(solutions), windNedMps: [windNedMps[0], windNedMps[1], windNedMps[2]] }),
    ].join('');
  }

  private writeRows(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.solutions.length === 0) return;
    const text = this.csvOf(this.solutions.splice(0));
    this.track?.append(Buffer.from(text.slice(text.indexOf('\n') + 1)));
  }
}
