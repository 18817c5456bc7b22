import { readFileSync } from 'node:fs';
import { mean, range } from 'd3-array';
import { csvParse } from 'd3-dsv';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readImu } from '../../src/files/read-log.js';
import { impliedWaveletVariance, relativeCovariance } from '../../src/noise/processes.js';
import { dyadicWidths, waveletVariance } from '../../src/noise/wavelet-variance.js';
import { describeWithData, sharedData } from '../support/shared-data.js';
import { recording } from './recordings.js';

test('is half the overlapping Allan variance, whatever the offset', () => {
  const signals = fc.array(fc.integer({ min: -99, max: 99 }), { minLength: 16, maxLength: 80 });
  fc.assert(
    fc.property(signals, fc.constantFrom(1, 2, 8), (values, half) => {
      const average = (start) => mean(values.slice(start, start + half));
      const allan =
        mean(range(values.length - 2 * half + 1), (k) => (average(k + half) - average(k)) ** 2) / 2;
      const [variance] = waveletVariance(
        Float64Array.from(values, (value) => value + 1e6),
        [2 * half],
      );
      expect(2 * variance).toBeCloseTo(allan, 5);
    }),
    { seed: 1 },
  );
});

test.each([0.5, 7, 150, 1e7])(
  'that of a Gauss-Markov process of %d samples follows from its autocovariance',
  (time) => {
    for (const width of [2, 16, 128]) {
      const weight = (i) => (i < width / 2 ? -1 : 1) / width;
      let exact = 0;
      for (const i of range(width))
        for (const j of range(width)) exact += weight(i) * weight(j) * Math.expm1(-Math.abs(i - j) / time);
      const processes = { whiteVariance: 0, walkVariance: 0, markov: [{ variance: 1, time }] };
      expect(impliedWaveletVariance(processes, width) / exact).toBeCloseTo(1, 5);
    }
  },
);

test('the predicted covariance of the estimates is that of repeated recordings', () => {
  const [samples, widths] = [2048, [2, 4, 32, 64]];
  const processes = { whiteVariance: 1, walkVariance: 0.01, markov: [{ variance: 1, time: 5 }] };
  const errors = range(600).map((seed) =>
    waveletVariance(recording({ white: 1, walk: 0.1, markov: [[1, 5]] }, samples, 1, seed), widths).map(
      (variance, j) => variance / impliedWaveletVariance(processes, widths[j]) - 1,
    ),
  );
  const covariance = relativeCovariance(processes, widths, samples);
  for (const [j, k] of [
    [0, 0],
    [0, 1],
    [2, 2],
    [2, 3],
    [3, 3],
  ])
    expect(Math.abs(mean(errors, (error) => error[j] * error[k]) / covariance[j][k] - 1)).toBeLessThan(0.2);
});

describeWithData('a real recording', () => {
  test('is within 0.5% of the published table', async () => {
    const imu = await readImu(sharedData('static-imu', 'adis16405.csv.gz'));
    const table = csvParse(readFileSync(sharedData('static-imu', 'wavelet_variance.csv'), 'utf8'));
    [...imu.angularRateRadps, ...imu.specificForceMps2].forEach((values, axis) => {
      const variances = waveletVariance(values, dyadicWidths(values.length));
      const unit = axis < 3 ? Math.PI / 180 : 9.80665;
      const ratios = table.map((row, j) => variances[j] / unit ** 2 / Number(row[table.columns[axis + 1]]));
      expect(Math.max(...ratios.map((ratio) => Math.abs(ratio - 1)))).toBeLessThan(0.005);
    });
  }, 60_000);
});
