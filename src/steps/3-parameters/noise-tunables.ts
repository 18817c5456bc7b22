import { triple } from '../../math/vector.js';
import { DEFAULT_PROCESS_NOISE as USUAL, USUAL_SLOW_WIND } from '../../model/defaults.js';
import type { Given } from '../../model/given.js';
import { TRIADS } from '../../model/imu-axes.js';
import { XYZ } from '../../model/navigation-space.js';
import type { Platform, ProcessNoise } from '../../model/platform.js';
import { COARSE_PERIOD_S } from '../../navigation/common/regime.js';
import { noiseLevel, whiteNoiseFactor, type Draft, type Tunable } from '../tunable.js';
import { LEAST_MODEL_ERROR, MOST_JITTER_S } from './thresholds.js';

const USUAL_FAST_GUST_MPS = 0.02;
const USUAL_ROLL_OFF_S = 0.05;
/** The white part of each moment's error over its lasting part, in √s. */
const USUAL_WHITE_SHARE = 0.1;

const linear = (
  name: string,
  prior: Tunable['prior'],
  bounds: Tunable['bounds'],
  write: Tunable['write'],
): Tunable => ({ name, scale: 'linear', prior, bounds, write });

/**
 * At most 20 settings: the day's air, the model's errors, and the IMU's and pitot's noise. What the user has given is
 * held. Every calibration starts from the same wide prior, since an earlier day says nothing of this one.
 */
export function noiseTunables(
  platform: Platform,
  given: Given<ProcessNoise>,
  hasAirspeed: boolean,
): Tunable[] {
  const open = <K extends keyof ProcessNoise>(...keys: K[]): K[] =>
    keys.filter((key) => given[key] === undefined);
  const write = (key: keyof ProcessNoise) => (draft: Draft<Platform>, value: unknown) =>
    Object.assign(draft.processNoise, { [key]: value });
  const level = (key: keyof ProcessNoise, usual: number, most = 300 * usual): Tunable[] =>
    open(key).map(() => ({ ...noiseLevel(key, usual, write(key)), bounds: [usual / 100, most] }));
  // A few minutes say little of the slow wind, so it is taken to be in proportion to the gusts.
  const slow = { Horizontal: USUAL_SLOW_WIND, Vertical: { windDriftVertical: USUAL.windDriftVertical } };
  const gusts = (['Horizontal', 'Vertical'] as const).flatMap((part) =>
    open(`gust${part}Mps`).map((key) =>
      noiseLevel(key, USUAL[key], (draft, gustMps) => {
        write(key)(draft, gustMps);
        for (const [slowKey, usual] of Object.entries(slow[part]) as [keyof ProcessNoise, number][])
          if (given[slowKey] === undefined) write(slowKey)(draft, (usual * gustMps) / USUAL[key]);
      }),
    ),
  );
  const longestS = { gustRollOffS: 2, momentTimeS: 2 };
  const pitot = noiseLevel(
    'airspeed noiseSigma',
    platform.sensors.airspeed.noiseSigma,
    (draft, value) => (draft.sensors.airspeed.noiseSigma = value),
    1,
  );
  return [
    ...gusts,
    ...level('fastGustHorizontalMps', USUAL_FAST_GUST_MPS),
    ...level('fastGustVerticalMps', USUAL_FAST_GUST_MPS),
    ...level('surfaceJitterS', USUAL.surfaceJitterS, MOST_JITTER_S),
    ...open('gustRollOffS', 'momentTimeS').map((key): Tunable => ({
      name: key,
      scale: 'log',
      prior: { value: key === 'gustRollOffS' ? USUAL_ROLL_OFF_S : USUAL[key], sigma: 1 },
      // Anything faster is white to the filter, or no roll-off at all.
      bounds: [COARSE_PERIOD_S / (key === 'gustRollOffS' ? 8 : 2), longestS[key]],
      write: write(key),
    })),
    ...open('forceBodyMps2', 'momentBodyRadps2').flatMap((key) =>
      XYZ.map((axis, i): Tunable => ({
        ...noiseLevel(
          `${key} ${axis}`,
          USUAL[key][i],
          (draft, value) => (draft.processNoise[key][i] = value),
        ),
        bounds: [LEAST_MODEL_ERROR[key], Infinity],
      })),
    ),
    ...open('momentWhiteDensity').map((key) =>
      noiseLevel(key, USUAL_WHITE_SHARE, ({ processNoise }, share) => {
        processNoise[key] = triple((axis) => share * processNoise.momentBodyRadps2[axis]);
      }),
    ),
    // The data show little but its product with the damping, so its prior must not seem to determine that.
    ...open('gustGradientShare').map((key) =>
      linear(key, { value: 0, sigma: 1.5 }, [0, 2], (draft, share) => write(key)(draft, [share, share])),
    ),
    // An eddy that yaws the aircraft also rolls it. Without this, the roll damping comes out too small.
    ...open('momentCoupling').map((key) =>
      linear(`${key} rollPerYaw`, { value: 0, sigma: 1.5 }, [-3, 3], (draft, rollPerYaw) =>
        write(key)(draft, { yawPerRoll: 0, rollPerYaw, sidePerYawM: 0, downPerPitchM: 0 }),
      ),
    ),
    // Gusts turn an aircraft in proportion to its speed, and errors of the model in proportion to the square.
    ...open('speedExponents').map((key) =>
      linear('speed exponent of the errors', { value: 1, sigma: 0.7 }, [0, 2], (draft, power) =>
        write(key)(draft, [1, power]),
      ),
    ),
    ...TRIADS.map((triad) => whiteNoiseFactor(triad, 1)),
    ...(hasAirspeed ? [pitot] : []),
  ].map((tunable) => ({ ...tunable, nuisance: true }));
}
