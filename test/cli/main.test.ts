import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DEMO_CALIBRATION_PATH, PROGRAM_VERSION, shippedPath } from '../../src/files/program.js';
import { plain } from '../../src/text/terminal-text.js';
import { vdmcal } from '../support/command-line.js';
import { scratchFolders } from '../support/scratch-folder.js';

const newFolder = scratchFolders();
const EXPORTED = readFileSync(
  new URL('../fixtures/version-1/exported-platform.yaml', import.meta.url),
  'utf8',
);

test('--help lists every command, and --version the version', async () => {
  const { status, stdout } = await vdmcal(newFolder(), '--help');
  expect(status).toBe(0);
  const commands = [
    'demo',
    'inspect',
    'init',
    'run',
    'analyse',
    'check',
    'navigate',
    'sensitivity',
    'export',
    'noise',
    'simulate',
    'montecarlo',
  ];
  for (const command of commands) expect(stdout).toContain(`\n  ${command} `);
  expect((await vdmcal(newFolder(), '--version')).stdout).toBe(`${PROGRAM_VERSION}\n`);
});

test.each([
  ['rnu', /Did you mean run\?/],
  ['--out here demo', /--out goes after the command/],
  ['run missing.yaml', /missing.yaml: cannot read: there is no such file/],
  ['odd.yaml', /odd.yaml:2: \[2Jname: is not a known key/],
  ['check p.yaml log --require 0:60', /metres must be positive/],
  ['navigate p.yaml log --outage 5 --out t.csv', /two numbers with a colon/],
  ['navigate p.yaml log --without gnss --out t.csv', /imu, baro, airspeed/],
  ['export p.yaml --format px4 --out p.yaml', /one of the inputs/],
])('vdmcal %s exits 2, with a plain message and no trace', async (line, message) => {
  const folder = newFolder({ 'odd.yaml': 'version: 1\n"\\e[2Jname": x', 'p.yaml': EXPORTED });
  const { status, stdout, stderr } = await vdmcal(folder, ...line.split(' '));
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
  expect(stderr).not.toContain('\u001b');
  expect(readFileSync(join(folder, 'p.yaml'), 'utf8')).toBe(EXPORTED);
  expect(existsSync(join(folder, 'vdmcal-out'))).toBe(false);
});

test('export writes what a calibration supports, and nothing but comments for a failed one', async () => {
  const folder = newFolder({
    'good.yaml': EXPORTED,
    'bad.yaml': EXPORTED.replace('passed: true', 'passed: false'),
  });
  expect(
    (
      await vdmcal(
        folder,
        'export',
        'good.yaml',
        '--format',
        'ardupilot',
        '--firmware',
        '4.4',
        '--out',
        'good',
      )
    ).status,
  ).toBe(0);
  expect(readFileSync(join(folder, 'good'), 'utf8')).toMatch(/^GPS_POS1_X,-0\.[23]/m);
  expect((await vdmcal(folder, 'export', 'bad.yaml', '--format', 'px4', '--out', 'bad')).status).toBe(3);
  expect(readFileSync(join(folder, 'bad'), 'utf8')).toMatch(/^(#.*\n)+$/);
});

test('terminal text keeps lines and tabs, and loses all that could steer the terminal', () => {
  expect(plain('é\ta\u001b]0;x\u0007\r\u009b\u202e\n')).toBe('é\ta]0;x\n');
});

test('inspect lists channels whose names are numbers', async () => {
  const folder = newFolder({ 'commands.csv': 'time_s,1,2,left\n0,5,6,7\n1,6,7,8\n' });
  expect((await vdmcal(folder, 'inspect', '.')).stdout).toMatch(/^Channels: +1, 2, left$/m);
});

test('navigate does not write over a table that the column map names', async () => {
  const platform = EXPORTED.replace(/^provenance:.*\n/m, '$&  columns: { imu: { file: raw.csv } }\n');
  const folder = newFolder({ 'p.yaml': platform, 'raw.csv': 'time_s\n' });
  const { status, stderr } = await vdmcal(folder, 'navigate', 'p.yaml', '.', '--out', 'raw.csv');
  expect([status, stderr]).toEqual([2, expect.stringMatching(/one of the inputs/)]);
});

test('run does not write over a calibration file named platform.yaml', async () => {
  const folder = newFolder({ 'platform.yaml': readFileSync(DEMO_CALIBRATION_PATH) });
  const { status, stderr } = await vdmcal(folder, 'run', 'platform.yaml', '--out', '.');
  expect([status, stderr]).toEqual([2, expect.stringMatching(/one of the inputs/)]);
});

test('sensitivity --log adds the navigation ranking, in the form of the others', async () => {
  const platform = shippedPath('test/fixtures/version-1/exported-platform.yaml');
  const options = ['--samples', '256', '--json', '--outage', '1840:20', '--large-errors'];
  const refused = await vdmcal(newFolder(), 'sensitivity', platform, ...options);
  expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining('--log') });
  const { stdout } = await vdmcal(
    newFolder(),
    'sensitivity',
    platform,
    '--log',
    'builtin:evaluation',
    ...options,
  );
  const { navigation, forces, moments, navigation_outage } = JSON.parse(stdout);
  expect(navigation).toHaveLength(forces.length + moments.length);
  const keys = Object.keys(forces[0]).filter((key) => key !== 'load_sigma');
  expect(Object.keys(navigation[0]).sort()).toEqual([...keys, 'usual_m', 'calibrated_m'].sort());
  expect(navigation_outage).toMatchObject({ outage_s: [1840, 1860], usual: { checks: 36 } });
});
