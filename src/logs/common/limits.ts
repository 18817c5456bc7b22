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
    throw new InputError(
      `its times run from ${spanText(spanOf(stream))}, longer than the limit of ${LONGEST_LOG_S / 3600} hours`,
      format === 'csv'
        ? 'If they are not seconds, give their unit under `columns:`. Otherwise remove stray rows, or cut the log down to one flight.'
        : 'Cut the log down to one flight.',
      { file, at: name },
    );
  }
}
