import type { Command } from 'commander';
import { InputError } from '../../errors/input-error.js';
import { checkTargets } from '../../files/disk/write-outputs.js';
import { summaryJson, summaryTargets, writeSummary } from '../../files/simulation/study-files.js';
import { significant } from '../../math/rounding.js';
import { effectivePlatform } from '../../navigation/filters/effective.js';
import { runStudy } from '../../pipeline/study.js';
import { usableCores } from '../../pipeline/threads/cores.js';
import {
  FIRST_COMPARED_S,
  OMISSIONS,
  QUANTITIES,
  VARIATIONS,
  type Study,
} from '../../simulate/montecarlo/run.js';
import { SETTLING_S, summarise, type Summary } from '../../simulate/montecarlo/summary.js';
import { plain } from '../../text/terminal-text.js';
import { textTable } from '../../text/text-table.js';
import { openPlatform } from '../actions/open-platform.js';
import { ProgressLine } from '../actions/progress-line.js';
import { listOf, numberBetween, wholeBetween } from '../options/option-values.js';
import {
  consentOf,
  scenarioOf,
  withScenarioOptions,
  type ScenarioOptions,
} from '../options/scenario-options.js';

interface MonteCarloOptions extends ScenarioOptions, Partial<Pick<Study, 'vary' | 'without'>> {
  readonly runs: number;
  readonly outage: number;
  readonly workers?: number;
  readonly json?: boolean;
}

async function studyOf(path: string, options: MonteCarloOptions): Promise<Study> {
  const { duration, outage, vary = VARIATIONS, without = [] } = options;
  if (outage > 0 && outage < 1)
    throw new InputError('the outage is under a second', 'Make --outage longer, or 0 for none.');
  const neededS = outage > 0 ? outage + FIRST_COMPARED_S : SETTLING_S + 1;
  if (duration < neededS)
    throw new InputError(
      `a flight of ${duration} s leaves the filters no time to settle`,
      `Make --duration at least ${neededS}${outage > 0 ? ', or --outage shorter' : ''}.`,
    );
  return {
    platform: effectivePlatform((await openPlatform(path)).platform),
    scenario: await scenarioOf(options),
    outageS: outage > 0 ? [duration - outage, duration] : undefined,
    // In a fixed order, so that the same study finds its saved runs however it is spelled.
    vary: VARIATIONS.filter((name) => vary.includes(name)),
    without: OMISSIONS.filter((name) => without.includes(name)),
  };
}

function summaryText({ platform, outageS }: Study, { runs, judgedS, filters }: Summary): string {
  const figure = (value?: number): string => (value === undefined ? '' : String(significant(value, 3)));
  const rows = Object.entries(filters).flatMap(([filter, { figures }]) =>
    figures.map(({ quantity, worst: { rms, sigma } }) => [
      filter.toUpperCase(),
      `${quantity} (${QUANTITIES[quantity]})`,
      figure(rms),
      figure(sigma),
      sigma ? (rms / sigma).toFixed(2) : '',
    ]),
  );
  const failures = Object.entries(filters).flatMap(([filter, { failures }]) =>
    failures.length > 0
      ? [
          `The ${filter.toUpperCase()} filter failed in ${failures.length} runs, which its figures leave out. In the first, ${failures[0].problem}.`,
        ]
      : [],
  );
  return [
    `${runs} simulated flights of ${platform.name}. The largest RMS error from ${judgedS[0]} to ${judgedS[1]} s, ${outageS ? 'without' : 'with'} GNSS:`,
    '',
    textTable([['filter', 'error', 'RMS', 'predicted σ', 'RMS / σ'], ...rows]),
    ...failures,
    '',
  ].join('\n');
}

async function runMonteCarlo(path: string, options: MonteCarloOptions): Promise<void> {
  const { runs, workers = usableCores(), out: folder } = options;
  const study = await studyOf(path, options);
  const consent = consentOf(path, options);
  await checkTargets(summaryTargets(folder), consent);
  const line = new ProgressLine();
  const progress = (finished: number, kept: number): void => {
    const text = `${finished} of ${runs} runs are done`;
    if (finished === kept && kept > 0) line.print(`${text} already, in ${folder}`);
    else if (finished > 0 && finished % Math.ceil(runs / 10) === 0) line.print(text);
    else line.show(text);
  };
  const results = await runStudy(study, { runs, workers, folder, progress }).finally(() => line.clear());
  const summary = summarise(study, results);
  await writeSummary(folder, study, summary, consent);
  process.stdout.write(options.json ? summaryJson(study, summary) : plain(summaryText(study, summary)));
}

export function register(program: Command): void {
  withScenarioOptions(program.command('montecarlo'), 'mapping', 280)
    .description(
      'navigate many simulated flights; gives the RMS error of both filters against their predicted σ',
    )
    .option('--runs <N>', 'how many flights', wholeBetween(1, 10_000), 100)
    .option(
      '--outage <SECONDS>',
      'time without GNSS at the end of each flight; 0 for none',
      numberBetween(0, 7200),
      180,
    )
    .option('--vary <ERRORS>', `any of ${VARIATIONS.join(',')} (default: all)`, listOf(VARIATIONS))
    .option('--without <SENSORS>', `leave out any of ${OMISSIONS.join(',')}`, listOf(OMISSIONS))
    .option(
      '--workers <N>',
      'threads (default: one for each core that VDMCAL_CORES allows)',
      wholeBetween(1, 256),
    )
    .option('--json', 'print JSON')
    .action(runMonteCarlo);
}
