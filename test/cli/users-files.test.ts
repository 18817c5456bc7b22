import { chmodSync, linkSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DEMO_CALIBRATION_PATH } from '../../src/files/program.js';
import { vdmcal } from '../support/command-line.js';
import { scratchFolders } from '../support/scratch-folder.js';

const newFolder = scratchFolders();
const EXPORTED = readFileSync(
  new URL('../fixtures/version-1/exported-platform.yaml', import.meta.url),
  'utf8',
);
const read = (...parts) => readFileSync(join(...parts), 'utf8');
const run = (folder, line) => vdmcal(folder, ...line.split(' '));
const SIMULATE = 'simulate p.yaml --duration 10';
const STUDY = 'montecarlo p.yaml --runs 1 --workers 1 --duration 40 --outage 10';

test.each([
  ['export p.yaml --format px4 --out', 'flight.bin', 'flight.bin'],
  ['navigate p.yaml builtin:evaluation --out', 'notes.csv', 'notes.csv'],
  ['noise p.yaml --out', 'index.html', 'index.html'],
  ['init p.yaml --mass 3 --span 2 --area 0.4 --out', 'plane.yaml', 'plane.yaml'],
  ['run demo.yaml --out', '.', 'report.html'],
  ['demo --out', '.', 'platform.yaml'],
  ['demo.yaml --out', '.', 'result.json'],
  [`${SIMULATE} --out`, '.', 'calibration.yaml'],
  [`${STUDY} --out`, '.', 'rms.csv'],
])("vdmcal %s %s leaves the user's %s alone", async (line, out, name) => {
  const folder = newFolder({ 'p.yaml': EXPORTED, 'demo.yaml': read(DEMO_CALIBRATION_PATH), [name]: 'mine' });
  const { status, stderr } = await run(folder, `${line} ${out}`);
  expect([status, stderr]).toEqual([2, expect.stringMatching(`${name}: the file exists.*\n.*--force`)]);
  expect(read(folder, name)).toBe('mine');
});

test('export replaces an empty file and its own, keeps the mode and a copy of edits, and obeys --force', async () => {
  const folder = newFolder({ 'p.yaml': EXPORTED, 'a.param': '', 'log.bin': 'mine' });
  const exportTo = (words) => run(folder, `export p.yaml --format ardupilot --out ${words}`);
  chmodSync(join(folder, 'a.param'), 0o666);
  expect((await run(folder, 'export p.yaml --format jsbsim --out a.param')).status).toBe(0);
  expect((await exportTo('a.param')).status).toBe(0);
  expect(readdirSync(folder)).toHaveLength(3);
  expect(statSync(join(folder, 'a.param')).mode & 0o777).toBe(0o666);

  const written = read(folder, 'a.param');
  writeFileSync(join(folder, 'a.param'), `${written}MINE,1\n`);
  expect((await exportTo('a.param')).stderr).toContain('kept as a.edited-1.param');
  expect([read(folder, 'a.param'), read(folder, 'a.edited-1.param')]).toEqual([
    written,
    `${written}MINE,1\n`,
  ]);
  await exportTo('log.bin --force');
  expect(read(folder, 'log.bin')).toBe(written);
});

test.each([
  ['navigate p.yaml builtin:evaluation --columns map.yaml --out map.yaml', 'map.yaml'],
  ['export p.yaml --format px4 --out platform.yaml', 'platform.yaml'],
  [`${SIMULATE} --route calibration.yaml --out .`, 'calibration.yaml'],
])('not even --force lets vdmcal %s replace its input', async (line, name) => {
  const route = 'north_m,east_m,up_m\n300,0,60\n0,300,60\n';
  const folder = newFolder({ 'p.yaml': EXPORTED, 'map.yaml': 'time_s: t', 'calibration.yaml': route });
  linkSync(join(folder, 'p.yaml'), join(folder, 'platform.yaml'));
  const { status, stderr } = await run(folder, `${line} --force`);
  expect([status, stderr]).toEqual([2, expect.stringContaining(`${name}: this is one of the inputs`)]);
});

test('simulate and navigate replace their own outputs, but neither a real table nor the truth', async () => {
  const folder = newFolder({ 'p.yaml': EXPORTED });
  const navigate = 'navigate p.yaml flight --filter ins --out';
  for (const line of [
    `${SIMULATE} --out .`,
    `${SIMULATE} --seed 2 --out .`,
    `${navigate} t.csv`,
    `${navigate} t.csv`,
  ])
    expect((await run(folder, line)).status).toBe(0);
  expect((await run(folder, `${navigate} truth/track.csv`)).status).toBe(2);
  expect(readdirSync(folder, { recursive: true }).join()).not.toContain('edited');
  writeFileSync(join(folder, 'flight/imu.csv'), '99,0,0,0,0,0,0\n', { flag: 'a' });
  expect((await run(folder, `${SIMULATE} --out .`)).stderr).toContain('imu.csv: the file exists');
});

test.each([`${SIMULATE} --out s`, `${STUDY} --out s`, 'sensitivity p.yaml --samples 256'])(
  'vdmcal %s says that its platform failed',
  async (line) => {
    const folder = newFolder({ 'p.yaml': EXPORTED.replace('passed: true', 'passed: false') });
    const { status, stderr } = await run(folder, line);
    expect([status, stderr]).toEqual([0, expect.stringContaining('p.yaml failed its own checks')]);
  },
);

test('a stored platform of an impossible aircraft exports no parameter, although it says that it passed', async () => {
  const folder = newFolder({ 'p.yaml': EXPORTED.replace('mass_kg: 3.1', 'mass_kg: 480') });
  const { status, stderr } = await run(folder, 'export p.yaml --format px4 --out a');
  expect([status, stderr]).toEqual([3, expect.stringContaining('Check the mass')]);
  expect(read(folder, 'a')).toMatch(/^(#.*\n)+$/);
});
