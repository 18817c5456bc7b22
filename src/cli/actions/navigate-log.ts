import { OWN } from '../../files/disk/own-output.js';
import { checkTargets, writeOutputs } from '../../files/disk/write-outputs.js';
import { filesOfLog } from '../../files/read-log.js';
import { trackCsv } from '../../files/track-csv.js';
import type { Span } from '../../flight/flight.js';
import { spanOf, spanText } from '../../flight/series.js';
import { navigate, outageOutside, type NavigateOptions } from '../../navigation/navigate.js';
import { FILTER_LABELS, type FilterName } from '../../navigation/solution.js';
import { plain } from '../../text/terminal-text.js';
import { printFindings } from './finding-text.js';
import { openPlatformAndLog } from './log-for-platform.js';

export interface NavigateCommandOptions {
  readonly window?: Span;
  readonly outage?: Span;
  readonly filter: FilterName;
  readonly without?: NavigateOptions['without'];
  readonly columns?: string;
  readonly out: string;
  readonly force?: boolean;
}

export async function navigateLog(
  platformPath: string,
  logPath: string,
  options: NavigateCommandOptions,
): Promise<void> {
  const { window: windowS, outage: outageS, filter, without, out, force } = options;
  const target = { path: out, recognise: OWN.track };
  const inputs = [platformPath, options.columns];
  const { platform, log } = await openPlatformAndLog(platformPath, logPath, options, async (columns) => {
    // The log is read with the column map or, failing that, without it.
    for (const map of [columns, undefined]) inputs.push(...(await filesOfLog(logPath, map).catch(() => [])));
    await checkTargets([target], { inputs, force });
  });

  const track = navigate(platform, log, {
    windowS,
    outageS,
    filter,
    without,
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
