import { InvalidArgumentError, Option, type Command } from 'commander';
import { OWN } from '../../files/disk/own-output.js';
import { checkTargets, writeOutputs } from '../../files/disk/write-outputs.js';
import { filesLikeCalibration } from '../../files/log-for-platform.js';
import { trackCsv } from '../../files/track-csv.js';
import type { Span } from '../../flight/flight.js';
import { spanOf, spanText } from '../../flight/series.js';
import { navigate, outageOutside, type NavigateOptions } from '../../replay/navigate.js';
import { AID_NAMES } from '../../navigation/sensors/list.js';
import { FILTER_LABELS, FILTERS, type FilterName } from '../../navigation/common/solution.js';
import { plain } from '../../text/terminal-text.js';
import { printFindings } from '../actions/finding-text.js';
import { openPlatformAndLog } from '../actions/log-for-platform.js';
import { listOf, numberPair, outageSpan } from '../options/option-values.js';
import { columnsOption, forceOption } from '../options/shared-options.js';
import {
  loadingOf,
  loadingOptions,
  temperatureOption,
  type LoadingFlags,
} from '../options/loading-options.js';

interface NavigateCommandOptions extends LoadingFlags {
  readonly window?: Span;
  readonly outage?: Span;
  readonly filter: FilterName;
  readonly without?: NavigateOptions['without'];
  readonly temperature?: number;
  readonly columns?: string;
  readonly out: string;
  readonly force?: boolean;
}

async function navigateLog(
  platformPath: string,
  logPath: string,
  options: NavigateCommandOptions,
): Promise<void> {
  const { window: windowS, outage: outageS, filter, without, out, force } = options;
  const target = { path: out, recognise: OWN.track };
  const inputs = [platformPath, options.columns];
  const { platform, log } = await openPlatformAndLog(platformPath, logPath, options, async (columns) => {
    inputs.push(...(await filesLikeCalibration(logPath, columns)));
    await checkTargets([target], { inputs, force });
  });

  const track = navigate(platform, log, {
    windowS,
    outageS,
    filter,
    without,
    loading: loadingOf(options),
    temperatureK: options.temperature,
    onFinding: (finding) => printFindings([finding]),
  });
  const trackS = spanOf(track);
  if (outageS && (outageS[0] >= trackS[1] || outageS[1] <= trackS[0]))
    throw outageOutside(outageS, trackS, logPath);
  await writeOutputs([{ ...target, content: trackCsv(track) }], { inputs, force });
  process.stdout.write(
    plain(
      `Wrote ${out}: ${track.timeS.length} rows of the ${FILTER_LABELS[filter]} filter, ${spanText(trackS)}.\n`,
    ),
  );
}

function window(text: string): Span {
  const [startS, endS] = numberPair(text);
  if (endS <= startS) throw new InvalidArgumentError('It must start before it ends.');
  return [startS, endS];
}

export function register(program: Command): void {
  const command = program
    .command('navigate')
    .description('run a filter on a log, with a platform file; writes the track')
    .argument('<PLATFORM.yaml>', 'the aircraft')
    .argument('<LOG>', 'an autopilot log, a CSV table or a folder of them')
    .option('--window <START:END>', "the part of the log, in the log's seconds (default: all of it)", window)
    .option('--outage <START:SECONDS>', 'ignore GNSS for this time', outageSpan)
    .addOption(new Option('--filter <FILTER>', 'which filter').choices(FILTERS).default('vdm'))
    .option('--without <SENSORS>', `leave out any of imu,${AID_NAMES.join()}`, listOf(['imu', ...AID_NAMES]))
    .addOption(columnsOption())
    .requiredOption('--out <TRACK.csv>', 'where to write')
    .addOption(forceOption())
    .action(navigateLog);
  for (const option of [...loadingOptions(), temperatureOption()]) command.addOption(option);
}
