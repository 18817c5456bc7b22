import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { sha256 } from '../../src/files/disk/hash.js';
import { readPlatform } from '../../src/files/platform-file.js';
import { DEMO_CALIBRATION_PATH } from '../../src/files/program.js';
import { runPipeline } from '../../src/pipeline/pipeline.js';
import { SavedSteps } from '../../src/pipeline/saved-steps.js';
import { isFullRun } from '../support/slow.js';
import { workbenchOnTerminal } from '../support/terminal.js';

const root = mkdtempSync(join(tmpdir(), 'vdmcal-workbench-'));
const byRun = join(root, 'by-run');
const demoText = readFileSync(DEMO_CALIBRATION_PATH, 'utf8');
const [DONE, OLD, PENDING] = ['done', 'out of date', 'pending'];

beforeAll(() => runPipeline({ calibrationPath: DEMO_CALIBRATION_PATH, outDir: byRun }));
afterAll(() => rmSync(root, { recursive: true, force: true }));

/** The user's own copy of the demo, with all that `run` left in its output folder. */
function finishedCase(name) {
  const [path, outDir] = [join(root, name, 'demo.yaml'), join(root, name, 'out')];
  mkdirSync(join(root, name));
  writeFileSync(path, demoText);
  cpSync(byRun, outDir, { recursive: true });
  return { path, outDir };
}

/** Changes a saved step, for a result that the demo does not give. */
async function alterSaved(outDir, stage, alter) {
  const saved = new SavedSteps(outDir);
  const [key] = await saved.keys(stage);
  await saved.save(stage, key, alter(await saved.load(stage, key)));
}

/** Takes the step that the screen offers, as a new user would. */
async function follow(terminal, step) {
  await terminal.shows(`Next: Enter to ${step}`);
  await terminal.press('Enter');
}

describe('from the first screen to an exported file', () => {
  it('at 80×24, with a cancel and a restart on the way, exports what `run` does', async () => {
    const outDir = join(root, 'walk');
    let terminal = workbenchOnTerminal(undefined, outDir);
    await follow(terminal, 'open the demo');
    await terminal.shows('demo  simulated flights');
    expect(terminal.statuses()).toEqual([DONE, PENDING, PENDING, PENDING, PENDING, PENDING]);
    await follow(terminal, 'solve the reference trajectory');
    await follow(terminal, 'estimate the coefficients');

    await terminal.shows(/VDM parameters: .* \d+%/);
    await terminal.shows(/Preliminary estimate[^]*CFz_alpha +\S+ +-\d[^]* left/);
    await terminal.press('?');
    await terminal.shows('Cancel the running stage');
    await terminal.press('?', 'Esc');
    await terminal.shows('Cancelled');
    await terminal.press('q');
    await terminal.closed;
    expect(terminal.written()).toContain('The finished stages are saved');

    terminal = workbenchOnTerminal(DEMO_CALIBRATION_PATH, outDir);
    await terminal.shows('Ground track');
    expect(terminal.statuses()).toEqual([DONE, DONE, PENDING, PENDING, PENDING, PENDING]);
    // To save time the later stages are copied, and only the full run estimates the coefficients again.
    const copied = isFullRun ? /^(outages|sensitivity)-/ : /^(parameters|outages|sensitivity)-/;
    for (const name of readdirSync(join(byRun, '.vdmcal')).filter((file) => copied.test(file)))
      cpSync(join(byRun, '.vdmcal', name), join(outDir, '.vdmcal', name));
    for (const step of ['estimate', 'go on to stage 4', 'go on to stage 5', 'go on to stage 6', 'write'])
      await follow(terminal, step);
    await terminal.shows('Exported');
    expect(terminal.statuses()).toEqual(Array(6).fill(DONE));
    await terminal.quit();
    const [ours, theirs] = await Promise.all(
      [outDir, byRun].map((folder) => readPlatform(join(folder, 'platform.yaml'))),
    );
    expect(ours.coefficients.length).toBeGreaterThan(20);
    expect(ours.coefficients).toEqual(theirs.coefficients);
  });

  it('at 160×48, from saved steps, asks before it overwrites', async () => {
    const { path, outDir } = finishedCase('overwrite');
    const platformPath = join(outDir, 'platform.yaml');
    const exported = readFileSync(platformPath, 'utf8');
    const older = exported.replace(/(CMy_q: \{ value: )[^,]+/, '$1-99');
    writeFileSync(platformPath, older);
    writeFileSync(join(outDir, 'report.html'), 'not by vdmcal');
    const terminal = workbenchOnTerminal(path, outDir, { columns: 160, rows: 48 });
    await terminal.shows('Sobol');
    await terminal.press('1');
    for (const stage of [2, 3, 4, 5, 6]) await follow(terminal, `go on to stage ${stage}`);
    await follow(terminal, 'write');
    await terminal.shows(/Overwrite platform.yaml[^]*CMy_q +Cm_q +-99/);
    await terminal.press('Enter', 'n');
    await terminal.shows('Next: Enter to write');
    expect(readFileSync(platformPath, 'utf8')).toBe(older);
    await terminal.press('Enter', 'y');
    await terminal.shows('Exported');
    expect(readFileSync(platformPath, 'utf8')).toBe(exported);
    expect(readFileSync(join(outDir, 'platform.edited-1.yaml'), 'utf8')).toBe(older);
    await terminal.quit();
  });
});

describe('every page', () => {
  it.each([
    [80, 24],
    [160, 48],
    [141, 43],
  ])('fills %i×%i, with nothing cut off and no colour under NO_COLOR', async (columns, rows) => {
    vi.stubEnv('NO_COLOR', '1');
    onTestFinished(() => vi.unstubAllEnvs());
    const terminal = workbenchOnTerminal(DEMO_CALIBRATION_PATH, byRun, {
      columns,
      rows,
    });
    await terminal.shows('Exported');
    const seen = new Set();
    for (const stage of '123456') {
      await terminal.turn(stage);
      for (let first = terminal.screen(), page = 0; page === 0 || terminal.screen() !== first; page++) {
        seen.add(terminal.screen());
        expect(terminal.rows()[0]).toMatch(/^ vdmcal .* q quit$/);
        expect(terminal.rows()[rows - 2]).toMatch(/^ ←→ stage/);
        // Every panel is whole: its top edge and its bottom edge, with the note in it.
        expect(terminal.screen().match(/╰─+( [^─\n]+ )?─╯/g)).toHaveLength(
          terminal.screen().match(/╭─ /g).length,
        );
        expect(terminal.rows()[rows - 3]).toMatch(/^ (Next: Enter to [^:]*|✓ Exported .* q quits)$/);
        expect(Math.max(...terminal.rows().map((row) => row.length))).toBe(columns - 1);
        expect(terminal.rows().slice(1, -2).join('\n')).not.toMatch(/NaN|undefined|Infinity|Too small|…/);
        await terminal.turn('Tab');
      }
    }
    const all = [...seen].join('\n');
    for (const expected of [
      'From the side',
      'GNSS quality',
      '-CL_α',
      'Known only together',
      'change of wind',
      'R²',
      'refinement',
      '20% off',
      'cost in metres',
      'Innovations',
      'Static margin',
      'Flight card',
      '19 in 20',
      'report.html',
    ])
      expect(all).toContain(expected);
    expect(terminal.written()).not.toMatch(/\[(\d+;)*3\dm/);
    // No flicker: the screen is never cleared, and no row is erased before it is drawn.
    expect(terminal.written()).not.toMatch(/\[[23][JK]/);
    await terminal.quit();
  });

  it.runIf(isFullRun)('`w` adds the replays of large errors to stage 5', async () => {
    const { path, outDir } = finishedCase('large-errors');
    const terminal = workbenchOnTerminal(path, outDir);
    await terminal.shows('Verdict');
    await terminal.turn('5');
    expect(terminal.screen()).not.toContain('±20% check');
    await terminal.press('w');
    await terminal.shows('±20% check');
    await terminal.quit();
  });

  it('opens the last stage with the whole answer, also without a pitot', async () => {
    const terminal = workbenchOnTerminal(DEMO_CALIBRATION_PATH, byRun);
    await terminal.shows(
      /Passed its checks[^]*is stable[^]*Static margin[^]*\(simulated\)[^]*without pitot +VDM \d+ m +dead reckoning \d+ m[^]*Do next: .*its log\./,
    );
    await terminal.quit();
  });

  it('analyses the aircraft, with charts and at another airspeed', async () => {
    const terminal = workbenchOnTerminal(DEMO_CALIBRATION_PATH, byRun);
    await terminal.shows('Verdict');
    while (!terminal.screen().includes('c condition')) await terminal.turn('Tab');
    await terminal.shows(/Static margin +14\.\d+%/);
    await terminal.press('c');
    await terminal.shows('True airspeed');
    await terminal.press('21', 'Enter');
    await terminal.shows('21.0 m/s');
    await terminal.press('v');
    await terminal.shows('S short period');
    await terminal.quit();
  });

  it('follows a resize, and gives the terminal back', async () => {
    const terminal = workbenchOnTerminal(DEMO_CALIBRATION_PATH, byRun);
    await terminal.shows('Verdict');
    terminal.resize(60, 20);
    await terminal.shows('The window is 60×20');
    terminal.resize(160, 48);
    await terminal.shows('Flight card');
    expect(terminal.rows()[46]).toMatch(/^ ←→ stage/);
    await terminal.quit();
    expect(terminal.written().startsWith('\x1b[?1049h')).toBe(true);
    expect(terminal.written().split('\x1b[?1049l')[1]).toContain('report.html');
    expect(
      terminal
        .written()
        .match(/\[\?25[hl]/g)
        .at(-1),
    ).toBe('[?25h');
  });
});

describe('an edit', () => {
  it.each([
    [
      'a lever-arm',
      ['1', 'Down', 'e', '-0.3'],
      'lever_arm_m: [-0.3, 0, -0.06]',
      [DONE, OLD, OLD, OLD, OLD, OLD],
    ],
    ['a window', ['2', 'w', '20', 'Down', '200'], 'window_s: [20, 200]', [DONE, OLD, OLD, OLD, OLD, OLD]],
    [
      'a fixed coefficient',
      ['3', 'f', '0.03'],
      'CFT1: { value: 0.03, fixed: true }',
      [DONE, DONE, OLD, OLD, OLD, OLD],
    ],
    [
      'the requirement',
      ['4', 'r', '50'],
      'requirement: { error_m: 50, outage_s: 180 }',
      [DONE, DONE, DONE, OLD, OLD, OLD],
    ],
    ['the outage', ['4', 'o', 'Left', 'Down', '60'], 'before_end_s: 10', [DONE, DONE, DONE, OLD, OLD, OLD]],
  ])(
    'of %s marks only later stages out of date, keeps comments, and can be undone',
    async (name, keys, text, statuses) => {
      const { path, outDir } = finishedCase(name);
      const terminal = workbenchOnTerminal(path, outDir);
      await terminal.shows('Exported');
      await terminal.press(...keys, 'Enter');
      await terminal.shows('Saved');
      expect(terminal.statuses()).toEqual(statuses);
      const edited = readFileSync(path, 'utf8');
      expect(edited).toContain(text);
      expect(edited.match(/#.*/g)).toEqual(demoText.match(/#.*/g));
      await terminal.press('u');
      await terminal.shows('Undone');
      expect(terminal.statuses()).toEqual(Array(6).fill(DONE));
      expect(readFileSync(path, 'utf8')).toBe(demoText);
      await terminal.quit();
    },
  );

  it('frees a fixed coefficient, which leaves the stages as they were', async () => {
    const { path, outDir } = finishedCase('free');
    const terminal = workbenchOnTerminal(path, outDir);
    await terminal.shows('Exported');
    await terminal.press('3', 'Down', 'f', 'Enter');
    await terminal.shows(/CFT2 .*■ fixed[^]*f free/);
    await terminal.press('f');
    await terminal.shows(/CFT2 .*● identified[^]*f fix/);
    expect(readFileSync(path, 'utf8')).not.toContain('CFT2');
    expect(terminal.statuses().slice(0, 5)).toEqual(Array(5).fill(DONE));
    await terminal.quit();
  });

  it('adds a suggested term', async () => {
    const { path, outDir } = finishedCase('add');
    const suggestions = [{ name: 'CMy_alpha2', value: -1.2, sigma: 0.2, heldOutGain: 9 }];
    await alterSaved(outDir, 'parameters', ({ parameters }) => ({
      parameters: { ...parameters, suggestions },
    }));
    const terminal = workbenchOnTerminal(path, outDir);
    await terminal.shows('Exported');
    await terminal.press('3', 'Tab', 'Tab', 'Tab', 'Tab');
    await terminal.shows('+ add CMy_alpha2');
    await terminal.press('+');
    await terminal.shows(/CMy_alpha2 .*\(added\)/);
    expect(readFileSync(path, 'utf8')).toContain('CMy_alpha2: {}');
    expect(terminal.statuses()).toEqual([DONE, DONE, OLD, OLD, OLD, OLD]);
    await terminal.quit();
  });

  it('is compared with the result before it by one key', async () => {
    const { path, outDir } = finishedCase('compare');
    const terminal = workbenchOnTerminal(path, outDir);
    await terminal.shows('Exported');
    await terminal.press('4', 'o', 'Down', '60', 'Enter');
    await follow(terminal, 'test a GNSS outage again');
    await terminal.shows('All outages');
    await terminal.press('Tab', 'Tab');
    await terminal.shows('VDM before');
    await terminal.press('b');
    await terminal.shows(/before [\d.]+ m, now [\d.]+ m \(another outage\)[^]*same/);
    await terminal.quit();
  });

  it('that is impossible is refused in place', async () => {
    const { path, outDir } = finishedCase('refused');
    const terminal = workbenchOnTerminal(path, outDir);
    await terminal.shows('Exported');
    await terminal.press('1', 'e', '35', 'Enter');
    await terminal.shows('Forward must lie between -5.4 and 5.4 m');
    expect(readFileSync(path, 'utf8')).toBe(demoText);
    await terminal.quit();
  });

  it.each(['shipped', 'read-only'])('of a %s file goes to a copy, which is taken up again', async (kind) => {
    const own = finishedCase(kind);
    const path = kind === 'shipped' ? DEMO_CALIBRATION_PATH : own.path;
    chmodSync(own.path, 0o444);
    let terminal = workbenchOnTerminal(path, own.outDir);
    await terminal.shows('Exported');
    await terminal.press('4', 'o', 'Down', '60', 'Enter');
    await terminal.shows('Saved to a copy');
    await terminal.quit();
    expect(readFileSync(path, 'utf8')).toBe(demoText);
    const copy = readdirSync(own.outDir).find((name) => name.startsWith('edited-'));
    expect(readFileSync(join(own.outDir, copy), 'utf8')).toContain('duration_s: 60');

    terminal = workbenchOnTerminal(path, own.outDir);
    await terminal.shows('your edited copy');
    expect(terminal.statuses()).toEqual([DONE, DONE, DONE, OLD, OLD, OLD]);
    await terminal.quit();
  });

  it('in another program is noticed, and a mistake in it fails the first stage', async () => {
    const { path, outDir } = finishedCase('outside');
    const terminal = workbenchOnTerminal(path, outDir);
    await terminal.shows('Exported');
    writeFileSync(path, demoText.replace('mass_kg', 'mas_kg'));
    await terminal.shows('changed outside');
    await terminal.press('1');
    await terminal.shows(/mas_kg[^]*mass_kg/);
    expect(terminal.statuses()[0]).toBe('failed');
    writeFileSync(path, demoText);
    await terminal.shows(/Lever-arms.*\n [✓!] done/);
    await terminal.quit();
  });
});

it('writes every export from the last stage, and a report that names the platform file', async () => {
  const { path, outDir } = finishedCase('exports');
  const terminal = workbenchOnTerminal(path, outDir);
  await terminal.shows('Exported');
  for (const [key, name, content] of [
    ['A', 'ardupilot.param', 'GPS1_POS_X,'],
    ['P', 'px4.params', 'parameters for PX4'],
    ['J', 'jsbsim.xml', '<fdm_config'],
  ]) {
    await terminal.press(key);
    await terminal.shows(new RegExp(`Wrote .*${name}`));
    expect(readFileSync(join(outDir, name), 'utf8')).toContain(content);
  }
  await terminal.quit();
  const hash = sha256(readFileSync(join(outDir, 'platform.yaml')));
  expect(readFileSync(join(outDir, 'report.html'), 'utf8')).toContain(hash);
});

it('says that a calibration failed, exports it marked so, and ends with status 3', async () => {
  const { path, outDir } = finishedCase('failed');
  const failure = {
    severity: 'failure',
    code: 'sign',
    message: 'Lift falls with α.',
    cure: 'Check the axes.',
  };
  const note = { severity: 'note', code: 'wild', message: 'Dropped a sample.' };
  const verdict = { passed: false, verdict: 'Failed 1 check.', findings: [failure, note] };
  await alterSaved(outDir, 'sensitivity', (step) => ({ ...step, review: { ...step.review, ...verdict } }));
  onTestFinished(() => void (process.exitCode = undefined));
  const terminal = workbenchOnTerminal(path, outDir);
  await follow(terminal, 'go on to stage 6');
  await terminal.shows('✗ Failed 1 check. The files will say so.');
  await terminal.shows(/Do next: Do not navigate on this model\. Lift falls with α\./);
  await terminal.press('\x1b[Z');
  await terminal.shows(/✗ Lift falls with α\..*\n.*→ Check the axes/);
  expect(terminal.screen()).not.toContain(note.message);
  await terminal.press('i');
  await terminal.shows(note.message);
  await terminal.press('Enter', 'y');
  await terminal.shows('Exported');
  expect(terminal.statuses()[5]).toBe('failed');
  await terminal.quit();
  expect(readFileSync(join(outDir, 'platform.yaml'), 'utf8')).toContain('passed: false');
  expect(process.exitCode).toBe(3);
});

it('shows the cause and the cure when a stage stops', async () => {
  const { path } = finishedCase('stops');
  const outDir = join(root, 'stops', 'empty');
  writeFileSync(path, demoText.replace('{ aileron: 0.0025 }', '{ ailerons: 0.0025 }'));
  const terminal = workbenchOnTerminal(path, outDir);
  await follow(terminal, 'solve');
  await terminal.shows(/no such\W+channel[^]*Did you mean aileron\?/);
  expect(terminal.statuses()).toEqual([DONE, 'failed', PENDING, PENDING, PENDING, PENDING]);
  expect(existsSync(join(outDir, 'platform.yaml'))).toBe(false);
  await terminal.quit();
});
