import { sum, transpose, variance } from 'd3-array';
import { warning, type Finding } from '../../errors/finding.js';
import { InputError } from '../../errors/input-error.js';
import { pearson } from '../../fit/correlation.js';
import { linearFit } from '../../fit/least-squares.js';
import { minus, norm, ZERO3 } from '../../math/vector.js';
import type { BenchMeasurements, Calibration } from '../../model/calibration.js';
import {
  DEFAULT_COEFFICIENT_MODE,
  DEFAULT_PROCESS_NOISE,
  DEFAULT_STATES,
  defaultTimeConstantS,
} from '../../model/defaults.js';
import { overlaid } from '../../model/given.js';
import type { Actuator, Actuators, Airframe, Sensors } from '../../model/platform.js';
import { motorsOf, namesOf, type ActuatorName } from '../../model/terms.js';
import { effectivePlatform } from '../../navigation/filters/effective.js';
import { DEFAULT_SENSORS, MOUNTED_NAMES, withGivenSensors } from '../../navigation/sensors/list.js';
import { chooseTerms, withPriors } from '../priors.js';
import type { BenchFit, LeverArmResult } from '../results.js';

/** The thesis's worst map, the propeller's, has 0.957. */
const LEAST_R_SQUARED = 0.95;

/** The straight line of section 4.2.3. */
function fitBench(actuator: ActuatorName, { channel, points }: BenchMeasurements): BenchFit {
  const [commands, states] = [points.map(([command]) => command), points.map(([, state]) => state)];
  if (!variance(commands) || !variance(states)) {
    throw new InputError(
      'the bench measurements do not vary',
      'Measure at five or more commands across the whole range.',
      {
        at: `actuators.${actuator}.bench`,
      },
    );
  }
  const { slopes, constant } = linearFit(transpose([commands]), states);
  return { actuator, channel, scale: slopes[0], shift: constant, rSquared: pearson(commands, states) ** 2 };
}

function resolveActuator(
  { actuators, prior, centreOfMassM = ZERO3 }: Calibration,
  name: ActuatorName,
  fit: BenchFit | undefined,
): Actuator {
  const [given, earlier] = [actuators[name], prior?.actuators[name]];
  const held = { ...given };
  delete held.bench;
  return {
    ...held,
    ...(held.positionBodyM && { positionBodyM: minus(held.positionBodyM, centreOfMassM) }),
    channels: fit ? { [fit.channel]: fit.scale } : (given?.channels ?? {}),
    shift: fit?.shift ?? given?.shift ?? 0,
    timeConstantS: given?.timeConstantS ?? earlier?.timeConstantS ?? defaultTimeConstantS(name),
    delayS: given?.delayS ?? earlier?.delayS ?? 0,
  };
}

function resolveSensors({ sensors: given, centreOfMassM = ZERO3, prior }: Calibration): Sensors {
  const fromCentre = MOUNTED_NAMES.map((name) => {
    const fromDatumM = given[name]?.leverArmBodyM;
    return [name, { ...given[name], leverArmBodyM: fromDatumM && minus(fromDatumM, centreOfMassM) }];
  });
  const { mag, ...earlier } = prior?.sensors ?? DEFAULT_SENSORS;
  // A compass that an earlier calibration rejected gets another chance.
  const base = mag?.use ? { ...earlier, mag } : earlier;
  return withGivenSensors(base, { ...given, ...Object.fromEntries(fromCentre) });
}

function checkLeverArms({ wingSpanM }: Airframe, sensors: Sensors): Finding[] {
  const findings = MOUNTED_NAMES.flatMap((name): Finding[] => {
    const lengthM = norm(sensors[name].leverArmBodyM);
    const message = `the ${name} sensor is ${lengthM.toFixed(2)} m from the centre of mass, on an aircraft of ${wingSpanM} m span`;
    const cure =
      'Give lever-arms in metres, forward-right-down, from the centre of mass (or give that point too).';
    if (lengthM > wingSpanM) throw new InputError(message, cure, { at: `sensors.${name}.lever_arm_m` });
    const limitM = (name === 'imu' ? 0.25 : 0.55) * wingSpanM;
    return lengthM > limitM
      ? [{ severity: 'warning', code: 'long-lever-arm', message: `T${message.slice(1)}.`, cure }]
      : [];
  });
  if (norm(sensors.imu.leverArmBodyM) === 0 && norm(sensors.gnss.leverArmBodyM) === 0) {
    findings.push({
      severity: 'note',
      code: 'lever-arms-unknown',
      message:
        'The IMU and the antenna are both given at the centre of mass, so they were probably not measured.',
      cure: "Measure them with a tape. The flight can find the antenna's offset from the IMU, but hardly the IMU's own.",
    });
  }
  return findings;
}

function checkInertia({
  inertiaKgm2: { xx, yy, zz },
  inertiaIsGuess,
  massKg,
  wingSpanM,
}: Airframe): Finding[] {
  if (inertiaIsGuess) {
    const message =
      'The inertia is a guess, and all moment coefficients scale with it. Navigation does not depend on it.';
    const cure = 'Measure it with a pendulum to get true moment coefficients.';
    return [{ severity: 'note', code: 'inertia-guessed', message, cure }];
  }
  const gyrationShare = Math.sqrt(xx / massKg) / wingSpanM;
  if (gyrationShare > 0.05 && gyrationShare < 0.3 && zz < 1.15 * (xx + yy) && zz > 0.8 * Math.max(xx, yy))
    return [];
  const message = 'The inertia is unusual for this mass and span, and all moment coefficients scale with it.';
  return [warning('inertia-unusual', message, 'Check its unit (kg·m²) and the order xx, yy, zz.')];
}

/** Whether one map is the other times a factor. */
function areAlike({ channels: a }: Actuator, { channels: b }: Actuator): boolean {
  const dot = (x: Actuator['channels'], y: Actuator['channels']): number =>
    sum(Object.entries(x), ([channel, weight]) => (Object.hasOwn(y, channel) ? weight * y[channel] : 0));
  return dot(a, b) ** 2 > 0.999 * dot(a, a) * dot(b, b);
}

/** A fit would put whatever a missing surface did down to gusts, and seem to succeed. */
function requireControls(actuators: Actuators): void {
  const { aileron, elevator } = actuators;
  const yaws = actuators.rudder || motorsOf(actuators).length > 1;
  const missing = [...(aileron || (yaws && elevator) ? [] : ['aileron']), ...(elevator ? [] : ['elevator'])];
  if (missing.length > 0)
    throw new InputError(
      `there is no ${missing.join(' and no ')}, so the model could not know why the aircraft ${elevator ? 'turns' : aileron ? 'pitches' : 'rolls and pitches'}`,
      'Map every surface that moved. If the log lacks their commands, log them and fly again.',
      { at: 'actuators' },
    );
  if (aileron && elevator && areAlike(aileron, elevator))
    throw new InputError(
      `the aileron and the elevator both follow ${Object.keys(elevator.channels).join(' and ')} alike, so their effects cannot be told apart`,
      "Elevons need both servos' channels: their sum for one surface, and their difference for the other.",
      { at: 'actuators' },
    );
}

/** Step 1: where the sensors are, and how commands move the actuators. */
export function resolveLeverArms(calibration: Calibration): LeverArmResult {
  const { name, airframe, prior } = calibration;
  const present = namesOf(calibration.actuators);
  const benchFits = present.flatMap((actuator) => {
    const bench = calibration.actuators[actuator]?.bench;
    return bench ? [fitBench(actuator, bench)] : [];
  });
  const fitOf = (actuator: ActuatorName): BenchFit | undefined =>
    benchFits.find((fit) => fit.actuator === actuator);
  const measured = effectivePlatform({
    name,
    airframe,
    actuators: Object.fromEntries(
      present.map((actuator) => [actuator, resolveActuator(calibration, actuator, fitOf(actuator))]),
    ),
    sensors: resolveSensors(calibration),
    states: overlaid(prior?.states ?? DEFAULT_STATES, calibration.states),
    coefficients: [],
    processNoise: DEFAULT_PROCESS_NOISE,
    coefficientMode: DEFAULT_COEFFICIENT_MODE,
  });
  requireControls(measured.actuators);
  const poorFits = benchFits
    .filter(({ rSquared }) => rSquared < LEAST_R_SQUARED)
    .map(({ actuator, rSquared }): Finding => ({
      severity: 'warning',
      code: 'bench-fit',
      message: `A straight line fits the ${actuator}'s bench measurements poorly (R² ${rSquared.toFixed(3)}).`,
      cure: 'Check them, and keep only the range of commands that is used in flight.',
    }));
  return {
    platform: withPriors(measured, calibration, chooseTerms(calibration).required),
    benchFits,
    findings: [...checkLeverArms(airframe, measured.sensors), ...checkInertia(airframe), ...poorFits],
  };
}
