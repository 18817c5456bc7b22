import { InputError } from '../errors/input-error.js';

export const LARGEST_LOG_BYTES = 2 ** 30;
/** Twice the longest flight, to leave room for time on the ground. */
export const LONGEST_LOG_S = 8 * 3600;
export const WIDEST_TABLE_COLUMNS = 1024;

export function refuseLargeFile(file: string): never {
  throw new InputError(
    'the log is larger than the limit of 1 GiB',
    'Cut it down to one flight, or log fewer messages.',
    { file },
  );
}
