import { mean, median, sort } from 'd3-array';
import { airDensityKgpm3 } from '../../earth/atmosphere.js';
import { offsetNedM, STANDARD_GRAVITY_MPS2 } from '../../earth/wgs84.js';
import type { Finding } from '../../errors/finding.js';
import { pearson } from '../../fit/correlation.js';
import { rowsIn } from '../../flight/series.js';
import { lengthS } from '../../flight/spans.js';
import { positionAt } from '../../flight/track.js';
import type { MotorRole, Output } from '../../logs/common/recording.js';
import { sampleTimesIn } from '../../logs/infer-outputs.js';
import { significant } from '../../math/rounding.js';
import { clamp, norm, type Vec3 } from '../../math/vector.js';
import type { Airframe } from '../../model/platform.js';
import { starterPrior } from '../../model/priors.js';
import { listed } from '../../text/wording.js';
import { sampled, travelMap, type Drafted } from './actuators.js';
import { spansOf, type FlownLog } from './flights.js';

export type Motor = Output & { readonly role: MotorRole };

const USUAL_LIFT_TO_DRAG = 9;
/** Of the span, for the outermost of several motors. */
const USUAL_OFFSET = 0.15;
/** Below this throttle a propeller windmills. */
const IDLE_SHARE = 0.1;
const [LEAST_SPEED_CORRELATION, LONGEST_SPEED_PERIOD_S] = [0.7, 0.5];
/** A speed this far from that of an ordinary propeller counts the motor's poles too, or has dropped out. */
const MOST_SPEED_FACTOR = 3;
const MOST_DROPOUT_SHARE = 0.01;
const RADPS_PER_RPM = (2 * Math.PI) / 60;

export const motorsAmong = (outputs: readonly Output[]): Motor[] =>
  outputs.filter((output): output is Motor => output.role.kind === 'motor');

/** The mean share of their travel, over all flights. */
const flownShares = (outputs: readonly Output[], all: readonly FlownLog[]): number[] =>
  all.flatMap((flown) => sampled(flown.log, travelMap(outputs), sampleTimesIn(spansOf(flown))));

export const runs = (motor: Motor, all: readonly FlownLog[]): boolean =>
  flownShares([motor], all).some((share) => share > IDLE_SHARE);

/** At which so many ordinary propellers balance an ordinary drag in this flight's cruise. */
function ordinaryRadps(count: number, airframe: Airframe, flown: FlownLog): number {
  const { gnss } = flown.log;
  const timesS = sampleTimesIn(spansOf(flown));
  // Over a flight that turns, the wind averages out of the ground speed.
  const speedMps = median(timesS, (atS) =>
    norm(offsetNedM(positionAt(gnss, atS - 0.5), positionAt(gnss, atS + 0.5))),
  )!;
  const densityKgpm3 = airDensityKgpm3(median(timesS, (atS) => positionAt(gnss, atS).heightM)!);
  const diameterM = airframe.propellerDiameterM;
  const [atRest, linear, quadratic] = ['CFT1', 'CFT2', 'CFT3'].map(
    (name) => starterPrior(airframe, name).value,
  );
  const advancePerS = speedMps / (Math.PI * diameterM);
  const thrustN = (airframe.massKg * STANDARD_GRAVITY_MPS2) / USUAL_LIFT_TO_DRAG / count;
  const [b, c] = [
    linear * advancePerS,
    quadratic * advancePerS ** 2 - thrustN / (densityKgpm3 * diameterM ** 4),
  ];
  return (Math.PI * (-b + Math.sqrt(b * b - 4 * atRest * c))) / atRest;
}

/** The logged speeds at a throttle above idle. */
const underPower = (speed: Output, throttles: readonly number[], all: readonly FlownLog[]): number[] =>
  flownShares([speed], all).flatMap((rpm, row) =>
    throttles[row] > 2 * IDLE_SHARE ? rpm * RADPS_PER_RPM : [],
  );

/** Why a logged speed cannot stand for a propeller's, if it cannot. That also leaves out lift motors. */
function faultOf(
  speed: Output,
  motors: readonly Motor[],
  all: readonly FlownLog[],
  expectedRadps: number,
): string | undefined {
  const isSparse = (flown: FlownLog): boolean =>
    spansOf(flown).some((spanS) => {
      const [first, end] = rowsIn(flown.log.commands.get(speed.channel)!, spanS);
      return (end - first) * LONGEST_SPEED_PERIOD_S < lengthS(spanS);
    });
  if (all.some(isSparse)) return 'is logged too seldom';
  const throttles = flownShares(motors, all);
  const speedsRadps = underPower(speed, throttles, all);
  const usualRadps = median(speedsRadps) ?? 0;
  if (mean(speedsRadps, (each) => Number(each < usualRadps / 10))! > MOST_DROPOUT_SHARE) return 'drops out';
  if (!(pearson(throttles, flownShares([speed], all)) > LEAST_SPEED_CORRELATION))
    return 'does not follow the throttle';
  return Math.abs(Math.log(usualRadps / expectedRadps)) < Math.log(MOST_SPEED_FACTOR)
    ? undefined
    : `reads ${significant(usualRadps / RADPS_PER_RPM, 2)} rpm where about ${significant(expectedRadps / RADPS_PER_RPM, 2)} are expected`;
}

/** Each motor's own speed: the one that follows it best, or among equals has its number. Empty unless all have one. */
function speedsOf(
  motors: readonly Motor[],
  speeds: readonly Output[],
  all: readonly FlownLog[],
): Map<Motor, Output> {
  const numberOf = ({ channel }: Output): string | undefined => /\d+|left|right/.exec(channel)?.[0];
  const matches = motors.flatMap((motor) =>
    speeds.map((speed) => ({
      motor,
      speed,
      fit:
        pearson(flownShares([motor], all), flownShares([speed], all)) +
        1e-6 * Number(numberOf(motor) === numberOf(speed)),
    })),
  );
  const own = new Map<Motor, Output>();
  for (const { motor, speed } of sort(matches, ({ fit }) => -fit))
    if (!own.has(motor) && ![...own.values()].includes(speed)) own.set(motor, speed);
  return own.size === motors.length ? own : new Map();
}

const LOGGED_NOTE = "From the autopilot's parameters.";

/** From left to right, as far as their sides are known. */
const inOrder = (motors: readonly Motor[]): Motor[] =>
  sort(
    motors,
    ({ role }) => role.side ?? 0,
    ({ role }) => role.positionBodyM?.[1] ?? 0,
  );

/** PX4 flies as well on positions that are only to scale, so they must fit on the wing. */
function placesOf(motors: readonly Motor[], { wingSpanM }: Airframe): { positionM?: Vec3; note: string }[] {
  const given = motors.map(({ role }) => role.positionBodyM);
  const fits = given.every(
    (positionM) => !positionM || Math.max(...positionM.map(Math.abs)) < 0.45 * wingSpanM,
  );
  if (motors.length === 1) return [{ positionM: fits ? given[0] : undefined, note: LOGGED_NOTE }];
  if (fits && given.some((positionM) => positionM?.[1]))
    return given.map((positionM) => ({ positionM: positionM ?? [0, 0, 0], note: LOGGED_NOTE }));
  return motors.map((_, i) => ({
    positionM: [0, significant(USUAL_OFFSET * wingSpanM * ((2 * i) / (motors.length - 1) - 1), 2), 0],
    note: `A guess${motors.some(({ role }) => role.side) ? '' : ', even of its side'}. Measure it from the centre of mass.`,
  }));
}

function nameOf({ channel, role }: Motor, motors: readonly Motor[]): string {
  if (motors.length === 1) return 'propeller';
  const isPair = motors.length === 2 && motors[0].role.side === -1 && motors[1].role.side === 1;
  if (isPair) return role.side === 1 ? 'propeller_right' : 'propeller_left';
  return `propeller_${/^[a-z0-9_]{1,24}$/.test(channel) ? channel : motors.findIndex((other) => other.channel === channel) + 1}`;
}

/** The motors as a calibration file has them. They share their coefficients, so all follow a measured speed or none does. */
export function draftMotors(
  outputs: readonly Output[],
  airframe: Airframe,
  main: FlownLog,
  all: readonly FlownLog[],
): Drafted {
  const motors = inOrder(motorsAmong(outputs));
  if (motors.length === 0) return { actuators: {}, notes: [], findings: [] };
  const expectedRadps = ordinaryRadps(motors.length, airframe, main);
  const logged = outputs.filter(({ role }) => role.kind === 'propeller-speed');
  const faults = logged.map((speed) => faultOf(speed, motors, all, expectedRadps));
  const sound = logged.filter((_, i) => !faults[i]);
  const speeds = speedsOf(motors, sound, all);

  const throttles = flownShares(motors, [main]);
  const cruiseThrottle = clamp(median(throttles.filter((share) => share > IDLE_SHARE)) ?? 0.6, 0.25, 1);
  const sample = sound.at(0);
  const cruiseRadps = (sample && median(underPower(sample, throttles, [main]))) ?? expectedRadps;
  const note =
    speeds.size > 0
      ? 'The measured speed, from rpm. Check that the number of motor poles is set right.'
      : sample
        ? `In proportion to the throttle, and in cruise as fast as ${sample.channel} measured.`
        : 'A guess that gives thrust coefficients of ordinary size. For true ones, measure the speed on the bench.';
  const places = placesOf(motors, airframe);
  const names = motors.map((motor) => nameOf(motor, motors));
  const entries = motors.map((motor, i) => ({
    ...(speeds.has(motor)
      ? { ...travelMap([speeds.get(motor)!], RADPS_PER_RPM), time_constant_s: 0.02 }
      : travelMap([motor], significant(cruiseRadps / cruiseThrottle, 2))),
    position_m: places[i].positionM,
    direction: motor.role.directionBody,
    rotation: motor.role.rotation,
  }));
  const reasons = logged.flatMap(({ channel }, i) => (faults[i] ? `${channel} ${faults[i]}` : []));
  const unused: Finding = {
    severity: 'note',
    code: 'speed-not-used',
    message: `The propeller's speed is taken from the throttle, since ${reasons.length > 0 ? listed(reasons) : 'not every motor has a speed of its own logged'}.`,
    cure: 'For a measured speed, check the telemetry of each ESC, and the number of motor poles.',
  };
  return {
    actuators: Object.fromEntries(names.map((name, i) => [name, entries[i]])),
    notes: names.flatMap((name, i): [string, string][] => [
      [`actuators.${name}`, note],
      [`actuators.${name}.position_m`, places[i].note],
    ]),
    findings: logged.length > 0 && speeds.size === 0 ? [unused] : [],
  };
}
