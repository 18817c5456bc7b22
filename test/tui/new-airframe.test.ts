import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { readCalibration } from '../../src/files/calibration-file.js';
import { draftCalibration } from '../../src/files/init/draft.js';
import { DEMO_CALIBRATION_PATH } from '../../src/files/program.js';
import { nearbyCalibrations } from '../../src/tui/start/nearby.js';
import { ardupilotLog, circlingFlight } from '../logs/support/autopilot-logs.js';
import { describeWithData, sharedData } from '../support/shared-data.js';
import { workbenchOnTerminal } from '../support/terminal.js';

const root = mkdtempSync(join(tmpdir(), 'vdmcal-airframe-'));
afterAll(() => rmSync(root, { recursive: true }));

async function answer(log, outPath, propeller = '') {
  const terminal = workbenchOnTerminal(undefined, join(root, 'out'));
  await terminal.shows('New airframe');
  await terminal.press('Down', 'Enter', `${log}\r\r\r\r2,7\r1.6\r0.34\r\r${propeller}\r\r${outPath}\r`);
  return terminal;
}

it('offers the calibration files nearby, and no other YAML', () => {
  writeFileSync(join(root, 'mine.yml'), readFileSync(DEMO_CALIBRATION_PATH));
  writeFileSync(join(root, 'other.yaml'), 'airframe: {}\ncoefficients: {}\n');
  expect(nearbyCalibrations(root)).toEqual([join(root, 'mine.yml')]);
});

it('keeps the answers when the log cannot be read', async () => {
  const terminal = await answer(join(root, 'missing.ulg'), join(root, 'plane.yaml'));
  await terminal.shows(/Mass \(kg\) +2,7[^]*✗ .*missing\.ulg/);
  await terminal.quit();
});

it('takes a propeller of 0 for a glider', async () => {
  const [log, outPath] = [join(root, 'glider.bin'), join(root, 'glider.yaml')];
  writeFileSync(log, ardupilotLog(circlingFlight({ durationS: 60 })).bytes());
  const terminal = await answer(log, outPath, '0');
  await terminal.shows('Every guess in it');
  await terminal.press('y');
  await terminal.shows('Guessed, not measured');
  const { airframe, actuators } = (await readCalibration(outPath)).calibration;
  expect([airframe.propellerDiameterM, actuators.propeller]).toEqual([0, undefined]);
  await terminal.quit();
});

it('adds a flight with one key, but not the same one twice, and does not call guesses good', async () => {
  const [first, second] = [100, 110].map((durationS) => {
    const path = join(root, `${durationS}.bin`);
    writeFileSync(path, ardupilotLog(circlingFlight({ durationS })).bytes());
    return path;
  });
  const outPath = join(root, 'weeks.yaml');
  const { text } = await draftCalibration({ logs: [first], massKg: 2.7, spanM: 1.6, areaM2: 0.34, outPath });
  writeFileSync(outPath, text.replace(/lever_arm_m: \[.*?\]/g, 'lever_arm_m: [0, 0, 0]'));
  const terminal = workbenchOnTerminal(outPath, join(root, 'weeks'));
  await terminal.shows('! Guessed, not measured');
  await terminal.press('F', `${second}\r\re\r`);
  await terminal.shows('Saved');
  expect((await readCalibration(outPath)).flights).toMatchObject([
    { name: '100' },
    { name: '110', role: 'evaluation', log: second, windowS: [expect.any(Number), expect.any(Number)] },
  ]);
  await terminal.press('F', `${first}\r\r\r`);
  await terminal.shows('there already, as flight "100"');
  await terminal.quit();
});

describeWithData('the new-airframe form', () => {
  it('writes what `init` drafts, but over a file only when told to', async () => {
    const [log, outPath] = [sharedData('simulated', 'topo', 'calibration'), join(root, 'plane.yaml')];
    writeFileSync(outPath, 'precious');
    const terminal = await answer(log, outPath);
    await terminal.shows('Overwrite?');
    await terminal.press('Enter', 'n');
    await terminal.shows(/Wing span \(m\) +1\.6/);
    expect(readFileSync(outPath, 'utf8')).toBe('precious');

    await terminal.press('Up', 'Enter');
    await terminal.shows('Overwrite?');
    await terminal.press('y');
    await terminal.shows('Next: Enter to solve');
    const { text } = await draftCalibration({ logs: [log], massKg: 2.7, spanM: 1.6, areaM2: 0.34, outPath });
    expect(readFileSync(outPath, 'utf8')).toBe(text);
    await terminal.quit();
  });
});
