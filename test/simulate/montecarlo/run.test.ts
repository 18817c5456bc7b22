import { deviation, range } from 'd3-array';
import { expect, test } from 'vitest';
import { readPlatform } from '../../../src/files/platform-file.js';
import { shippedPath } from '../../../src/files/program.js';
import { seededRandom } from '../../../src/math/random.js';
import { drawCoefficients } from '../../../src/model/coefficient-errors.js';
import { studyRunner, VARIATIONS } from '../../../src/simulate/montecarlo/run.js';
import { summarise } from '../../../src/simulate/montecarlo/summary.js';
import { DEFAULT_SCENARIO } from '../../../src/simulate/scenario.js';

const platform = await readPlatform(shippedPath('platforms/thesis-nominal.yaml'));
const scenario = {
  ...DEFAULT_SCENARIO,
  route: 'calibration',
  durationS: 70,
  windNedMps: [0, 3.5, 0],
  imuRateHz: 50,
};
const study = { platform, scenario, outageS: [40, 70], vary: VARIATIONS, without: [] };

test('drawn coefficients have their σ, even with a singular correlation', () => {
  const coefficients = [
    { name: 'CFx1', value: 1, sigma: 2 },
    { name: 'CFT3', value: 0, sigma: 1 },
  ];
  const random = seededRandom(1);
  const draws = range(2000).map(() =>
    drawCoefficients(
      {
        coefficients,
        correlation: [
          [1, -1],
          [-1, 1],
        ],
      },
      random,
    ),
  );
  expect(deviation(draws, ([first]) => first.value) / 2).toBeCloseTo(1, 1);
  expect(deviation(draws, ([first, second]) => first.value + 2 * second.value)).toBeLessThan(1e-6);
});

test('only what is varied differs between runs', () => {
  const short = { ...study, scenario: { ...scenario, durationS: 25 }, outageS: undefined };
  const [fixed, varied] = [[], ['coefficients']].map((vary) => [0, 1].map(studyRunner({ ...short, vary })));
  expect(fixed[1]).toEqual(fixed[0]);
  expect(varied[1].ins).toEqual(varied[0].ins);
  expect(varied[1].vdm).not.toEqual(varied[0].vdm);
});

test("both filters' position errors after manoeuvres are within a factor of 1.5 of their predicted σ", () => {
  const { filters } = summarise(study, range(16).map(studyRunner(study)));
  for (const { failures, figures } of Object.values(filters)) {
    const { rms, sigma } = figures.find(({ quantity }) => quantity === 'position').worst;
    expect(failures).toEqual([]);
    expect(Math.abs(Math.log(rms / sigma))).toBeLessThan(Math.log(1.5));
  }
});

test('the summary takes the largest RMS in the outage, and counts failed runs apart', () => {
  const run = (position) => ({ errors: { position }, sigmas: { position: [1, 2, 3] } });
  const failed = { failure: 'diverged' };
  const results = [run([90, 1, 0]), failed, run([90, 7, 1])].map((vdm) => ({ vdm, ins: failed }));
  const { filters } = summarise({ ...study, scenario: { durationS: 22 }, outageS: [21, 22] }, results);
  expect(filters.vdm.figures[0].worst).toEqual({ timeS: 21, rms: 5, sigma: 2 });
  expect(filters.vdm.failures).toEqual([{ run: 1, problem: 'diverged' }]);
  expect(filters.ins.figures).toEqual([]);
});

test('the VDM filter finds a heading that was over 30° off until the first turn', () => {
  const mapping = { ...DEFAULT_SCENARIO, route: 'mapping', durationS: 280, windNedMps: [0, 3.5, 0] };
  const { errors } = studyRunner({ ...study, scenario: mapping, outageS: [100, 280], without: ['airspeed'] })(
    45,
  ).vdm;
  expect(errors.yaw[0]).toBeGreaterThan(30);
  expect(Math.max(...errors.yaw.slice(80))).toBeLessThan(5);
});
