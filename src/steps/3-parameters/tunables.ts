import { DEGREE } from '../../math/vector.js';
import { XYZ } from '../../model/navigation-space.js';
import type { Actuator, Coefficient, Platform, StateGroup } from '../../model/platform.js';
import {
  isLiftDevice,
  isMotor,
  motorsOf,
  namesOf,
  STOPPING_TERMS,
  type ActuatorName,
  type TermChoice,
} from '../../model/terms.js';
import type { Estimate } from '../results.js';
import { onControlServos, servoGroups } from '../segments/servo-groups.js';
import type { Draft, Tunable } from '../tunable.js';
import type { Unknown } from './unknowns.js';

/** A physical constant that is reported with the coefficients. */
export interface Constant extends Unknown {
  readonly unit: string;
  /** Where it is fitted in another form than that in which it is reported. */
  readonly reported?: (fitted: Estimate) => Estimate;
}

const BORESIGHT_SIGMA_RAD = 3 * DEGREE;
/** The time over which the readings are averaged. */
const NEGLIGIBLE_PITOT_DELAY_S = 0.1;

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

/** Geometry speaks of ordinary airframes, and this may be none. But no flight can contradict the priors of these. */
const LIKE_DRAG = ['CFx1', 'CFT3', ...STOPPING_TERMS];

/** Coefficients that are held fixed have none. Those that the user or an earlier platform gives are `known`. */
export const coefficientUnknowns = (
  { coefficients }: Platform,
  start: Platform,
  terms: TermChoice,
  known: readonly string[],
): Unknown[] =>
  coefficients
    .map(({ name, value, sigma }, i): Unknown => ({
      name,
      scale: 'linear',
      prior: { value, sigma },
      start: start.coefficients[i].value,
      bounds: PHYSICAL_BOUNDS[name],
      term: (['optional', 'speculative'] as const).find((kind) => terms[kind].includes(name)),
      late: terms.speculative.includes(name),
      heavyTails: terms.required.includes(name) && ![...known, ...LIKE_DRAG].includes(name),
      write: (draft, fitted) => (draft.coefficients[i].value = fitted),
    }))
    .filter(({ prior }) => prior.sigma > 0);

function constant(
  name: string,
  unit: string,
  value: number,
  sigma: number,
  write: Tunable['write'],
): Constant {
  return { name, unit, scale: 'linear', prior: { value, sigma }, write };
}

/** One delay for all actuators, and a lag each for the controls' servos, the motors, and flaps or spoilers with servos of their own. */
function timingConstants(prior: Platform, start: Platform): Constant[] {
  const each = (draft: Draft<Platform>, names: readonly ActuatorName[]): Draft<Actuator>[] =>
    names.flatMap((name) => draft.actuators[name] ?? []);
  const timing = (
    label: string,
    names: readonly ActuatorName[],
    key: 'delayS' | 'timeConstantS',
    sigma: number,
  ): Constant[] => {
    const name = names.findLast((candidate) => !isLiftDevice(candidate)) ?? names[0];
    if (!name) return [];
    const write: Tunable['write'] = (draft, value) =>
      each(draft, names).forEach((actuator) => (actuator[key] = value));
    const fitted = constant(label, 's', (prior.actuators[name] as Actuator)[key], sigma, write);
    const bounds = key === 'delayS' ? ([-1, 1] as const) : ([0.001, 3] as const);
    return [{ ...fitted, start: (start.actuators[name] as Actuator)[key], bounds }];
  };
  return [
    ...timing('command delay', namesOf(prior.actuators), 'delayS', 0.1),
    ...timing('servo lag', onControlServos(prior.actuators), 'timeConstantS', 0.05),
    ...timing('propeller lag', motorsOf(prior.actuators), 'timeConstantS', 0.2),
    ...servoGroups(prior.actuators).flatMap(({ name, surfaces, steers }) =>
      steers ? [] : timing(`${name} lag`, surfaces, 'timeConstantS', 0.5),
    ),
  ];
}

function mapConstants({ actuators }: Platform, part: 'scale' | 'shift'): Constant[] {
  return namesOf(actuators).map((name) => {
    const actuatorOf = (draft: Draft<Platform>): Draft<Actuator> => draft.actuators[name] as Draft<Actuator>;
    if (part === 'shift') {
      const [unit, sigma] = isMotor(name) ? ['rad/s', 50] : ['', 0.05];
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

const pitotScale = ({ sensors: { airspeed } }: Platform): Constant =>
  constant(
    'airspeed scale',
    '',
    airspeed.scale,
    airspeed.scaleSigma,
    (draft, scale) => (draft.sensors.airspeed.scale = scale),
  );

/** Kept only if the data show it, unless the platform has one already. */
function pitotDelay({ sensors }: Platform): Constant {
  const givenS = sensors.airspeed.delayS;
  const write: Tunable['write'] = (draft, delayS) => (draft.sensors.airspeed.delayS = delayS || undefined);
  return {
    ...constant('pitot delay', 's', givenS ?? 0, givenS === undefined ? 0.3 : 0.1, write),
    bounds: [-1, 2],
    ...(givenS === undefined && { term: 'optional', negligible: NEGLIGIBLE_PITOT_DELAY_S }),
  };
}

/** The pitot's delay, and the constants of every group that the platform's `states` ask to estimate. */
export function constantTunables(prior: Platform, start: Platform, hasAirspeed: boolean): Constant[] {
  const groups: [StateGroup, Constant[]][] = [
    ['actuatorLag', timingConstants(prior, start)],
    ['actuatorScale', mapConstants(prior, 'scale')],
    ['actuatorShift', mapConstants(prior, 'shift')],
    ['imuLeverArm', leverArmConstants(prior, 'imu')],
    ['imuBoresight', boresightConstants(prior, 'imu', ['roll', 'pitch', 'yaw'])],
    ['airspeedScale', hasAirspeed && prior.sensors.airspeed.scaleSigma > 0 ? [pitotScale(prior)] : []],
    ['airspeedLeverArm', hasAirspeed ? leverArmConstants(prior, 'airspeed') : []],
    ['airspeedBoresight', hasAirspeed ? boresightConstants(prior, 'airspeed', ['azimuth', 'elevation']) : []],
  ];
  return [
    ...groups.flatMap(([group, constants]) => (prior.states[group] === 'estimate' ? constants : [])),
    ...(hasAirspeed ? [pitotDelay(prior)] : []),
  ];
}
