import { DEFAULT_PROCESS_NOISE, DEFAULT_SPEED_EXPONENTS } from '../../model/defaults.js';
import type { Given } from '../../model/given.js';
import { TRIADS } from '../../model/imu-axes.js';
import { XYZ } from '../../model/navigation-space.js';
import type { MomentCoupling, Platform, ProcessNoise } from '../../model/platform.js';
import { COARSE_PERIOD_S } from '../../navigation/regime.js';
import { noiseLevel, whiteNoiseFactor, type Draft, type Tunable } from '../tunable.js';
import { FASTEST_DRIFT, LEAST_MODEL_ERROR, MOST_JITTER_S } from './thresholds.js';

export const USUAL_FAST_GUST_MPS = 0.02;
const USUAL_PROPELLER_JITTER_S = 0.02;
const COUPLING_SIGMAS: MomentCoupling = {
  yawPerRoll: 0.2,
  rollPerYaw: 1.5,
  sidePerYawM: 0.6,
  downPerPitchM: 0.2,
};
const LEAST_GUST_MPS = 0.02;

/** The levels and times of wind and model error that the user has not given, and the IMU's and pitot's noise. */
export function noiseTunables(
  platform: Platform,
  rough: ProcessNoise,
  given: Given<ProcessNoise>,
  hasAirspeed: boolean,
): Tunable[] {
  const noise = platform.processNoise;
  const open = <K extends keyof ProcessNoise>(...keys: K[]): K[] =>
    keys.filter((key) => given[key] === undefined);
  const write = (key: keyof ProcessNoise) => (draft: Draft<Platform>, value: unknown) =>
    Object.assign(draft.processNoise, { [key]: value });
  // Slower eddies belong to the wind's drift.
  const longestS = { gustTimeS: 8, gustRollOffS: 2, forceTimeS: 2, momentTimeS: 2 };
  return [
    ...open('gustHorizontalMps', 'gustVerticalMps', 'surfaceJitterS').map((key) => ({
      ...noiseLevel(key, noise[key], write(key)),
      start: rough[key],
      ...(key === 'surfaceJitterS' && { bounds: [noise[key] / 100, MOST_JITTER_S] as const }),
    })),
    ...(platform.actuators.propeller ? open('propellerJitterS') : []).map((key) => ({
      ...noiseLevel(key, noise[key] || USUAL_PROPELLER_JITTER_S, write(key)),
      bounds: [USUAL_PROPELLER_JITTER_S / 100, 1] as const,
    })),
    ...open('fastGustHorizontalMps', 'fastGustVerticalMps').map((key) => ({
      ...noiseLevel(key, noise[key] || USUAL_FAST_GUST_MPS, write(key)),
      start: rough[key],
    })),
    // A few minutes say little of the slow wind, so it is expected to be in proportion to the gusts just written.
    ...(['Horizontal', 'Vertical'] as const).flatMap((part) => {
      const gust = `gust${part}Mps` as const;
      const ratio = DEFAULT_PROCESS_NOISE[`windDrift${part}`] / DEFAULT_PROCESS_NOISE[gust];
      const most = Math.max(
        FASTEST_DRIFT.ofGusts,
        FASTEST_DRIFT.inCalmAir / Math.max(LEAST_GUST_MPS, rough[gust]),
      );
      return open(`windDrift${part}`).map((key): Tunable => {
        const writeRatio: Tunable['write'] = (draft, value) =>
          write(key)(draft, value * Math.max(LEAST_GUST_MPS, draft.processNoise[gust]));
        return { ...noiseLevel(key, ratio, writeRatio, 0.5), bounds: [ratio / 30, most] };
      });
    }),
    ...open('gustTimeS', 'gustRollOffS', 'forceTimeS', 'momentTimeS').map((key): Tunable => ({
      name: key,
      scale: 'log',
      prior: { value: noise[key], sigma: 1 },
      // Anything faster is white to the filter, or no roll-off at all.
      bounds: [COARSE_PERIOD_S / (key === 'gustRollOffS' ? 8 : 2), longestS[key]],
      write: write(key),
    })),
    // Errors of thrust and drag last longer than those across the aircraft, and a gust rolls for longer than it pitches.
    ...open('forceTimeFactors', 'momentTimeFactors').flatMap((key) =>
      (key === 'forceTimeFactors' ? [0] : [0, 2]).map((axis): Tunable => ({
        name: `${key} ${XYZ[axis]}`,
        scale: 'log',
        prior: { value: noise[key]?.[axis] ?? 1, sigma: 1 },
        bounds: key === 'forceTimeFactors' ? [0.1, 30] : [0.25, 4],
        write: (draft, value) => ((draft.processNoise[key] ??= [1, 1, 1])[axis] = value),
      })),
    ),
    ...open('forceBodyMps2', 'momentBodyRadps2', 'momentWhiteDensity').flatMap((key) =>
      XYZ.map((axis, i) => ({
        ...noiseLevel(
          `${key} ${axis}`,
          noise[key][i],
          (draft, value) => (draft.processNoise[key][i] = value),
        ),
        start: rough[key][i],
        bounds: [LEAST_MODEL_ERROR[key], Infinity] as const,
      })),
    ),
    ...open('gustGradientShare').flatMap((key) =>
      ['pitch', 'yaw'].map((axis, i): Tunable => ({
        name: `${key} ${axis}`,
        scale: 'linear',
        prior: { value: noise[key][i], sigma: 0.7 },
        bounds: [0, 2],
        // The data show only its product with the damping, which its prior would then seem to determine.
        nuisance: true,
        write: (draft, value) => (draft.processNoise[key][i] = value),
      })),
    ),
    ...open('momentGustCorrelation').flatMap((key) =>
      XYZ.map((axis, i): Tunable => ({
        name: `${key} ${axis}`,
        scale: 'linear',
        prior: { value: noise[key]?.[i] ?? 0, sigma: 0.5 },
        // Nearer to 1, a huge moment error can cancel the gusts' moment, which fits well and navigates badly.
        bounds: [-0.7, 0.7],
        nuisance: true,
        write: (draft, value) => ((draft.processNoise[key] ??= [0, 0, 0])[i] = value),
      })),
    ),
    ...open('momentCoupling').flatMap((key) =>
      (Object.entries(COUPLING_SIGMAS) as [keyof MomentCoupling, number][]).map(([part, sigma]): Tunable => ({
        name: `${key} ${part}`,
        scale: 'linear',
        prior: { value: noise[key]?.[part] ?? 0, sigma },
        bounds: [-2 * sigma, 2 * sigma],
        nuisance: true,
        write: (draft, value) => write(key)(draft, { ...draft.processNoise[key], [part]: value }),
      })),
    ),
    ...open('speedExponents').flatMap((key) =>
      ['gusts', 'errors'].map((part, i): Tunable => ({
        name: `speed exponent of the ${part}`,
        scale: 'linear',
        prior: { value: noise[key]?.[i] ?? DEFAULT_SPEED_EXPONENTS[i] / 2, sigma: 0.7 },
        bounds: [0, DEFAULT_SPEED_EXPONENTS[i]],
        nuisance: true,
        write: (draft, value) => ((draft.processNoise[key] ??= [...DEFAULT_SPEED_EXPONENTS])[i] = value),
      })),
    ),
    ...TRIADS.map((triad) => whiteNoiseFactor(triad, 1)),
    ...(hasAirspeed ? (['noiseSigma', 'biasDriftDensity'] as const) : []).map((key) =>
      noiseLevel(
        `airspeed ${key}`,
        platform.sensors.airspeed[key],
        (draft, value) => (draft.sensors.airspeed[key] = value),
        1,
      ),
    ),
  ];
}
