import { mean, median, range } from 'd3-array';
import { expect, test } from 'vitest';
import { analyseImuNoise, analyseSignal } from '../../src/noise/analyse.js';
import { filterErrors } from '../../src/noise/filter-errors.js';
import { recording, restingImu, THESIS_NOISE } from './recordings.js';

test.each([
  ['gyros of Table 4.2', THESIS_NOISE.gyro, 3, 0.25],
  ['accelerometers of Table 4.2', THESIS_NOISE.accelerometer, 6, 0.5],
  ['pitot of Table 4.4', THESIS_NOISE.pitot, 24, 0.5],
  ['random walk of an ordinary gyro', { white: 3e-4, walk: 2e-5, markov: [] }, 3, 0.25],
])(
  'recovers the %s',
  (_, truth, hours, stepS) => {
    const models = range(20).map(
      (seed) => analyseSignal(recording(truth, (hours * 3600) / stepS, stepS, seed), stepS).model,
    );
    const rightlyChosen = models.filter(({ markov }) => markov.length === truth.markov.length);
    expect(rightlyChosen.length).toBeGreaterThanOrEqual(17);

    const exact = [truth.white, truth.walk ?? 0, ...truth.markov.flat()];
    const fits = rightlyChosen.map((model) => [
      model.whiteDensity,
      model.randomWalkDensity,
      ...model.markov.flatMap(({ sigma, timeS }) => [sigma, timeS]),
    ]);
    const coverage = mean(
      fits.flatMap((fit) => fit.map(({ low, high }, i) => Number(low <= exact[i] && exact[i] <= high))),
    );
    expect(coverage).toBeGreaterThan(0.87);
    exact.forEach((value, i) => {
      if (value === 0) return;
      expect(Math.abs(median(fits, (fit) => fit[i].value) / value - 1)).toBeLessThan(0.2);
      expect(median(fits, (fit) => fit[i].high / fit[i].low)).toBeLessThan(5);
    });
  },
  60_000,
);

test('leaves open what a short recording cannot bound, when a process is asked for', () => {
  const { model } = analyseSignal(recording({ white: 1, markov: [[20, 1e5]] }, 8192, 1, 1), 1, 1);
  expect(model.markov).toMatchObject([{ timeS: { high: Infinity }, sigma: { high: Infinity } }]);
});

test('vibration shows as misfit, and hardly moves the white noise', () => {
  const values = recording({ white: 1 }, 2 ** 17, 1, 1).map(
    (value, row) => value + 0.7 * Math.sin(1.6 * row),
  );
  const { model } = analyseSignal(values, 1, 0);
  expect(model.misfit).toBeGreaterThan(0.02);
  expect(model.whiteDensity.value).toBeCloseTo(1, 1);
});

test("the filter's errors count fast processes as white", () => {
  const noise = analyseImuNoise(
    restingImu(
      {
        white: 1e-3,
        markov: [
          [0.003, 0.1],
          [0.001, 20],
        ],
      },
      2 ** 17,
      0.05,
    ),
    'imu.csv',
  );
  const { gyro } = filterErrors(noise);
  expect(noise.findings).toEqual([]);
  expect(gyro.whiteDensity[0] / Math.sqrt(1e-6 + 2 * 0.003 ** 2 * 0.1)).toBeCloseTo(1, 1);
  expect(Math.abs(gyro.markovSigma / 0.001 - 1)).toBeLessThan(0.15);
  expect(Math.abs(gyro.markovTimeS / 20 - 1)).toBeLessThan(0.3);
  expect(gyro.randomWalkDensity).toBeGreaterThan(0);
}, 60_000);

test('warns of motion, gaps and a short recording', () => {
  const imu = restingImu({ white: 1e-3 }, 5000, 0.01);
  imu.timeS = imu.timeS.map((timeS) => (timeS > 20 ? timeS + 5 : timeS));
  imu.angularRateRadps[2].fill(0.5, 1000, 1300);
  const { findings, periodS } = analyseImuNoise(imu, 'imu.csv');
  expect(findings.map(({ code }) => code)).toEqual(['imu-moving', 'imu-gaps', 'recording-short']);
  expect(periodS).toBe(0.01);
});

test('refuses too few samples and a dead axis', () => {
  expect(() => analyseImuNoise(restingImu({ white: 1 }, 100, 0.01), 'imu.csv')).toThrow(
    /imu.csv: 100 samples are too few/,
  );
  const imu = restingImu({ white: 1 }, 5000, 0.01);
  imu.angularRateRadps[0].fill(0.1);
  expect(() => analyseImuNoise(imu, 'imu.csv')).toThrow(/imu.csv: gyro_x: .* no noise/);
});

test.each([
  ['a ramp', (noise, row) => 1e-6 * noise + row],
  ['one wild value', (noise, row) => noise + (row === 900 ? 1e9 : 0)],
  ['coarse steps', (noise) => Math.round(noise / 6)],
  ['a pure tone', (noise, row) => 1e-9 * noise + Math.sin(row / 7)],
  ['a tone at half the rate', (noise, row) => 1e-6 * noise + (row % 2)],
  ['a single step', (_, row) => Number(row > 2000)],
  ['tiny units', (noise) => 1e-30 * noise],
])('%s still gives finite figures', (_, shape) => {
  const { model, waveletVariance, modelVariance } = analyseSignal(
    recording({ white: 1 }, 4096, 1, 1).map(shape),
    1,
  );
  const figures = [
    model.whiteDensity,
    model.randomWalkDensity,
    ...model.markov.flatMap(Object.values),
    ...waveletVariance,
  ];
  expect(
    figures.filter(({ low, value, high }) => !(low <= value && value <= high && value < Infinity)),
  ).toEqual([]);
  expect([...modelVariance, model.randomWalkDensity.high].every(Number.isFinite)).toBe(true);
});
