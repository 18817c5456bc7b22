import type { Command } from 'commander';
import { DEFAULT_SCENARIO } from '../../simulate/scenario.js';
import type { SimulateOptions } from '../actions/simulate-flight.js';
import { numberBetween } from '../options/option-values.js';
import { withScenarioOptions } from '../options/scenario-options.js';

export function register(program: Command): void {
  withScenarioOptions(program.command('simulate'), 'calibration', DEFAULT_SCENARIO.durationS)
    .description(
      'fly a platform file in the simulator; writes a CSV flight, its truth and a calibration file',
    )
    .option('--ground <SECONDS>', 'time at rest before the launch', numberBetween(0, 600), 0)
    .option('--no-ppk', 'leave out the PPK solution')
    .action(async (path: string, options: SimulateOptions) =>
      (await import('../actions/simulate-flight.js')).simulateToFolder(path, options),
    );
}
