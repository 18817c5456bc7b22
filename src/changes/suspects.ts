import { Matrix } from 'ml-matrix';
import type { AirOfFlight } from '../earth/air-of-flight.js';
import type { Estimate } from '../math/estimate.js';
import { addOuterProduct } from '../math/symmetric.js';
import { covarianceOf, polarAt } from '../model/coefficient-errors.js';
import type { Platform } from '../model/platform.js';
import {
  CONTROLS,
  firstMotor,
  isThrustFactor,
  motorsOf,
  SURFACES,
  termNamed,
  type Axis,
  type Factor,
  type MotorName,
  type SurfaceName,
  type Term,
} from '../model/terms.js';
import { LATENESS, PITOT_SCALE, playOf, PROPELLER_SPEED, thrustOf } from './probes.js';
import { TYPICAL, TYPICAL_MIMIC, USUAL } from './thresholds.js';

/** What one unit of a change adds to each parameter that it touches. */
export type Pattern = Readonly<Record<string, number>>;

/** A change in a builder's words. */
export interface Cause {
  readonly cause: 'mass' | 'balance' | 'drag' | 'thrust' | SurfaceName;
  /** What of a surface has changed. */
  readonly fault?: 'throw' | 'play';
  /** Where it is one motor of several. */
  readonly motor?: MotorName;
}

/** A way in which the aircraft, or the day, may differ from the platform. */
export interface Suspect {
  readonly pattern: Pattern;
  /** How large it is, where it happens at all. */
  readonly typical: number;
}

export type Mimic = 'air density' | 'battery';

/** What the day tells. */
export interface Day {
  readonly air: AirOfFlight;
  readonly isIndicated: boolean;
}

/** The mean and the scatter of each control's deflection on the flight. */
export type Movements = Readonly<Record<string, Estimate>>;

const TRIM_TERMS = ['CFy1', 'CFz1', 'CFx1', 'CMx1', 'CMy1', 'CMz1'];

/** With the constant terms that it lacks, as zeros: a trim may have moved since. */
export function withTrimTerms(platform: Platform): Platform {
  const { coefficients, correlation } = platform;
  const added = TRIM_TERMS.filter((name) => !coefficients.some((each) => each.name === name));
  const all = [
    ...coefficients,
    ...added.map((name) => ({ name, value: 0, sigma: 0, status: 'prior' as const })),
  ];
  return {
    ...platform,
    coefficients: all,
    correlation: all.map((_, i) => all.map((_other, j) => correlation?.[i]?.[j] ?? Number(i === j))),
  };
}

const scaling = ({ coefficients }: Platform, factor: (term: Term) => number): Pattern =>
  Object.fromEntries(coefficients.map(({ name, value }) => [name, value * factor(termNamed(name))]));

/** The loads on some axes, all by one share. Terms in the thrust follow by themselves, and the onset is no load. */
const loads = (platform: Platform, isOn: (axis: Axis) => boolean): Pattern =>
  scaling(platform, ({ name, axis, factors }) =>
    Number(isOn(axis) && name !== 'CFT_onset' && !(isOn('CFT') && factors.some(isThrustFactor))),
  );

/** The mass is the stated one over one plus this. The thrust's moments stay as they are. */
const lightness = (platform: Platform): Pattern => ({
  ...scaling(platform, ({ factors }) => -Number(factors.some(isThrustFactor))),
  ...Object.fromEntries(
    Object.entries(loads(platform, () => true)).filter(([name]) => name.startsWith('CF')),
  ),
});

/** A chord forward, the lift and the side force act that much further behind the centre of mass. */
function balance({ coefficients, airframe }: Platform): Pattern {
  const arms = { CFz: ['CMy', 1], CFy: ['CMz', -airframe.meanChordM / airframe.wingSpanM] } as const;
  return Object.fromEntries(
    Object.entries(arms).flatMap(([force, [moment, arm]]) =>
      coefficients
        .filter(({ name }) => name.startsWith(force))
        .map(({ name, value }) => [name.replace(force, moment), arm * value]),
    ),
  );
}

const drag = (platform: Platform): Pattern => scaling(platform, ({ name }) => Number(name === 'CFx1'));

const thrust = (motors: readonly MotorName[]): Pattern =>
  Object.fromEntries(motors.map((motor) => [thrustOf(motor), 1]));

/** An indicated airspeed was made true with the density that was assumed. */
const density = (platform: Platform, { isIndicated }: Day): Pattern => ({
  ...loads(platform, () => true),
  [PITOT_SCALE]: isIndicated ? 0.5 : 0,
});

export function suspectsOf(platform: Platform): (Suspect & Cause)[] {
  const { actuators } = platform;
  const motors = motorsOf(actuators);
  const suspect = (cause: Cause, typical: number, pattern: Pattern): Suspect & Cause => ({
    ...cause,
    typical,
    pattern,
  });
  return [
    suspect({ cause: 'mass' }, TYPICAL.mass, lightness(platform)),
    suspect({ cause: 'balance' }, TYPICAL.balance, balance(platform)),
    suspect({ cause: 'drag' }, TYPICAL.drag, drag(platform)),
    ...(motors.length > 0 ? [suspect({ cause: 'thrust' }, TYPICAL.thrust, thrust(motors))] : []),
    ...(motors.length > 1 ? motors : []).map((motor) =>
      suspect({ cause: 'thrust', motor }, TYPICAL.thrust, thrust([motor])),
    ),
    ...SURFACES.filter((cause) => actuators[cause]).map((cause) =>
      suspect(
        { cause, fault: 'throw' },
        TYPICAL.throw,
        scaling(platform, ({ factors }) => factors.filter((factor) => factor === cause).length),
      ),
    ),
    ...CONTROLS.filter((cause) => actuators[cause]).map((cause) =>
      suspect({ cause, fault: 'play' }, TYPICAL.play, { [playOf(cause)]: 1 }),
    ),
  ];
}

/** Gusts that are not as modelled bias the slopes by the flow's angles, but hardly these. */
const DAMPINGS_AND_POWERS = ['CMx_p', 'CMy_q', 'CMz_r', 'CMx_aileron', 'CMy_elevator', 'CMz_rudder'];

/** Every derivative by itself, for a change that has no name, such as another airframe. */
export const derivativesOf = ({ coefficients }: Platform): (Suspect & { readonly testifies: boolean })[] =>
  coefficients
    .filter(({ name, value }) => value !== 0 && /^C[FM][xyz]_/.test(name))
    .map(({ name, value }) => ({
      pattern: { [name]: value },
      typical: TYPICAL.derivative,
      testifies: DAMPINGS_AND_POWERS.includes(name),
    }));

/** What is no change of the aircraft, but may look like one on a day that is less usual than was assumed. */
export function mimicsOf(platform: Platform, day: Day): (Suspect & { readonly mimic: Mimic })[] {
  const motor = firstMotor(platform.actuators);
  const air = {
    mimic: 'air density',
    typical: TYPICAL_MIMIC.density,
    pattern: density(platform, day),
  } as const;
  const battery = {
    mimic: 'battery',
    typical: TYPICAL_MIMIC.propellerSpeed,
    pattern: { [PROPELLER_SPEED]: 1 },
  } as const;
  return [
    ...(day.air.temperatureSource === 'given' ? [] : [air]),
    ...(motor && !motor.supply ? [battery] : []),
  ];
}

/** Each derivative alone, turning about the calibration's mean flight, where the model is at its best. */
function slopes({ coefficients, envelope }: Platform): Pattern[] {
  const means: Partial<Record<Factor, number>> = {
    alpha: envelope?.alphaRad.mean,
    ...Object.fromEntries(SURFACES.map((surface) => [surface, envelope?.[surface]?.mean])),
  };
  return coefficients.flatMap(({ name, value }) => {
    const { axis, factors } = termNamed(name);
    if (axis === 'CFT' || factors.length === 0) return [];
    const atMean = factors.reduce((product, factor) => product * (means[factor] ?? 0), value);
    return [{ [name]: value, [`${axis}1`]: -atMean }];
  });
}

/** A servo does not quite do what is logged. That spoils a slope by the square of its share of the movement. */
function slightMovements({ coefficients }: Platform, movements: Movements): (readonly [number, Pattern])[] {
  return Object.entries(movements).map(([surface, { value: mean, sigma }]) => {
    const terms = coefficients.filter(({ name }) => name.endsWith(`_${surface}`));
    const entries = terms.flatMap(({ name, value }) => [
      [name, value],
      [`${termNamed(name).axis}1`, -value * mean],
    ]);
    return [Math.min(1, (USUAL.resolution / sigma) ** 2), Object.fromEntries(entries)];
  });
}

export const vectorOf = (names: readonly string[], pattern: Pattern, size = 1): number[] =>
  names.map((name) => size * (pattern[name] ?? 0));

/** The covariance of the parameters on a flight of the same aircraft. `names` starts with the platform's coefficients. */
export function chanceOf(
  platform: Platform,
  day: Day,
  movements: Movements,
  names: readonly string[],
): Matrix {
  const { actuators, envelope } = platform;
  const lift = polarAt(platform, 'CFz', envelope?.alphaRad.mean ?? 0.05).value;
  // A motor that lost speed in the calibration also depends on how full its battery is at the start.
  const batteryShare = Math.hypot(USUAL.propellerSpeed, (firstMotor(actuators)?.sag?.share ?? 0) / 2);
  const causes: (readonly [sigma: number, Pattern])[] = [
    [day.air.densityRatio.sigma / day.air.densityRatio.value, density(platform, day)],
    [USUAL.pitotScale, { [PITOT_SCALE]: 1 }],
    [batteryShare, { [PROPELLER_SPEED]: 1 }],
    [USUAL.drag, drag(platform)],
    [USUAL.latenessS, { [LATENESS]: 1 }],
    [USUAL.sideForce, { CFy1: 1 }],
    ...motorsOf(actuators).map((motor) => [USUAL.thrust, thrust([motor])] as const),
    ...CONTROLS.map((surface) => [USUAL.play, { [playOf(surface)]: 1 }] as const),
    ...['CFz1', 'CMy1'].map((name) => [USUAL.trim, { [name]: lift }] as const),
    ...['CMx1', 'CMz1'].map((name) => [USUAL.lateralMoment, { [name]: 1 }] as const),
    ...['CMx', 'CMy', 'CMz'].map((of) => [USUAL.inertia, loads(platform, (axis) => axis === of)] as const),
    ...slightMovements(platform, movements),
    ...slopes(platform).map((pattern) => [USUAL.slope, pattern] as const),
  ];
  const covariance = Matrix.zeros(names.length, names.length).setSubMatrix(covarianceOf(platform), 0, 0);
  for (const [sigma, pattern] of causes) addOuterProduct(covariance, vectorOf(names, pattern, sigma));
  return covariance;
}
