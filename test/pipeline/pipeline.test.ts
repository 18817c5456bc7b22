import { chmodSync, cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { csvParse } from 'd3-dsv';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { parse } from 'yaml';
import { offsetNedM } from '../../src/earth/wgs84.js';
import { writeTogether } from '../../src/files/disk/atomic-write.js';
import { platformToYaml } from '../../src/files/platform-file.js';
import { DEMO_CALIBRATION_PATH } from '../../src/files/program.js';
import { resultJson } from '../../src/files/result-json.js';
import { flightFiles } from '../../src/files/simulation/flight-files.js';
import { positionAt } from '../../src/flight/track.js';
import { calibrate } from '../../src/index.js';
import { DEGREE, norm } from '../../src/math/vector.js';
import { OUTPUT_FILES } from '../../src/pipeline/outputs.js';
import { readPipelineState, runPipeline } from '../../src/pipeline/pipeline.js';
import { startJob } from '../../src/pipeline/job.js';
import { planRun } from '../../src/pipeline/plan.js';
import { DEMO_PLATFORM } from '../../src/simulate/demo.js';
import { start, vdmcal, VDMCAL } from '../support/command-line.js';
import { keyPaths, released } from '../support/public-surface.js';
import { scratchFolders } from '../support/scratch-folder.js';
import { shortCase } from '../support/simulated-case.js';
import { slowTest } from '../support/slow.js';

const newFolder = scratchFolders();
// Given noise levels halve the work.
const NOISE = JSON.stringify(parse(platformToYaml(DEMO_PLATFORM)).process_noise);
const TEXT = readFileSync(DEMO_CALIBRATION_PATH, 'utf8').replace(
  /^flights:.*/ms,
  `flights:\n  - { name: only, log: flight }\noutage: { duration_s: 30 }\nprocess_noise: ${NOISE}\n`,
);
const RUN = ['run', 'plane.yaml', '--out', 'out'];
const [DONE, OLD, PENDING] = ['done', 'out-of-date', 'pending'];

// One whole run, on a short flight. Each test takes a copy of its folder.
const finished = newFolder();
let outcome;

const requestIn = (folder) => ({ calibrationPath: join(folder, 'plane.yaml'), outDir: join(folder, 'out') });
const read = (...parts) => readFileSync(join(...parts), 'utf8');
const outputsIn = (folder) => Object.values(OUTPUT_FILES).map((name) => read(folder, 'out', name));
const sameOutputs = (folder, expected = outputsIn(finished)) =>
  outputsIn(folder).map((text, i) => text === expected[i]);
const statusesIn = async (folder) =>
  Object.values((await readPipelineState(requestIn(folder))).stages).map(({ status }) => status);
const ALL_SAME = [true, true, true];

function copy(text = TEXT) {
  const folder = newFolder();
  cpSync(finished, folder, { recursive: true });
  writeFileSync(join(folder, 'plane.yaml'), text);
  return folder;
}

function savedStep(folder, stage) {
  const own = join(folder, 'out', '.vdmcal');
  return join(
    own,
    readdirSync(own).find((name) => name.startsWith(stage)),
  );
}

beforeAll(async () => {
  const tables = Object.entries(flightFiles(shortCase().flights[0].flight)).filter(
    ([name, content]) => content && name.endsWith('.csv'),
  );
  await writeTogether(join(finished, 'flight'), Object.fromEntries(tables));
  // A repeated row gives a finding that names its file.
  writeFileSync(
    join(finished, 'flight', 'baro.csv'),
    `${read(finished, 'flight', 'baro.csv').split('\n').at(-2)}\n`,
    { flag: 'a' },
  );
  writeFileSync(join(finished, 'plane.yaml'), TEXT);
  expect(await statusesIn(finished)).toEqual([DONE, ...Array(5).fill(PENDING)]);
  // On all cores, so that every kind of task crosses between threads once.
  vi.stubEnv('VDMCAL_CORES', '');
  outcome = await calibrate(join(finished, 'plane.yaml'), { outDir: join(finished, 'out') }).finally(() =>
    vi.unstubAllEnvs(),
  );
});

describe('the outputs', () => {
  test('platform.yaml holds the model, its checks and its sources, and points to a schema that is there', () => {
    const text = read(finished, 'out', 'platform.yaml');
    const file = parse(text);
    expect(file.coefficients.CFz_alpha).toEqual({
      value: expect.closeTo(-4.6, 0),
      sigma: expect.any(Number),
      status: 'identified',
    });
    expect(file.checks.passed).toBe(true);
    expect(file.correlation.names).toEqual(Object.keys(file.coefficients));
    expect(file.outages).toMatchObject([{ flight: 'only', used_to_calibrate: true }]);
    expect(file.provenance.inputs.map((input) => input.file)).toEqual(
      expect.arrayContaining(['plane.yaml', 'imu.csv']),
    );
    const schema = JSON.parse(read(finished, 'out', /\$schema=(.*)/.exec(text)[1]));
    // This flight has no spare channel, and logs no battery.
    const expected = Object.keys(schema.properties).filter(
      (key) => !['resting_channels', 'power'].includes(key),
    );
    expect(Object.keys(file)).toEqual(expected);
  });

  test('none names a folder', () => {
    expect(read(finished, 'out', 'report.html')).toContain('baro.csv: left out');
    for (const text of outputsIn(finished)) expect(/vdmcal-test-|flight[\\/]/.test(text)).toBe(false);
  });

  test('result.json keeps every released key', async () => {
    const { calibrationPath, outDir } = requestIn(copy());
    const { perturbation } = await calibrate(calibrationPath, { outDir, largeErrors: true });
    expect(perturbation.rows.map(({ load }) => load)).toEqual(['forces', 'forces', 'moments', 'moments']);
    // This flight is too short for a sweep, so it is lent one, whose names the test of the library's types guards.
    const figures = { medianM: 1, worstM: 1, errorOverSigma: 1 };
    const sweep = [{ durationS: 60, outages: 1, vdm: figures, ins: figures }];
    const outages = { ...outcome.outages, flights: [{ ...outcome.outages.flights[0], sweep }] };
    const present = new Set(keyPaths(JSON.parse(resultJson({ ...outcome, outages, perturbation }))));
    expect(released('result-keys').filter((path) => !present.has(path))).toEqual([]);
  });

  test('the navigation ranking is of the headline outage, and is in the report', () => {
    const { navigation, navigationOutage } = outcome.sensitivity;
    const [{ outageS, budget }] = outcome.outages.flights;
    expect(navigation).toHaveLength(outcome.parameters.coefficients.length);
    expect(navigationOutage).toMatchObject({
      outageS,
      replays: 5,
      diverged: [],
      budget: { windM: budget.windM },
    });
    expect(navigationOutage.usual.rmsM).toBeGreaterThan(2 * navigationOutage.calibrated.rmsM);
    expect(read(finished, 'out', 'report.html')).toContain('What costs metres');
  });

  test('the headline outage is flown again by both filters without the pitot', () => {
    const { flights, headline, withoutPitot } = outcome.outages;
    const flight = flights.find(({ name }) => name === headline);
    for (const filter of ['vdm', 'deadReckoning']) {
      expect(withoutPitot[`${filter}M`]).toBeGreaterThan(0);
      expect(withoutPitot[`${filter}M`]).not.toBeCloseTo(flight[filter].maxHorizontalErrorM, 2);
    }
  });

  test("each coefficient's path ends on its value", () => {
    for (const { refinement, value } of outcome.parameters.coefficients)
      expect(refinement.slice(1).at(-1)).toBe(value);
  });

  test('result.json is in snake case, without a gap', () => {
    const text = read(finished, 'out', 'result.json');
    expect(text).not.toMatch(/"\w*[A-Z]\w*":|null|NaN/);
    const result = JSON.parse(text);
    expect(result).toMatchObject({ version: 1, name: 'demo', passed: true });
    expect(result.outages.flights[0].vdm.max_error_m).toBeCloseTo(
      outcome.outages.flights[0].vdm.maxErrorM,
      3,
    );
    expect(result.references.flights[0].track.latitude_rad[9]).toBeCloseTo(
      outcome.references.flights[0].track.latitudeRad[9],
      10,
    );
  });

  test('a quick run says everywhere that it is preliminary, and is never taken for a full one', async () => {
    const folder = copy();
    const { status, stdout, stderr } = await vdmcal(folder, ...RUN, '--quick');
    expect([status, stderr.match(/unchanged/g).length]).toEqual([0, 1]);
    expect(stderr).toMatch(/Preliminary estimate:[^]*CFz_alpha\s-\d/);
    for (const text of [stdout, ...outputsIn(folder)]) expect(/is\s+preliminary/.test(text)).toBe(true);
    expect(stdout).toMatch(/Static margin[^]*Do next: Run it again[^]*vdmcal analyse out.platform\.yaml\n$/);
    const { outages, sensitivity } = JSON.parse(read(folder, 'out', 'result.json'));
    expect([outages.flights[0].sweep, sensitivity.navigation]).toEqual([[], undefined]);
    const used = await vdmcal(folder, 'navigate', 'out/platform.yaml', 'flight', '--out', 'track.csv');
    expect(used).toMatchObject({ status: 0, stderr: expect.stringContaining('preliminary') });
    expect((await statusesIn(folder)).at(-1)).toBe(OLD);
    await vdmcal(folder, ...RUN);
    expect(sameOutputs(folder)).toEqual(ALL_SAME);
  });

  test('run gives the same bytes from saved steps in another place, and --json prints the result', async () => {
    const folder = copy();
    const { status, stdout, stderr } = await vdmcal(folder, ...RUN, '--json');
    expect(status).toBe(0);
    expect(stderr.match(/unchanged/g)).toHaveLength(4);
    expect(stdout === read(finished, 'out', 'result.json')).toBe(true);
    expect(sameOutputs(folder)).toEqual(ALL_SAME);
  });

  test.each(['vdm', 'ins'])(
    'navigate repeats the %s outage from the platform file, also with the fixes deleted',
    async (filter) => {
      const folder = copy();
      const [
        {
          outage_s: [startS, endS],
        },
      ] = parse(read(folder, 'out', 'platform.yaml')).outages;
      const words = [
        'navigate',
        'out/platform.yaml',
        'flight',
        '--filter',
        filter,
        '--outage',
        `${startS}:${endS - startS}`,
        '--out',
      ];
      expect((await vdmcal(folder, ...words, 'track.csv')).status).toBe(0);
      const rows = csvParse(read(folder, 'track.csv'));
      expect(rows.columns.includes('wind_n_mps')).toBe(filter === 'vdm');
      expect((rows.length - 1) / (rows.at(-1).time_s - rows[0].time_s)).toBeGreaterThanOrEqual(10);
      const errorsM = rows
        .filter(({ time_s }) => Number(time_s) >= startS)
        .map((row) => {
          const position = {
            latitudeRad: row.lat_deg * DEGREE,
            longitudeRad: row.lon_deg * DEGREE,
            heightM: Number(row.height_m),
          };
          return norm(
            offsetNedM(positionAt(outcome.references.flights[0].track, Number(row.time_s)), position),
          );
        });
      expect(Math.abs(Math.max(...errorsM) - outcome.outages.flights[0][filter].maxErrorM)).toBeLessThan(
        0.05,
      );

      const fixes = read(folder, 'flight', 'gnss.csv').split('\n');
      writeFileSync(
        join(folder, 'flight', 'gnss.csv'),
        fixes.filter((row) => !(parseFloat(row) >= startS)).join('\n'),
      );
      await vdmcal(folder, ...words, 'cut.csv');
      expect(read(folder, 'cut.csv') === read(folder, 'track.csv')).toBe(true);
    },
  );

  test("navigate reads a log with the calibration's column map, and one that does not fit it without", async () => {
    const folder = copy();
    const columns = '  columns: { imu: { gyro_x_radps: p } }\n';
    writeFileSync(join(folder, 'mapped.yaml'), read(folder, 'out', 'platform.yaml') + columns);
    const words = ['navigate', 'mapped.yaml', 'flight', '--filter', 'ins', '--out'];
    await vdmcal(folder, ...words, 'standard.csv');
    writeFileSync(
      join(folder, 'flight', 'imu.csv'),
      read(folder, 'flight', 'imu.csv').replace('gyro_x_radps', 'p'),
    );
    await vdmcal(folder, ...words, 'renamed.csv');
    expect(read(folder, 'renamed.csv') === read(folder, 'standard.csv')).toBe(true);
  });

  slowTest('a calibration that fails its checks exits 3, and its files say so', async () => {
    // With every coefficient held there is little to fit, so this is quick.
    const held = DEMO_PLATFORM.coefficients.map(({ name, value }) => [
      name,
      { value: name === 'CMy_q' ? 0.1 : value, fixed: true },
    ]);
    const folder = copy(`${TEXT}coefficients: ${JSON.stringify(Object.fromEntries(held))}`);
    const { status, stdout, stderr } = await vdmcal(folder, ...RUN);
    expect(status).toBe(3);
    expect(stdout).toMatch(/^demo: Failed/);
    expect(stderr).toMatch(/^failure/m);
    expect(read(folder, 'out', 'platform.yaml')).toContain('FAILED ITS OWN CHECKS');
    expect(JSON.parse(read(folder, 'out', 'result.json')).passed).toBe(false);
  });
});

describe('an edit puts only later stages out of date:', () => {
  test.each([
    ['none', TEXT, 6],
    ['a comment', `${TEXT}# more`, 5],
    ['the outage', TEXT.replace('duration_s: 30', 'duration_s: 20'), 3],
    ['a coefficient', `${TEXT}coefficients: { CMy_q: { fixed: true } }`, 2],
    ['a lever-arm', TEXT.replace('-0.25', '-0.26'), 1],
    ['a window', TEXT.replace('log: flight', '$&, window_s: [0, 80]'), 1],
  ])('%s', async (_, text, stillDone) => {
    expect(await statusesIn(copy(text))).toEqual(Array(6).fill(OLD).fill(DONE, 0, stillDone));
  });

  test("a log's content", async () => {
    const folder = copy();
    writeFileSync(join(folder, 'flight', 'baro.csv'), '\n', { flag: 'a' });
    expect(await statusesIn(folder)).toEqual(Array(6).fill(OLD).fill(DONE, 0, 1));
  });
});

describe('earlier files survive', () => {
  const EDITED = `${TEXT}# This changes the hash in all three outputs.`;

  slowTest('a damaged step: it is recomputed, on a thread, to the same bytes', async () => {
    const folder = copy();
    const bytes = readFileSync(savedStep(folder, 'parameters'));
    bytes[bytes.length >> 1] ^= 1;
    writeFileSync(savedStep(folder, 'parameters'), bytes);
    writeFileSync(savedStep(folder, 'references'), '');
    const reused = {};
    await startJob(
      'runPipeline',
      requestIn(folder),
      (event) => event.type === 'finished' && (reused[event.stage] = event.reused),
    ).done;
    expect(reused).toMatchObject({ references: false, parameters: false, outages: true });
    expect(sameOutputs(folder)).toEqual(ALL_SAME);
  });

  slowTest('a kill, after which two runs at once leave the files of one', async () => {
    const folder = copy();
    const shorter = [...RUN, '--outage-duration', '10'];
    const { child, output, ended } = start([...VDMCAL, ...shorter], folder);
    child.stderr.on('data', () => output.stderr.includes('[4/6]') && child.kill('SIGKILL'));
    expect((await ended).status).not.toBe(0);
    expect(sameOutputs(folder)).toEqual(ALL_SAME);

    const resumed = await vdmcal(folder, ...shorter);
    expect(resumed.status).toBe(0);
    expect(resumed.stderr).toContain('Outage: unchanged');
    const shorterOutputs = outputsIn(folder);
    expect(sameOutputs(folder)).toEqual([false, false, false]);
    for (let round = 0; round < 3; round++) {
      await Promise.all(
        [10, 30].map((durationS) => runPipeline({ ...requestIn(folder), outage: { durationS } })),
      );
      expect([sameOutputs(folder), sameOutputs(folder, shorterOutputs)]).toContainEqual(ALL_SAME);
    }
  });

  test.skipIf(process.platform === 'win32')(
    'a disk that takes the small output but not the large ones',
    async () => {
      const folder = copy(EDITED);
      const { status, stderr } = await start(
        ['sh', '-c', 'ulimit -f 200; exec "$@"', 'sh', ...VDMCAL, ...RUN],
        folder,
      ).ended;
      expect(status).toBe(2);
      expect(stderr).toMatch(/result\.json: cannot write/);
      expect(sameOutputs(folder)).toEqual(ALL_SAME);
      expect(readdirSync(join(folder, 'out'))).toHaveLength(4);
      await runPipeline(requestIn(folder));
      expect(sameOutputs(folder)).toEqual([false, false, false]);
    },
  );

  test.skipIf(process.platform === 'win32')('a read-only folder', async () => {
    const folder = copy(EDITED);
    const NOBODY = 65534;
    const user = process.geteuid();
    for (const path of [dirname(folder), folder]) chmodSync(path, 0o755);
    chmodSync(join(folder, 'out'), 0o555);
    // Permissions do not bind root.
    process.seteuid(user || NOBODY);
    const error = await runPipeline(requestIn(folder)).catch((thrown) => thrown);
    process.seteuid(user);
    chmodSync(join(folder, 'out'), 0o755);
    expect(error.message).toMatch(/cannot write: permission is denied/);
    expect(sameOutputs(folder)).toEqual(ALL_SAME);
    expect((await runPipeline(requestIn(folder))).review.passed).toBe(true);
  });

  test('an edited platform, as a copy, while one that is not edited leaves none', async () => {
    const folder = copy();
    const edited = read(folder, 'out', 'platform.yaml').replace('mass_kg: 3.1', 'mass_kg: 3.2');
    writeFileSync(join(folder, 'out', 'platform.yaml'), edited);
    expect((await vdmcal(folder, ...RUN)).stderr).toMatch(/kept as out.platform\.edited-1\.yaml/);
    await runPipeline(requestIn(folder));
    expect(read(folder, 'out', 'platform.edited-1.yaml')).toBe(edited);
    expect(readdirSync(join(folder, 'out'))).toHaveLength(5);
    expect(sameOutputs(folder)).toEqual(ALL_SAME);
  });

  test("a user's own report, until it is forced out; and a missing report is no finished export", async () => {
    const folder = copy();
    writeFileSync(join(folder, 'out', 'report.html'), 'mine');
    await runPipeline({ ...requestIn(folder), through: 'sensitivity' });
    await expect(runPipeline(requestIn(folder))).rejects.toThrow(/--force/);
    await calibrate(join(folder, 'plane.yaml'), { outDir: join(folder, 'out'), force: true });
    expect(sameOutputs(folder)).toEqual(ALL_SAME);
    rmSync(join(folder, 'out', 'report.html'));
    expect((await statusesIn(folder)).at(-1)).toBe(OLD);
  });

  test('a mass that could not fly at the speed of the log', async () => {
    const folder = copy(TEXT.replace('mass_kg: 3.1', 'mass_kg: 40'));
    await expect(runPipeline(requestIn(folder))).rejects.toThrow(
      /plane.yaml:\d+: airframe.mass_kg: .* flown/,
    );
    expect(sameOutputs(folder)).toEqual(ALL_SAME);
  });

  test('a prior that the run would replace, and whose flight would count twice', async () => {
    const folder = copy(`${TEXT}prior: out/platform.yaml`);
    await expect(runPipeline(requestIn(folder))).rejects.toThrow(/platform\.yaml: this is one of the inputs/);
    expect(sameOutputs(folder)).toEqual(ALL_SAME);
    expect((await planRun(requestIn(folder))).file.findings).toMatchObject([{ code: 'flight-in-prior' }]);
  });

  test('bad input, whose message crosses from a thread', async () => {
    const folder = copy(TEXT.replace('[-0.25, 0, -0.06]', '[-15, 0, -6]'));
    await expect(startJob('runPipeline', requestIn(folder), () => {}).done).rejects.toMatchObject({
      name: 'InputError',
      place: { file: join(folder, 'plane.yaml'), line: expect.any(Number), at: 'sensors.gnss.lever_arm_m' },
    });
    expect(sameOutputs(folder)).toEqual(ALL_SAME);
  });
});
