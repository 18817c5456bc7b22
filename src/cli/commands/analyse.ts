import type { Command } from 'commander';
import { jsonText } from '../../files/format/json-text.js';
import { analyse, CONDITION_LIMITS } from '../../handling/analyse.js';
import type { LiftDevices } from '../../model/trim.js';
import { analysisJson, analysisText } from '../../report/tables/analysis-output.js';
import { safeJson } from '../../text/terminal-text.js';
import { listed } from '../../text/wording.js';
import { printFindings, wrapped } from '../actions/finding-text.js';
import { openPlatform } from '../actions/open-platform.js';
import { loadingOf, loadingOptions, type LoadingFlags } from '../options/loading-options.js';
import { numberBetween } from '../options/option-values.js';

interface Options extends LoadingFlags, LiftDevices {
  readonly airspeed?: number;
  readonly density?: number;
  readonly json?: boolean;
}

async function analysePlatform(path: string, options: Options): Promise<void> {
  const { airspeed, density, flap, spoiler, json } = options;
  const { platform } = await openPlatform(path);
  const analysis = analyse(platform, {
    airspeedMps: airspeed,
    airDensityKgpm3: density,
    flap,
    spoiler,
    loading: loadingOf(options),
  });
  if (analysis.outsideEnvelope.length > 0)
    printFindings([
      {
        severity: 'warning',
        code: 'outside-envelope',
        message: `The calibration flights do not cover this ${listed(analysis.outsideEnvelope)}, and the model knows no stall.`,
      },
    ]);
  console.log(
    json
      ? safeJson(jsonText(analysisJson(analysis)))
      : analysisText(analysis, (text) => wrapped(text, process.stdout)),
  );
}

export function register(program: Command): void {
  const command = program
    .command('analyse')
    .description('give the stability, the modes, the performance and the linear model, with their intervals')
    .argument('<PLATFORM.yaml>', 'a platform file')
    .option(
      '--airspeed <TRUE_MPS>',
      'true airspeed (default: the mean flown, scaled for mass and density)',
      numberBetween(...CONDITION_LIMITS.airspeedMps),
    )
    .option(
      '--density <KGPM3>',
      "the air's (default: the mean flown)",
      numberBetween(...CONDITION_LIMITS.airDensityKgpm3),
    )
    .option('--flap <SHARE>', 'from 0 to 1 (default: 0)', numberBetween(...CONDITION_LIMITS.flap))
    .option('--spoiler <SHARE>', 'from 0 to 1 (default: 0)', numberBetween(...CONDITION_LIMITS.spoiler))
    .action(analysePlatform);
  for (const option of loadingOptions()) command.addOption(option);
  command.option('--json', 'print JSON, with the polar and the linear model');
}
