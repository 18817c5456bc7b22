import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { platformToYaml } from '../../src/files/platform-file.js';
import { flightFiles } from '../../src/files/simulation/flight-files.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';
import { simulateFlight } from '../../src/simulate/simulate.js';
import { vdmcal } from '../support/command-line.js';
import { scratchFolders } from '../support/scratch-folder.js';

const newFolder = scratchFolders();
const { flight } = simulateFlight(DEMO_PLATFORM, {
  route: 'mapping',
  durationS: 80,
  imuRateHz: 50,
  ppk: false,
});
const tables = Object.entries(flightFiles(flight)).flatMap(([name, text]) =>
  text ? [[name, [...text].join('')]] : [],
);
const log = newFolder(Object.fromEntries(tables));
const PLATFORM = { 'platform.yaml': platformToYaml({ ...DEMO_PLATFORM, name: '<b>' }) };

test('a missed requirement ends with status 3, and the files say so', async () => {
  const cwd = newFolder(PLATFORM);
  const { status, stdout } = await vdmcal(
    cwd,
    'check',
    'platform.yaml',
    log,
    '--require',
    '0.1:20',
    '--json',
  );
  const read = (file) => readFileSync(join(cwd, 'vdmcal-out/b/check', file), 'utf8');
  expect(status).toBe(3);
  expect(JSON.parse(stdout)).toMatchObject({
    changed: false,
    causes: [],
    mass_kg: { value: expect.closeTo(DEMO_PLATFORM.airframe.massKg, 0), sigma: expect.any(Number) },
    outages: { 0: { start_s: expect.any(Number), duration_s: 20, real: false } },
    requirement: { met: false },
  });
  expect(read('result.json')).toBe(stdout);
  expect(read('report.html')).toContain('No change was found. The requirement of 0.1 m for 20 s is not met.');
  expect(read('report.html') + stdout).not.toMatch(/NaN|undefined|vdmcal-test-|<h1><b>/);
});

test("a calibration's report is not replaced", async () => {
  const cwd = newFolder({ ...PLATFORM, 'report.html': '<!doctype html>' });
  const { status, stderr } = await vdmcal(cwd, 'check', 'platform.yaml', log, '--out', '.');
  expect([status, stderr]).toEqual([2, expect.stringMatching(/report.html.*not as this command wrote it/)]);
});
