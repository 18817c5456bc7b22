import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/errors/input-error.js';
import { parseCalibration, readCalibration } from '../../src/files/calibration-file.js';
import { copyCalibrationFile } from '../../src/files/edit-calibration.js';
import { loadFlights } from '../../src/files/flights.js';
import { editedYaml } from '../../src/files/format/edit-yaml.js';
import { scratchFolders } from '../support/scratch-folder.js';

const FIXTURES = fileURLToPath(new URL('../fixtures/version-1', import.meta.url));
const PATH = join(FIXTURES, 'calibration.yaml');
const TEXT = readFileSync(PATH, 'utf8');
const newFolder = scratchFolders();

const lineOf = (text, part) => text.slice(0, text.indexOf(part)).split('\n').length;
const calibrationOf = async (content) => (await parseCalibration(content, PATH)).calibration;

test('a version 1 file gives every setting in the units of the program', async () => {
  const { calibration, flights, inputs } = await readCalibration(PATH);
  expect(calibration).toMatchObject({
    name: "Zoë's 737",
    airframe: { layout: 'v-tail', massKg: 3.1, inertiaKgm2: { xz: 0.01 }, inertiaIsGuess: false },
    centreOfMassM: [-0.4, 0, 0.01],
    sensors: {
      imu: {
        boresightRad: [Math.PI, 0, Math.PI / 2],
        accelerometer: { whiteDensity: [1.86e-3, 1.86e-3, 1.86e-3], randomWalkDensity: 4.33e-4 },
        gyro: { whiteDensity: [1.87e-4, 1.87e-4, 1.87e-4], randomWalkDensity: 1e-5 },
      },
      gnss: { leverArmSigmaM: [0.01, 0.01, 0.02], delayS: 0.1 },
      baro: { use: false },
    },
    actuators: {
      propeller: { bench: { channel: 'throttle' } },
      aileron: { delayS: 0.03, timeConstantS: 0.04 },
      elevator: { channels: { left_tail: 0.00125 } },
    },
    coefficients: { CMy_q: { value: -10, fixed: true }, CFx_beta2: { omit: true } },
    prior: { airframe: { massKg: 2 } },
    processNoise: { gustTimeS: 3 },
    states: { imuGaussMarkov: 'estimate', baroScale: 'off' },
    coefficientMode: 'fixed',
    outage: { durationS: 60, beforeEndS: 20 },
  });
  expect(flights).toMatchObject([
    { name: 'first', role: 'calibration', log: 'builtin:calibration', windowS: [10, 200] },
    { name: 'flight 2', role: 'evaluation', log: FIXTURES },
  ]);
  expect(inputs.map(({ file }) => basename(file))).toEqual([
    'calibration.yaml',
    'smallest-platform.yaml',
    'imu.yaml',
  ]);
});

test('an inertia that is left out is guessed, and marked', async () => {
  const { airframe } = await calibrationOf(TEXT.replace(/ {2}inertia.*\n/, ''));
  expect(airframe.inertiaIsGuess).toBe(true);
  expect(airframe.inertiaKgm2.xx).toBeCloseTo(0.19, 1);
});

test.each([
  ['a byte-order mark', Buffer.from(`\ufeff${TEXT}`)],
  ['CRLF', TEXT.replaceAll('\n', '\r\n')],
  ['CR', TEXT.replaceAll('\n', '\r')],
  ['no-break spaces', TEXT.replaceAll('\n  ', '\n\u00a0\u00a0').replaceAll(': ', ':\u00a0')],
  ['document markers', `---\n${TEXT}...\n---\n`],
  ['a backslash in a path', TEXT.replace('kalibr: imu', 'kalibr: .\\imu')],
  [
    'a key whose lines are commented out',
    TEXT.replace('  baro:', '    \n  baro:').replace('    kalibr', '    accelerometer:\n    kalibr'),
  ],
])('%s changes nothing', async (_, content) => {
  expect(await calibrationOf(content)).toEqual(await calibrationOf(TEXT));
});

test.each([
  ['mass_kg:', 'mas_kg:', /airframe\.mas_kg: is not a known key\nDid you mean mass_kg\?/],
  ['wing_span_m:', 'span:', /Did you mean wing_span_m/],
  ['CMy_q:', 'Cmy_q:', /Did you mean CMy_q/],
  ['aileron: { ch', 'ailerons: { ch', /Did you mean aileron\?/],
  ['column: r, scale', 'column: r, scal', /scal: is not a known key\nDid you mean scale/],
  ['v-tail', 'vtail', /Did you mean v-tail/],
  ['mass_kg: 3.1', 'mass_kg: 3100', /must be at most 500, not 3100/],
  ['mass_kg: 3.1', 'mass_kg: 480', /mass of 480 kg does not fit.*\nCheck the mass/],
  ['mass_kg: 3.1', 'mass_kg: -3', /must be at least/],
  ['mass_kg: 3.1', 'mass_kg: .nan', /must be a finite number, not NaN/],
  ['mass_kg: 3.1', 'mass_kg: 3,1', /decimals with a point/],
  ['mass_kg: 3.1', 'mass_kg: 3.1 kg', /without quotes or a unit/],
  ['aileron: 0.0025', 'aileron: 1,5', /decimals with a point/],
  ['delay_s: 0.1', 'delay_s:0.1', /has no value\nWrite a colon, a space/],
  ['[-0.4, 0, 0.01]', '[-0,4, 0, 0]', /at most 3 items, not 4\nWrite decimals/],
  ['[-0.4, 0, 0.01]', '[-0.4, 0]', /at least 3 items/],
  ['zz: 0.39', 'zz: 3.9', /larger than the sum/],
  ['xz: 0.01', 'xz: 0.3', /xz²/],
  ['wing_area_m2: 0.42', 'wing_area_m2: 42', /in dm², that is 0.42 m²/],
  ['[10, 200]', '[200, 10]', /flights\[0\]\.window_s: must start before it ends/],
  ['log: .', 'log: nowhere', /no such file or folder/],
  ['role: evaluation', 'name: first # again', /another flight has this name/],
  ['{ omit: true }', '{ omit: true, value: 1 }', /is omitted/],
  ['{ channels: { aileron: 0.0025 }, ', '{ # no map\n    ', /either channels or bench/],
  ['  mean_chord_m', '\tmean_chord_m', /Indent with spaces/],
  ['mean_chord_m: 0.24', 'wing_span_m: 2', /given twice/],
  ['*tape', '*ruler', /no anchor/],
  ['version: 1', 'version: 2\nwarp_drive: true', /has version 2.*\nInstall a newer vdmcal/],
])('%j changed to %j is refused at its line', async (before, after, message) => {
  const error = await calibrationOf(TEXT.replace(before, after)).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
  expect(error.place).toMatchObject({ file: PATH, line: lineOf(TEXT, before) });
});

const laughs = Array.from({ length: 9 }, (_, i) => `a${i + 1}: &a${i + 1} [${Array(9).fill(`*a${i}`)}]`);

test.each([
  ['', /is empty/],
  [Buffer.from('# \xc4\xe0\xe1\nname: \xc4\xe0\xe1\xee', 'latin1'), /the text is not UTF-8/],
  [Buffer.from(`\ufeff${TEXT}`, 'utf16le'), /the text is not UTF-8/],
  ['```yaml\nversion: 1\n```', /Markdown code fence/],
  ['just text', /must be a map/],
  [TEXT.replace(/ {2}mass_kg.*\n/, ''), /:4: airframe\.mass_kg: is missing/],
  [TEXT.replace('name: first,', 'role: evaluation,'), /no flight to calibrate on/],
  [`${TEXT}---\n${TEXT}`, /more than one YAML document/],
  [['a0: &a0 x', ...laughs].join('\n'), /alias/],
  [`a: &a 1\nb: [${Array(101).fill('*a')}]`, /more than 100 aliases/],
  ['a: &a [*a]', /lies inside it/],
  ['['.repeat(50_000), /YAML|nested/],
  [readFileSync(join(FIXTURES, 'smallest-platform.yaml'), 'utf8'), /looks like a platform file/],
])('unusable file %# is refused', async (text, message) => {
  await expect(calibrationOf(text)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
  });
});

test('a file over 1 MiB is refused', async () => {
  const path = join(newFolder(), 'large.yaml');
  writeFileSync(path, TEXT + '#'.repeat(2 ** 20));
  await expect(readCalibration(path)).rejects.toThrow(/larger than 1 MiB/);
});

test('whatever is typed into the file, it is read or refused as bad input', async () => {
  const typed = fc.oneof(
    fc.string({ maxLength: 4 }),
    fc.constantFrom('\n', ': ', '*tape', '&a ', '!!set ', '!!binary ', '<<: ', '? ', '~', 'constructor'),
  );
  await fc.assert(
    fc.asyncProperty(fc.nat(TEXT.length), fc.nat(12), typed, async (at, removed, inserted) => {
      await calibrationOf(TEXT.slice(0, at) + inserted + TEXT.slice(at + removed)).catch((error) =>
        expect(error).toBeInstanceOf(InputError),
      );
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('a channel or a window that the log lacks is blamed on its line', async () => {
  const demo = readFileSync(new URL('../../calibrations/demo.yaml', import.meta.url), 'utf8');
  const load = async (before, after) =>
    loadFlights(await parseCalibration(demo.replace(before, after), 'demo.yaml'));
  await expect(load('{ throttle:', '{ throtle:')).rejects.toThrow(
    new RegExp(`demo.yaml:${lineOf(demo, '{ throttle:')}: .*\nDid you mean throttle`),
  );
  await expect(load('log: builtin:calibration', '$&, window_s: [9000, 9100]')).rejects.toThrow(
    /window_s: lies outside the log/,
  );
});

describe('an edit', () => {
  const edited = (text, ...changes) =>
    changes.reduce((earlier, change) => editedYaml(earlier, PATH, ...change), text);

  test('of a value changes those characters alone', () => {
    const text = edited(
      TEXT.replaceAll('\n', '\r\n'),
      [['airframe', 'mass_kg'], 3.25],
      [
        ['sensors', 'imu', 'lever_arm_m'],
        [-0.3, 0.01, 0],
      ],
    );
    const expected = TEXT.replace('3.1 ', '3.25 ').replace('[-0.32, 0, 0.03]', '[-0.3, 0.01, 0]');
    expect(text).toBe(expected.replaceAll('\n', '\r\n'));
  });

  test('adds and removes keys, and keeps every comment', async () => {
    const text = edited(
      TEXT,
      [['coefficients', 'CMx_p', 'fixed'], true],
      [['flights', 1, 'name'], 'a, b: [c]'],
      [['coefficients', 'CFx_beta2', 'omit'], undefined],
    );
    const { calibration, flights } = await parseCalibration(text, PATH);
    expect(Object.keys(calibration.coefficients).sort()).toEqual(['CFz_alpha', 'CMx_p', 'CMy_q']);
    expect(flights[1].name).toBe('a, b: [c]');
    expect(text.match(/#.*/g)).toEqual(TEXT.match(/#.*/g));
  });

  test('of an anchored value leaves its aliases as they were', async () => {
    const { imu, gnss } = (
      await calibrationOf(edited(TEXT, [['sensors', 'imu', 'lever_arm_sigma_m', 0], 0.5]))
    ).sensors;
    expect([imu.leverArmSigmaM[0], gnss.leverArmSigmaM[0]]).toEqual([0.5, 0.01]);
  });
});

test('a copy in another folder names the same files', async () => {
  const copyPath = join(newFolder(), 'copy.yaml');
  await copyCalibrationFile(PATH, copyPath);
  const [original, copy] = await Promise.all([PATH, copyPath].map(readCalibration));
  expect([copy.calibration, copy.flights]).toEqual([original.calibration, original.flights]);
});

test('the example in the docs is valid', async () => {
  const [, example] = /```yaml\n(.*?)```/s.exec(
    readFileSync(new URL('../../docs/files.md', import.meta.url), 'utf8'),
  );
  expect((await calibrationOf(example)).actuators.elevator.channels.right).toBeLessThan(0);
});
