import { InputError } from '../errors/input-error.js';
import type { ImuStream } from '../flight/flight.js';
import type { ColumnMap } from '../logs/common/column-map.js';
import { isSlowToRead, TooLongError } from '../logs/common/limits.js';
import type { Recording } from '../logs/common/recording.js';
import { readCsvFlight, type CsvFile } from '../logs/csv/flight.js';
import { readPos } from '../logs/pos/read.js';
import { withPpk } from '../logs/ppk.js';
import { refuseForeignFile } from '../logs/common/foreign.js';
import { excerptOf, finished, readRecording, type ReadOptions } from '../logs/read.js';
import { isFolder, readLogBytes, tablesIn } from './log-files.js';

export interface LogOptions extends ReadOptions {
  /** The path of an RTKLIB solution for the same flight. */
  readonly ppk?: string;
}

/** Reads a log from what `part` leaves of each of its files. */
type Reader = (part?: (bytes: Uint8Array) => Uint8Array) => Recording;

async function openFiles(
  path: string,
  options: ReadOptions,
): Promise<{ read: Reader; contents: Uint8Array[] }> {
  if (!(await isFolder(path))) {
    const bytes = await readLogBytes(path);
    return { read: (part) => readRecording(part?.(bytes) ?? bytes, path, options), contents: [bytes] };
  }
  const tables = await tablesIn(path, options.columns);
  const contents = new Map<string, Uint8Array>();
  for (const table of new Set(tables.values())) contents.set(table, await readLogBytes(table));
  const read: Reader = (part) => {
    // Streams that share a table must share its file too.
    const files = new Map(
      [...contents].map(([table, bytes]): [string, CsvFile] => [
        table,
        { path: table, bytes: part?.(bytes) ?? bytes },
      ]),
    );
    return readCsvFlight(
      path,
      Object.fromEntries([...tables].map(([stream, table]) => [stream, files.get(table)])),
      options.columns,
    );
  };
  return { read, contents: [...contents.values()] };
}

/** So that a log which is too long is refused before the long work. Any other fault is left to the whole reading. */
async function refuseByExcerpt(read: Reader): Promise<void> {
  try {
    await finished(read(excerptOf));
  } catch (error) {
    if (error instanceof TooLongError || !(error instanceof InputError)) throw error;
  }
}

export async function readSolution(path: string): Promise<Recording> {
  const bytes = await readLogBytes(path);
  refuseForeignFile(bytes, path);
  return finished(readPos(bytes, path));
}

/** Reads a CSV flight's folder or any log file, which is known by its content. */
export async function readLog(path: string, { ppk, ...options }: LogOptions = {}): Promise<Recording> {
  const { read, contents } = await openFiles(path, options);
  if (contents.some(isSlowToRead)) await refuseByExcerpt(read);
  const log = await finished(read());
  return ppk === undefined ? log : withPpk(log, await readSolution(ppk));
}

/** The IMU of one table or log. A static recording may be longer than any flight. */
export async function readImu(path: string, columns?: ColumnMap): Promise<ImuStream> {
  const { imu } = (await openFiles(path, { columns })).read();
  if (imu) return imu;
  const cure = 'Give a table with the columns time_s, accel_{x,y,z}_mps2 and gyro_{x,y,z}_radps.';
  throw new InputError('there are no IMU samples', cure, { file: path });
}

/** The files that `readLog` reads for this path, in a fixed order. */
export const filesOfLog = async (path: string, columns?: ColumnMap): Promise<string[]> =>
  (await isFolder(path)) ? [...new Set((await tablesIn(path, columns)).values())] : [path];
