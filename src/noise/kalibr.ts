import { InputError } from '../errors/input-error.js';
import type { Given } from '../model/given.js';
import type { Imu, TriadErrors } from '../model/platform.js';

const isMapping = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;

/**
 * The noise figures of a parsed Kalibr `imu.yaml`. Its continuous-time densities are in our units. They stand
 * at the top level in the file that Kalibr reads, and under `imu0` in the one that it writes.
 */
export function imuErrorsFromKalibr(parsed: unknown, file: string): Given<Imu> {
  const figures = isMapping(parsed) && isMapping(parsed.imu0) ? parsed.imu0 : parsed;
  const figure = (key: string, least: number): number => {
    const value = isMapping(figures) ? figures[key] : undefined;
    if (value === undefined || value === null)
      throw new InputError(
        'this figure is missing',
        "Name a Kalibr imu.yaml, with each sensor's noise density and random walk at its top level or under imu0.",
        { file, at: key },
      );
    if (typeof value !== 'number' || !(value >= least && value < Infinity))
      throw new InputError(
        least > 0 ? 'this must be a number above zero' : 'this must be a number, zero or more',
        'Give it in SI units, such as 1.9e-3, with a decimal point and no quotes.',
        { file, at: key },
      );
    return value;
  };
  const triad = (sensor: string): Given<TriadErrors> => {
    const white = figure(`${sensor}_noise_density`, Number.MIN_VALUE);
    return { whiteDensity: [white, white, white], randomWalkDensity: figure(`${sensor}_random_walk`, 0) };
  };
  return { accelerometer: triad('accelerometer'), gyro: triad('gyroscope') };
}
