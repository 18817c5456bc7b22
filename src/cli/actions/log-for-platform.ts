import { InputError } from '../../errors/input-error.js';
import { openLog } from '../../files/flights.js';
import type { LogOptions } from '../../files/read-log.js';
import type { Log } from '../../flight/flight.js';

/** With the column map of the calibration flights, unless this log does not fit it. */
export async function openLikeCalibration(log: string, options: LogOptions): Promise<Log> {
  try {
    return await openLog(log, options);
  } catch (error) {
    if (!options.columns || !(error instanceof InputError)) throw error;
    return openLog(log, { ...options, columns: undefined }).catch(() => Promise.reject(error));
  }
}
