import type { Command } from 'commander';
import { OMISSIONS, VARIATIONS } from '../../simulate/montecarlo/choices.js';
import type { MonteCarloOptions } from '../actions/run-study.js';
import { listOf, numberBetween, wholeBetween } from '../options/option-values.js';
import { withScenarioOptions } from '../options/scenario-options.js';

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
    .action(async (path: string, options: MonteCarloOptions) =>
      (await import('../actions/run-study.js')).runMonteCarlo(path, options),
    );
}
