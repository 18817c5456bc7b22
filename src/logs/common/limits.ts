import { range } from 'd3-array';
import { InputError } from '../../errors/input-error.js';
import type { Stream } from '../../flight/flight.js';
import { spanOf, spanText } from '../../flight/series.js';
import type { Recording } from './recording.js';

export const LARGEST_LOG_BYTES = 2 ** 30;
/** Twice the longest flight, to leave room for time on the ground. */
const LONGEST_LOG_S = 8 * 3600;
export const WIDEST_TABLE_COLUMNS = 1024;
/** Two gigabytes of memory, which a gigabyte of ordinary numbers stays within. */
export const MOST_TABLE_CELLS = 2 ** 28;

/** A file that is larger than this is first judged by an excerpt. */
const SLOW_BYTES = 2 ** 26;
const END_BYTES = 2 ** 21;

export class TooLongError extends InputError {}

export const isSlowToRead = (bytes: Uint8Array): boolean => bytes.length >= SLOW_BYTES;

/** Of a file whose time may start again anywhere, this much is read in every so many bytes. */
const GLIMPSE = { bytes: 2 ** 13, everyBytes: 2 ** 19 };

/** The header of each log in the file, glimpses all through its data, and its end. */
export function glimpsesOf(bytes: Uint8Array, logStarts: readonly number[]): Uint8Array {
  const pieces = logStarts.flatMap((start, i) => {
    const log = bytes.subarray(start, logStarts[i + 1]);
    if (log.length < 4 * GLIMPSE.bytes) return [log];
    const last = log.length - GLIMPSE.bytes;
    const middles = range(GLIMPSE.everyBytes, last - GLIMPSE.bytes, GLIMPSE.everyBytes);
    return [
      log.subarray(0, 3 * GLIMPSE.bytes),
      ...[...middles, last].map((at) => log.subarray(at, at + GLIMPSE.bytes)),
    ];
  });
  return Buffer.concat(pieces);
}

/** A large file's start and end, joined at line breaks, which binary readers take for damage. */
export function endsOf(bytes: Uint8Array): Uint8Array {
  const [head, tail] = [bytes.subarray(0, END_BYTES), bytes.subarray(-END_BYTES)];
  return Buffer.concat([head.subarray(0, head.lastIndexOf(10) + 1), tail.subarray(tail.indexOf(10) + 1)]);
}

export function refuseLargeFile(file: string): never {
  throw new InputError(
    'the log is larger than the limit of 1 GiB',
    'Cut it down to one flight, or log fewer messages.',
    { file },
  );
}

export function refuseLongStreams(
  file: string,
  format: Recording['format'],
  streams: Iterable<readonly [name: string, Stream | undefined]>,
): void {
  for (const [name, stream] of streams) {
    if (!stream || spanOf(stream)[1] - spanOf(stream)[0] <= LONGEST_LOG_S) continue;
    throw new TooLongError(
      `its times run from ${spanText(spanOf(stream))}, longer than the limit of ${LONGEST_LOG_S / 3600} hours`,
      format === 'csv'
        ? 'If they are not seconds, give their unit under `columns:`. Otherwise remove stray rows, or cut the log down to one flight.'
        : 'Cut the log down to one flight.',
      { file, at: name },
    );
  }
}
