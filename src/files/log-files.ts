import { readFileSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gunzip, constants } from 'node:zlib';
import { InputError } from '../errors/input-error.js';
import type { ColumnMap } from '../logs/common/column-map.js';
import { LARGEST_LOG_BYTES, refuseLargeFile } from '../logs/common/limits.js';
import { quoted } from '../logs/common/text.js';
import { CSV_STREAMS, type CsvStream } from '../logs/csv/flight.js';
import { refuseForeignFolder } from '../logs/common/foreign.js';
import { fileError, systemCode } from './disk/file-errors.js';

function refuseUnreadable(error: unknown, file: string): never {
  if (systemCode(error) === 'ERR_BUFFER_TOO_LARGE') refuseLargeFile(file);
  if (systemCode(error)?.startsWith('Z_'))
    throw new InputError('the gzip archive is damaged', 'Compress or copy it again.', { file });
  throw fileError(error, 'read', file);
}

export const isFolder = async (path: string): Promise<boolean> =>
  (await stat(path).catch((error) => refuseUnreadable(error, path))).isDirectory();

/** A file's content, unpacked if it is gzipped. Its size is checked before it is read. */
export async function readLogBytes(path: string): Promise<Uint8Array> {
  const status = await stat(path).catch((error) => refuseUnreadable(error, path));
  if (!status.isFile())
    throw new InputError('this is not a file', 'Give the path of the file.', { file: path });
  if (status.size > LARGEST_LOG_BYTES) refuseLargeFile(path);
  try {
    // One call: the promise form reads in small pieces, each by way of another thread.
    let bytes = readFileSync(path);
    if (bytes[0] === 0x1f && bytes[1] === 0x8b) {
      // A sync flush gives what there is of an archive that was cut off.
      const options = { maxOutputLength: LARGEST_LOG_BYTES, finishFlush: constants.Z_SYNC_FLUSH };
      bytes = await promisify(gunzip)(bytes, options);
    }
    return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
  } catch (error) {
    refuseUnreadable(error, path);
  }
}

/** The path of each stream's table in a CSV flight's folder, whatever the letter case of its name. */
export async function tablesIn(folder: string, map: ColumnMap = {}): Promise<Map<CsvStream, string>> {
  const names = (await readdir(folder).catch((error) => refuseUnreadable(error, folder))).sort();
  const tables = new Map<CsvStream, string>();
  for (const stream of CSV_STREAMS) {
    const pattern = new RegExp(`^${stream}\\.(csv|tsv|txt)(\\.gz)?$`, 'i');
    const name = map[stream]?.file ?? names.find((each) => pattern.test(each));
    if (name) tables.set(stream, join(folder, name));
  }
  if (tables.size > 0) return tables;
  refuseForeignFolder(names, folder);
  const log = names.find((name) => /\.(ulg|bin|log|csv|bbl|txt)$/i.test(name));
  throw new InputError(
    'the folder holds no imu.csv, gnss.csv or commands.csv',
    log
      ? `To read one file, give its own path, such as ${quoted(log)}.`
      : "Give a CSV flight's folder, or a log file.",
    { file: folder },
  );
}
