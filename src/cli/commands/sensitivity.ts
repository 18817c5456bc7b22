import { InvalidArgumentError, Option, type Command } from 'commander';
import type { Span } from '../../flight/flight.js';
import { withLoggerSettings } from '../../flight/logger-settings.js';
import { ThreadPool } from '../../pipeline/threads/thread-pool.js';
import { sensitivityJson, sensitivityText } from '../../report/tables/sensitivity-output.js';
import { rankByNavigation } from '../../sensitivity/rank-navigation.js';
import { rankCoefficients } from '../../sensitivity/rank.js';
import {
  ENVELOPE_CHOICES,
  type SensitivityOptions,
  type SensitivityResult,
} from '../../sensitivity/result.js';
import { replayerOf } from '../../sensitivity/track-shifts.js';
import { budgetOnLog, trialOnLog } from '../../sensitivity/trial-on-log.js';
import { printFindings } from '../actions/finding-text.js';
import { openPlatformAndLog } from '../actions/log-for-platform.js';
import { openPlatform } from '../actions/open-platform.js';
import { outageSpan } from '../options/option-values.js';
import { columnsOption, largeErrorsOption } from '../options/shared-options.js';

interface Options extends SensitivityOptions {
  readonly outage?: Span;
  readonly columns?: string;
  readonly largeErrors?: boolean;
  readonly log?: string;
  readonly json?: boolean;
}

/** Both rankings: by the loads, and by the track in an outage on this log. */
async function rankOnLog(
  platformPath: string,
  logPath: string,
  options: Options,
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

function whole(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number of up to nine digits.');
}

export function register(program: Command): void {
  program
    .command('sensitivity')
    .description('rank the coefficients by their influence on forces, moments and navigation')
    .argument('<PLATFORM.yaml>', 'a platform file')
    .addOption(
      new Option(
        '--envelope <name>',
        'flight conditions; flown where the platform has them, else thesis',
      ).choices(ENVELOPE_CHOICES),
    )
    .option('--samples <N>', 'base samples, rounded up to a power of two (default: 65536)', whole)
    .option('--seed <N>', 'seed of the scrambling and the bootstrap (default: 1)', whole)
    .option('--log <LOG>', 'also rank by how far the track moves in an outage on this flight')
    .option('--outage <START:SECONDS>', 'that outage (default: the last 180 s of flight)', outageSpan)
    .addOption(largeErrorsOption())
    .addOption(columnsOption())
    .option('--json', 'print JSON')
    .action(async (path: string, options: Options, command: Command) => {
      if (options.log === undefined && (options.outage || options.largeErrors || options.columns))
        command.error('error: --outage, --large-errors and --columns need a flight. Give one with --log.');
      const result =
        options.log === undefined
          ? rankCoefficients((await openPlatform(path)).platform, options)
          : await rankOnLog(path, options.log, options);
      console.log(options.json ? JSON.stringify(sensitivityJson(result), null, 2) : sensitivityText(result));
    });
}
