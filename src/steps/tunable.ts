import type { Parameter } from '../kalman/likelihood-fit.js';
import type { Platform } from '../model/platform.js';

export type Draft<T> = { -readonly [K in keyof T]: Draft<T[K]> };

/** A parameter of a likelihood fit, and where it stands in a platform. */
export interface Tunable extends Parameter {
  /** Where the fit starts, if not at the prior. */
  readonly start?: number;
  readonly write: (draft: Draft<Platform>, value: number) => void;
}

export function tuned(platform: Platform, tunables: readonly Tunable[], values: readonly number[]): Platform {
  // Unlike structuredClone, this gives each use of a shared default its own copy.
  const draft = JSON.parse(JSON.stringify(platform)) as Draft<Platform>;
  tunables.forEach(({ write }, i) => write(draft, values[i]));
  return draft;
}

/** A noise level, known beforehand to a factor of e to the `logSigma`. */
export const noiseLevel = (
  name: string,
  value: number,
  write: Tunable['write'],
  logSigma = 1.5,
): Tunable => ({
  name,
  scale: 'sigma',
  prior: { value: Math.max(value, 1e-9), sigma: logSigma },
  bounds: [Math.max(value, 1e-9) / 100, Math.max(value, 1e-9) * 300],
  write,
});

/** A factor on a triad's white noise, which keeps the ratios between its axes. */
export const whiteNoiseFactor = (triad: 'accelerometer' | 'gyro', logSigma: number): Tunable =>
  noiseLevel(
    `${triad} noise`,
    1,
    ({ sensors }, factor) => {
      for (const axis of [0, 1, 2]) sensors.imu[triad].whiteDensity[axis] *= factor;
    },
    logSigma,
  );
