import { expect, test } from 'vitest';
import { writeTogether } from '../../src/files/disk/atomic-write.js';
import { platformToYaml } from '../../src/files/platform-file.js';
import { flightFiles } from '../../src/files/simulation/flight-files.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';
import { simulateFlight } from '../../src/simulate/simulate.js';
import { vdmcal } from '../support/command-line.js';
import { scratchFolders } from '../support/scratch-folder.js';

const newFolder = scratchFolders();
const { flight } = simulateFlight(DEMO_PLATFORM, { durationS: 20, imuRateHz: 50, ppk: false });

async function folderWith(changes) {
  const folder = newFolder({ 'p.yaml': platformToYaml(DEMO_PLATFORM) });
  const files = Object.entries(flightFiles({ ...flight, ...changes })).filter(([, content]) => content);
  await writeTogether(folder, Object.fromEntries(files));
  return folder;
}

test('`navigate` refuses streams on different clocks, and says so once', async () => {
  const folder = await folderWith({
    gnss: { ...flight.gnss, timeS: flight.gnss.timeS.map((s) => s + 5000) },
  });
  const { status, stderr } = await vdmcal(folder, 'navigate', 'p.yaml', '.', '--out', 'track.csv');
  expect([status, stderr.match(/do not overlap/g).length]).toEqual([2, 1]);
  expect(stderr).toMatch(/on one clock, in seconds.\s*$/);
});

test('`inspect` drops and counts a wild sample', async () => {
  const folder = await folderWith({
    baro: { ...flight.baro, altitudeM: flight.baro.altitudeM.with(50, 3000) },
  });
  const { streams, findings } = JSON.parse((await vdmcal(folder, 'inspect', '.', '--json')).stdout);
  expect(streams.baro.samples).toBe(flight.baro.timeS.length - 1);
  expect(findings.map(({ code }) => code)).toContain('wild-samples');
});
