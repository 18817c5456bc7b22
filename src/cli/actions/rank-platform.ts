import { readColumnMap } from '../../files/column-map-file.js';
import { openLog } from '../../files/flights.js';
import { readPlatformFile } from '../../files/platform-file.js';
import type { Span } from '../../flight/flight.js';
import { withLoggerSettings } from '../../flight/logger-settings.js';
import { navigationRanking } from '../../pipeline/navigation-ranking.js';
import { SideThread } from '../../pipeline/threads/side-thread.js';
import { rankCoefficients } from '../../sensitivity/rank.js';
import type { SensitivityOptions, SensitivityResult } from '../../sensitivity/result.js';
import { budgetOnLog, trialOnLog } from '../../sensitivity/trial-on-log.js';
import { printFindings } from './finding-text.js';
import { openLikeCalibration } from './log-for-platform.js';

export interface LogRankingOptions extends SensitivityOptions {
  readonly outage?: Span;
  readonly columns?: string;
}

/** Both rankings: by the loads, and by the track in an outage on this log. */
export async function rankOnLog(
  platformPath: string,
  logPath: string,
  options: LogRankingOptions,
): Promise<SensitivityResult> {
  const { platform, record } = await readPlatformFile(platformPath);
  const given = await readColumnMap(options.columns);
  const logOptions = { columns: given ?? record.provenance?.columns, clockUntilS: options.outage?.[0] };
  const read = await (given ? openLog : openLikeCalibration)(logPath, logOptions);
  const { log, gnssShiftS, findings } = withLoggerSettings(read, platform.loggedWith);
  printFindings([...read.findings.filter(({ severity }) => severity !== 'note'), ...findings]);
  const trial = trialOnLog(platform, log, gnssShiftS, options.outage);
  const loads = rankCoefficients(platform, options);
  const side = new SideThread();
  try {
    return { ...loads, ...(await navigationRanking(side, trial, loads, budgetOnLog)) };
  } finally {
    await side.close();
  }
}
