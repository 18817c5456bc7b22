import { join } from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import { EXIT } from '../../errors/exit-status.js';
import { checkJson } from '../../files/check-json.js';
import { readColumnMap } from '../../files/column-map-file.js';
import { OUTAGE_LIMITS_S } from '../../files/format/calibration.js';
import type { Requirement } from '../../model/calibration.js';
import { CHECK_FILES, checkFiles } from '../../pipeline/check-files.js';
import { defaultOutDir } from '../../pipeline/out-dir.js';
import { checkSummary, checkVerdict, hasFailed } from '../../review/explain-check.js';
import { printFindings, summaryText } from '../actions/finding-text.js';
import { openPlatform } from '../actions/open-platform.js';
import {
  loadingOf,
  loadingOptions,
  temperatureOption,
  type LoadingFlags,
} from '../options/loading-options.js';
import { numberPair } from '../options/option-values.js';
import { columnsOption, forceOption } from '../options/shared-options.js';

interface CheckCommandOptions extends LoadingFlags {
  readonly require?: Requirement;
  readonly temperature?: number;
  readonly columns?: string;
  readonly out?: string;
  readonly json?: boolean;
  readonly force?: boolean;
}

async function checkLogs(
  platformPath: string,
  logPaths: string[],
  options: CheckCommandOptions,
): Promise<void> {
  const platformFile = await openPlatform(platformPath);
  const { name } = platformFile.platform;
  const outDir = options.out ?? join(defaultOutDir({ name }), 'check');
  const { record, copies } = await checkFiles({
    ...{ platformPath, platformFile, logPaths, outDir },
    requirement: options.require,
    loading: loadingOf(options),
    temperatureK: options.temperature,
    columns: await readColumnMap(options.columns),
    inputs: [options.columns],
    force: options.force,
  });
  printFindings([...record.findings, ...copies].filter(({ severity }) => severity !== 'note'));
  const written = CHECK_FILES.map((file) => join(outDir, file));
  process.stdout.write(
    options.json
      ? checkJson(record)
      : summaryText(`${name}: ${checkVerdict(record)}`, checkSummary(record), record.provenance, written),
  );
  if (hasFailed(record)) process.exitCode = EXIT.failedChecks;
}

function requirement(text: string): Requirement {
  const [errorM, outageS] = numberPair(text);
  const { least, most } = OUTAGE_LIMITS_S;
  if (errorM > 0 && outageS >= least && outageS <= most) return { errorM, outageS };
  throw new InvalidArgumentError(`The metres must be positive, and the seconds from ${least} to ${most}.`);
}

export function register(program: Command): void {
  const command = program
    .command('check')
    .description(
      'say whether the aircraft has changed, and how it navigates without GNSS; writes result.json and report.html',
    )
    .argument('<PLATFORM.yaml>', 'the aircraft, as calibrated')
    .argument('<LOG...>', 'new flights; they need no test manoeuvres')
    .option(
      '--require <METRES:SECONDS>',
      "the largest error that you accept in so long without GNSS (default: the calibration's, if any)",
      requirement,
    )
    .option('--out <DIR>', 'where to write (default: vdmcal-out/NAME/check)')
    .option('--json', 'print result.json instead of the summary')
    .action(checkLogs);
  for (const option of [...loadingOptions(), temperatureOption(), columnsOption(), forceOption()])
    command.addOption(option);
}
