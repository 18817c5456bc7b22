import { readColumnMap } from '../../files/column-map-file.js';
import { openLog } from '../../files/flights.js';
import { openLikeCalibration } from '../../files/log-for-platform.js';
import type { LogOptions } from '../../files/read-log.js';
import type { Log, Span } from '../../flight/flight.js';
import { clockMismatch } from '../../logs/common/clocks.js';
import type { Platform } from '../../model/platform.js';
import { printFindings } from './finding-text.js';
import { openPlatform } from './open-platform.js';

/** A platform and a log to fly it on, with the warnings of both printed. `check` sees the column map before the log is read. */
export async function openPlatformAndLog(
  platformPath: string,
  logPath: string,
  options: { readonly columns?: string; readonly outage?: Span },
  check?: (columns: LogOptions['columns']) => Promise<void>,
): Promise<{ platform: Platform; log: Log }> {
  const { platform, record } = await openPlatform(platformPath);
  const given = await readColumnMap(options.columns);
  const columns = given ?? record.provenance?.columns;
  await check?.(columns);
  // An autopilot's clock is fitted to its fixes, and those of the outage must have no influence.
  const log = await (given ? openLog : openLikeCalibration)(logPath, {
    columns,
    clockUntilS: options.outage?.[0],
  });
  const mismatch = clockMismatch(log);
  if (mismatch) throw mismatch;
  printFindings(log.findings.filter(({ severity }) => severity !== 'note'));
  return { platform, log };
}
