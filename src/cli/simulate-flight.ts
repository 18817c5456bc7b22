import { join } from 'node:path';
import { effectivePlatform } from '../model/effective.js';
import { simulateFlight } from '../simulate/simulate.js';
import { plain } from '../text/terminal-text.js';
import { readPlatform } from '../workspace/platform-file.js';
import { REHEARSAL_FILE, writeRehearsal } from '../workspace/simulation/rehearsal.js';
import { scenarioOf, type ScenarioOptions } from './scenario-options.js';

export interface SimulateOptions extends ScenarioOptions {
  readonly ground: number;
  readonly ppk: boolean;
}

export async function simulateToFolder(path: string, options: SimulateOptions): Promise<void> {
  const platform = await readPlatform(path);
  const scenario = { ...(await scenarioOf(options)), groundS: options.ground, ppk: options.ppk };
  await writeRehearsal(options.out, platform, simulateFlight(effectivePlatform(platform), scenario));
  process.stdout.write(
    plain(
      `Simulated ${scenario.durationS} s of ${platform.name} into ${options.out}.\n` +
        `To rehearse its calibration: vdmcal run ${join(options.out, REHEARSAL_FILE)}\n`,
    ),
  );
}
