import type { Finding } from '../errors/finding.js';
import type { Parameter } from '../fit/parameter.js';
import type { Platform } from '../model/platform.js';
import { listed } from '../text/wording.js';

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

/** A fitted value that rests on one of its bounds. */
export interface Bounded {
  readonly name: string;
  readonly side: 'lower' | 'upper';
}

export const onBounds = (tunables: readonly Tunable[], values: readonly number[]): Bounded[] =>
  tunables.flatMap(({ name, bounds }, i): Bounded[] => {
    const side =
      bounds?.findIndex((bound) => Math.abs(values[i] - bound) <= 1e-6 * Math.min(1, Math.abs(bound))) ?? -1;
    return side < 0 ? [] : [{ name, side: side === 0 ? 'lower' : 'upper' }];
  });

/** In words: `gustTimeS` becomes `gust time`. */
const spoken = (name: string): string =>
  name
    .replace(/(?<=[a-z])(S|M|Mps2?|Radps2|Density)(?= |$)/, '')
    .replace(/(?<=[a-z])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

export function boundSettingFindings(settings: readonly Bounded[]): Finding[] {
  const sentences = (['upper', 'lower'] as const).flatMap((side) => {
    const names = new Set(
      settings.filter((setting) => setting.side === side).map(({ name }) => spoken(name)),
    );
    return names.size > 0 ? [`Fitted settings that rest on their ${side} bound: ${listed([...names])}.`] : [];
  });
  return sentences.length > 0
    ? [{ severity: 'note', code: 'setting-on-bound', message: sentences.join(' ') }]
    : [];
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
      sensors.imu[triad].motionDensity &&= sensors.imu[triad].motionDensity * factor;
    },
    logSigma,
  );
