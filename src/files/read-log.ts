import { InputError } from '../errors/input-error.js';
import type { ImuStream } from '../flight/flight.js';
import type { ColumnMap } from '../logs/common/column-map.js';
import type { Recording } from '../logs/common/recording.js';
import { readCsvFlight, type CsvFile, type CsvStream } from '../logs/csv/flight.js';
import { readPos } from '../logs/pos/read.js';
import { withPpk } from '../logs/ppk.js';
import { refuseForeignFile } from '../logs/common/foreign.js';
import { finished, readRecording, type ReadOptions } from '../logs/read.js';
import { isFolder, readLogBytes, tablesIn } from './log-files.js';

export interface LogOptions extends ReadOptions {
  /** The path of an RTKLIB solution for the same flight. */
  readonly ppk?: string;
}

async function readFolder(folder: string, columns?: ColumnMap): Promise<Recording> {
  const byPath = new Map<string, CsvFile>();
  const files: Partial<Record<CsvStream, CsvFile>> = {};
  for (const [stream, path] of await tablesIn(folder, columns)) {
    files[stream] = byPath.get(path) ?? { path, bytes: await readLogBytes(path) };
    byPath.set(path, files[stream]);
  }
  return readCsvFlight(folder, files, columns);
}

export async function readSolution(path: string): Promise<Recording> {
  const bytes = await readLogBytes(path);
  refuseForeignFile(bytes, path);
  return finished(readPos(bytes, path));
}

/** Reads a CSV flight's folder or any log file, which is known by its content. */
export async function readLog(path: string, { ppk, ...options }: LogOptions = {}): Promise<Recording> {
  const log = await finished(
    (await isFolder(path))
      ? await readFolder(path, options.columns)
      : readRecording(await readLogBytes(path), path, options),
  );
  return ppk === undefined ? log : withPpk(log, await readSolution(ppk));
}

/** The IMU of one table or log. A static recording may be longer than any flight. */
export async function readImu(path: string, columns?: ColumnMap): Promise<ImuStream> {
  const { imu } = (await isFolder(path))
    ? await readFolder(path, columns)
    : readRecording(await readLogBytes(path), path, { columns });
  if (imu) return imu;
  const cure = 'Give a table with the columns time_s, accel_{x,y,z}_mps2 and gyro_{x,y,z}_radps.';
  throw new InputError('there are no IMU samples', cure, { file: path });
}

/** The files that `readLog` reads for this path, in a fixed order. */
export const filesOfLog = async (path: string, columns?: ColumnMap): Promise<string[]> =>
  (await isFolder(path)) ? [...new Set((await tablesIn(path, columns)).values())] : [path];
