import { join } from 'node:path';
import { CALIBRATION_FILE, writeSimulatedFolder } from '../../files/simulation/simulated-folder.js';
import { effectivePlatform } from '../../navigation/effective.js';
import { simulateFlight } from '../../simulate/simulate.js';
import { plain } from '../../text/terminal-text.js';
import { consentOf, scenarioOf, type ScenarioOptions } from '../options/scenario-options.js';
import { printFindings } from './finding-text.js';
import { openPlatform } from './open-platform.js';

export interface SimulateOptions extends ScenarioOptions {
  readonly ground: number;
  readonly ppk: boolean;
}

export async function simulateToFolder(path: string, options: SimulateOptions): Promise<void> {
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
