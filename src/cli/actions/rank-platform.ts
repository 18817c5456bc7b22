import type { Span } from '../../flight/flight.js';
import { withLoggerSettings } from '../../flight/logger-settings.js';
import { ThreadPool } from '../../pipeline/threads/thread-pool.js';
import { rankByNavigation } from '../../sensitivity/rank-navigation.js';
import { rankCoefficients } from '../../sensitivity/rank.js';
import type { SensitivityOptions, SensitivityResult } from '../../sensitivity/result.js';
import { replayerOf } from '../../sensitivity/track-shifts.js';
import { budgetOnLog, trialOnLog } from '../../sensitivity/trial-on-log.js';
import { printFindings } from './finding-text.js';
import { openPlatformAndLog } from './log-for-platform.js';

export interface LogRankingOptions extends SensitivityOptions {
  readonly outage?: Span;
  readonly columns?: string;
  readonly largeErrors?: boolean;
}

/** Both rankings: by the loads, and by the track in an outage on this log. */
export async function rankOnLog(
  platformPath: string,
  logPath: string,
  options: LogRankingOptions,
): Promise<SensitivityResult> {
  const { platform, log: read } = await openPlatformAndLog(platformPath, logPath, options);
  const { log, gnssShiftS, findings } = withLoggerSettings(read, platform.loggedWith);
  printFindings(findings);
  const trial = trialOnLog(platform, log, gnssShiftS, options.outage);
  const pool = new ThreadPool();
  try {
    const loads = rankCoefficients(platform, options);
    const settings = { ...loads, largeErrors: options.largeErrors, budget: budgetOnLog(trial) };
    return { ...loads, ...rankByNavigation(trial, replayerOf(trial, pool), settings) };
  } finally {
    await pool.close();
  }
}
