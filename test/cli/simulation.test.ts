import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { shippedPath } from '../../src/files/program.js';
import { start, vdmcal, VDMCAL } from '../support/command-line.js';
import { scratchFolders } from '../support/scratch-folder.js';

const scratch = scratchFolders();
const PLATFORM = shippedPath('platforms/thesis-nominal.yaml');
const STUDY = ['montecarlo', PLATFORM, '--runs', '6', '--duration', '40', '--outage', '10', '--json'];

test('simulate flies a waypoint file from the ground', async () => {
  const folder = scratch();
  writeFileSync(join(folder, 'route.csv'), 'north_m,east_m,up_m\n300,0,60\n0,300,60\n');
  const options = [
    '--route',
    'route.csv',
    '--duration',
    '20',
    '--ground',
    '5',
    '--no-ppk',
    '--site',
    '-33.9,151.2,20',
  ];
  expect((await vdmcal(folder, 'simulate', PLATFORM, ...options, '--out', 'sim')).status).toBe(0);
  expect(readdirSync(join(folder, 'sim/flight')).sort()).toEqual([
    'airspeed.csv',
    'baro.csv',
    'commands.csv',
    'gnss.csv',
    'imu.csv',
  ]);
  expect(readFileSync(join(folder, 'sim/truth/track.csv'), 'utf8').split('\n')[1]).toMatch(
    /^0\.0+,-33\.90+,151\.20+,20\.0+,/,
  );
});

test('a study that is killed, then resumed on other threads, gives the same figures', async () => {
  const folder = scratch();
  const whole = await vdmcal(folder, ...STUDY, '--workers', '1', '--out', 'whole');
  expect(JSON.parse(whole.stdout)).toMatchObject({ runs: 6, outage_s: [30, 40], vdm: { failed_runs: [] } });

  const killed = start([...VDMCAL, ...STUDY, '--workers', '1', '--out', 'cut'], folder);
  await vi.waitFor(() => expect(killed.output.stderr).toContain('2 of 6'), { timeout: 200_000, interval: 5 });
  killed.child.kill('SIGKILL');
  await killed.ended;
  const runs = join(folder, 'cut/runs', readdirSync(join(folder, 'cut/runs'))[0]);
  const savedMs = statSync(join(runs, '0.run')).mtimeMs;
  writeFileSync(join(runs, '1.run'), 'vdmcal step');

  const resumed = await vdmcal(folder, ...STUDY, '--workers', '2', '--out', 'cut');
  expect(resumed.stderr).toContain('done already');
  expect(statSync(join(runs, '0.run')).mtimeMs).toBe(savedMs);
  expect(resumed.stdout).toBe(whole.stdout);
  expect(readFileSync(join(folder, 'cut/rms.csv'))).toEqual(readFileSync(join(folder, 'whole/rms.csv')));
});

test('a study that cannot be flown is bad input', async () => {
  const { status, stderr } = await vdmcal(
    scratch(),
    ...STUDY,
    '--airspeed',
    '4',
    '--workers',
    '1',
    '--out',
    'x',
  );
  expect([status, stderr]).toEqual([2, expect.stringContaining('cannot fly level')]);
});
