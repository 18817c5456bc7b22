import { join } from 'node:path';
import type { Command } from 'commander';
import { CALIBRATION_FILE, writeSimulatedFolder } from '../../files/simulation/simulated-folder.js';
import { effectivePlatform } from '../../navigation/filters/effective.js';
import { DEFAULT_SCENARIO } from '../../simulate/scenario.js';
import { simulateFlight } from '../../simulate/simulate.js';
import { plain } from '../../text/terminal-text.js';
import { printFindings } from '../actions/finding-text.js';
import { openPlatform } from '../actions/open-platform.js';
import { numberBetween } from '../options/option-values.js';
import {
  consentOf,
  scenarioOf,
  withScenarioOptions,
  type ScenarioOptions,
} from '../options/scenario-options.js';

interface SimulateOptions extends ScenarioOptions {
  readonly ground: number;
  readonly ppk: boolean;
}

async function simulateToFolder(path: string, options: SimulateOptions): Promise<void> {
  const { platform } = await openPlatform(path);
  const scenario = { ...(await scenarioOf(options)), groundS: options.ground, ppk: options.ppk };
  const simulation = simulateFlight(effectivePlatform(platform), scenario);
  printFindings(await writeSimulatedFolder(options.out, platform, simulation, consentOf(path, options)));
  process.stdout.write(
    plain(
      `Simulated ${scenario.durationS} s of ${platform.name} into ${options.out}.\n` +
        `To rehearse its calibration: vdmcal run ${join(options.out, CALIBRATION_FILE)}\n`,
    ),
  );
}

export function register(program: Command): void {
  withScenarioOptions(program.command('simulate'), 'calibration', DEFAULT_SCENARIO.durationS)
    .description(
      'fly a platform file in the simulator; writes a CSV flight, its truth and a calibration file',
    )
    .option('--ground <SECONDS>', 'time at rest before the launch', numberBetween(0, 600), 0)
    .option('--no-ppk', 'leave out the PPK solution')
    .action(simulateToFolder);
}
