import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { parseCalibration } from '../../src/files/calibration-file.js';
import { analyseImuNoise } from '../../src/noise/analyse.js';
import { filterErrors } from '../../src/noise/filter-errors.js';
import { noiseJson, noisePage, noiseYaml } from '../../src/report/noise-output.js';
import { restingImu } from '../noise/recordings.js';

const noise = analyseImuNoise(restingImu({ white: 1e-3, markov: [[0.002, 10]] }, 2 ** 14, 0.2), 'imu.csv');

test('the YAML loads as part of a calibration file', async () => {
  const demo = parse(readFileSync(new URL('../../calibrations/demo.yaml', import.meta.url), 'utf8'));
  const { calibration } = await parseCalibration(
    stringify({ ...demo, sensors: undefined }) + noiseYaml(noise),
    'plane.yaml',
  );
  const [loaded, fitted] = [calibration.sensors.imu.gyro, filterErrors(noise).gyro];
  expect(loaded.whiteDensity[1] / fitted.whiteDensity[1]).toBeCloseTo(1, 1);
  for (const key of ['randomWalkDensity', 'markovSigma', 'markovTimeS'])
    expect(loaded[key] / fitted[key]).toBeCloseTo(1, 1);
  expect(calibration.states).toEqual({ imuGaussMarkov: 'estimate' });
});

test('the JSON has each axis with its scales, variances and model', () => {
  const { axes } = noiseJson(noise);
  expect(Object.keys(axes)).toEqual(['gyro_x', 'gyro_y', 'gyro_z', 'accel_x', 'accel_y', 'accel_z']);
  expect(axes.gyro_x.scales_s.slice(0, 2)).toEqual([0.4, 0.8]);
  expect(axes.gyro_x.wavelet_variance[0] / (1e-6 / 0.4)).toBeCloseTo(1, 1);
  expect(axes.gyro_x.model.white_per_sqrt_hz.value).toBeCloseTo(1e-3, 4);
});

test("the page has six charts, and shows the file's name as text", () => {
  const page = noisePage(noise, '<script>.csv');
  expect(page.match(/<figure>/g)).toHaveLength(6);
  expect(page).not.toMatch(/<script|NaN|undefined/);
});
