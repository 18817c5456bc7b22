import { expect, test } from 'vitest';
import { imuErrorsFromKalibr } from '../../src/noise/kalibr.js';

const figures = {
  accelerometer_noise_density: 1.86e-3,
  accelerometer_random_walk: 4.33e-4,
  gyroscope_noise_density: 1.87e-4,
  gyroscope_random_walk: 0,
  update_rate: 200,
};

test.each([[figures], [{ imu0: figures }]])("takes the figures of Kalibr's input and output", (parsed) => {
  expect(imuErrorsFromKalibr(parsed, 'imu.yaml')).toEqual({
    accelerometer: { whiteDensity: [1.86e-3, 1.86e-3, 1.86e-3], randomWalkDensity: 4.33e-4 },
    gyro: { whiteDensity: [1.87e-4, 1.87e-4, 1.87e-4], randomWalkDensity: 0 },
  });
});

test.each([
  [null, /imu.yaml: accelerometer_noise_density: this figure is missing/],
  [{ ...figures, gyroscope_noise_density: 0 }, /gyroscope_noise_density: .* above zero/],
  [{ ...figures, gyroscope_random_walk: '1,5e-5' }, /gyroscope_random_walk: .* a number/],
  [{ ...figures, accelerometer_random_walk: NaN }, /accelerometer_random_walk/],
])('names the file and the key of a bad figure', (parsed, message) => {
  expect(() => imuErrorsFromKalibr(parsed, 'imu.yaml')).toThrow(message);
});
