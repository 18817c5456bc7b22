import { DEGREE } from '../../math/vector.js';
import { DEFAULT_PROCESS_NOISE, DEFAULT_SPEED_EXPONENTS } from '../../model/defaults.js';
import type { Given } from '../../model/given.js';
import { TRIADS } from '../../model/imu-axes.js';
import { XYZ } from '../../model/navigation-space.js';
import type {
  Actuator,
  Coefficient,
  MomentCoupling,
  Platform,
  ProcessNoise,
  StateGroup,
} from '../../model/platform.js';
import { ACTUATORS, SURFACES, type ActuatorName } from '../../model/terms.js';
import { COARSE_PERIOD_S } from '../../navigation/regime.js';
import type { Estimate } from '../results.js';
import { noiseLevel, whiteNoiseFactor, type Draft, type Tunable } from '../tunable.js';
import { FASTEST_DRIFT, LEAST_MODEL_ERROR, MOST_JITTER_S } from './thresholds.js';
import type { Unknown } from './unknowns.js';

/** A physical constant that is reported with the coefficients. */
export interface Constant extends Unknown {
  readonly unit: string;
  /** Where it is fitted in another form than that in which it is reported. */
  readonly reported?: (fitted: Estimate) => Estimate;
}

export const USUAL_FAST_GUST_MPS = 0.02;
const USUAL_PROPELLER_JITTER_S = 0.02;
const COUPLING_SIGMAS: MomentCoupling = {
  yawPerRoll: 0.2,
  rollPerYaw: 1.5,
  sidePerYawM: 0.6,
  downPerPitchM: 0.2,
};
const LEAST_GUST_MPS = 0.02;
const BORESIGHT_SIGMA_RAD = 3 * DEGREE;

/**
 * What holds for every aircraft that flies. The likelihood has false maxima beyond these, where huge gusts explain
 * everything. Control powers are left open, so that a reversed channel shows.
 */
const PHYSICAL_BOUNDS: Readonly<Record<string, readonly [number, number]>> = {
  CFT_stopped: [-Infinity, 0],
  CFT_onset: [0.3, Infinity],
  // Skin friction alone is more.
  CFx1: [-Infinity, -0.005],
  CFy_beta: [-Infinity, -0.01],
  CFz_alpha: [-Infinity, -1],
  CMx_p: [-Infinity, -0.01],
  CMy_q: [-Infinity, 0],
  // The downwash reaches the tail late, never early.
  CFz_adot: [-Infinity, 0],
  CMy_adot: [-Infinity, 0],
};

/** On or beyond its bound. The other bounded terms are too poorly known for that to mean a fault. */
export const isAgainstPhysics = ({ name, value }: Coefficient): boolean =>
  ['CFy_beta', 'CFz_alpha', 'CMx_p'].includes(name) && value > PHYSICAL_BOUNDS[name]?.[1] - 1e-6;

/** Coefficients that are held fixed have none. */
export const coefficientTunables = ({ coefficients }: Platform, start: Platform): Tunable[] =>
  coefficients.flatMap(({ name, value, sigma }, i): Tunable[] => {
    const write: Tunable['write'] = (draft, fitted) => (draft.coefficients[i].value = fitted);
    const limits = { start: start.coefficients[i].value, bounds: PHYSICAL_BOUNDS[name] };
    return sigma > 0 ? [{ name, scale: 'linear', prior: { value, sigma }, ...limits, write }] : [];
  });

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
        bounds: [0.1, 30],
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
        bounds: [-0.99, 0.99],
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
        name: `${key} ${part}`,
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

function constant(
  name: string,
  unit: string,
  value: number,
  sigma: number,
  write: Tunable['write'],
): Constant {
  return { name, unit, scale: 'linear', prior: { value, sigma }, write };
}

/** One delay for all actuators, one lag for the servos, and one for the propeller. */
function timingConstants(prior: Platform, start: Platform): Constant[] {
  const each = (draft: Draft<Platform>, names: readonly ActuatorName[]): Draft<Actuator>[] =>
    names.flatMap((name) => draft.actuators[name] ?? []);
  const timing = (
    label: string,
    names: readonly ActuatorName[],
    key: 'delayS' | 'timeConstantS',
    sigma: number,
  ): Constant[] => {
    const name = names.findLast((candidate) => prior.actuators[candidate]);
    if (!name) return [];
    const write: Tunable['write'] = (draft, value) =>
      each(draft, names).forEach((actuator) => (actuator[key] = value));
    const fitted = constant(label, 's', (prior.actuators[name] as Actuator)[key], sigma, write);
    const bounds = key === 'delayS' ? ([-1, 1] as const) : ([0.001, 3] as const);
    return [{ ...fitted, start: (start.actuators[name] as Actuator)[key], bounds }];
  };
  return [
    ...timing('command delay', ACTUATORS, 'delayS', 0.1),
    ...timing('servo lag', SURFACES, 'timeConstantS', 0.05),
    ...timing('propeller lag', ['propeller'], 'timeConstantS', 0.2),
  ];
}

function mapConstants({ actuators }: Platform, part: 'scale' | 'shift'): Constant[] {
  return ACTUATORS.filter((name) => actuators[name]).map((name) => {
    const actuatorOf = (draft: Draft<Platform>): Draft<Actuator> => draft.actuators[name] as Draft<Actuator>;
    if (part === 'shift') {
      const [unit, sigma] = name === 'propeller' ? ['rad/s', 50] : ['', 0.05];
      return constant(`${name} shift`, unit, 0, sigma, (draft, shift) => (actuatorOf(draft).shift += shift));
    }
    return constant(`${name} scale`, '', 1, 0.15, (draft, scale) => {
      const actuator = actuatorOf(draft);
      for (const channel of Object.keys(actuator.channels)) actuator.channels[channel] *= scale;
      actuator.shift *= scale;
    });
  });
}

function leverArmConstants({ sensors }: Platform, sensor: 'imu' | 'airspeed'): Constant[] {
  const { leverArmBodyM, leverArmSigmaM } = sensors[sensor];
  return XYZ.map((axis, i) =>
    constant(`${sensor} lever-arm ${axis}`, 'm', leverArmBodyM[i], leverArmSigmaM[i], (draft, value) => {
      // Step 2 found the antenna relative to the IMU, so the two move together.
      if (sensor === 'imu') draft.sensors.gnss.leverArmBodyM[i] += value - leverArmBodyM[i];
      draft.sensors[sensor].leverArmBodyM[i] = value;
    }),
  ).filter(({ prior }) => prior.sigma > 0);
}

const boresightConstants = (
  { sensors }: Platform,
  sensor: 'imu' | 'airspeed',
  angles: readonly string[],
): Constant[] =>
  angles.map((angle, i) =>
    constant(
      `${sensor} boresight ${angle}`,
      'rad',
      sensors[sensor].boresightRad[i],
      BORESIGHT_SIGMA_RAD,
      (draft, value) => {
        draft.sensors[sensor].boresightRad[i] = value;
      },
    ),
  );

/** The constants of every group that the platform's `states` ask to estimate. */
export function constantTunables(prior: Platform, start: Platform, hasAirspeed: boolean): Constant[] {
  const groups: [StateGroup, Constant[]][] = [
    ['actuatorLag', timingConstants(prior, start)],
    ['actuatorScale', mapConstants(prior, 'scale')],
    ['actuatorShift', mapConstants(prior, 'shift')],
    ['imuLeverArm', leverArmConstants(prior, 'imu')],
    ['imuBoresight', boresightConstants(prior, 'imu', ['roll', 'pitch', 'yaw'])],
    ['airspeedLeverArm', hasAirspeed ? leverArmConstants(prior, 'airspeed') : []],
    ['airspeedBoresight', hasAirspeed ? boresightConstants(prior, 'airspeed', ['azimuth', 'elevation']) : []],
  ];
  return groups.flatMap(([group, constants]) => (prior.states[group] === 'estimate' ? constants : []));
}
