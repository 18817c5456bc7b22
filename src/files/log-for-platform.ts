import { InputError } from '../errors/input-error.js';
import type { Log } from '../flight/flight.js';
import { openLog } from './flights.js';
import { filesOfLog, type LogOptions } from './read-log.js';

/** With the column map of the calibration flights, unless this log does not fit it. */
export async function openLikeCalibration(log: string, options: LogOptions): Promise<Log> {
  try {
    return await openLog(log, options);
  } catch (error) {
    if (!options.columns || !(error instanceof InputError)) throw error;
    return openLog(log, { ...options, columns: undefined }).catch(() => Promise.reject(error));
  }
}

/** All that may be read of it: the log is read with the column map or, failing that, without it. */
export async function filesLikeCalibration(log: string, columns: LogOptions['columns']): Promise<string[]> {
  const lists = await Promise.all([columns, undefined].map((map) => filesOfLog(log, map).catch(() => [])));
  return [...new Set(lists.flat())];
}
