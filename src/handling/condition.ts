import { range } from 'd3-array';
import { STANDARD_GRAVITY_MPS2 } from '../earth/wgs84.js';
import type { Envelope, Platform, Spread } from '../model/platform.js';
import { LIFT_DEVICES, rolesOf } from '../model/terms.js';
import { compiled, trimGlide, withoutThrust, type LiftDevices, type Trim } from '../model/trim.js';

/** Where an aircraft is analysed. */
export interface FlightCondition {
  readonly airspeedMps: number;
  readonly airDensityKgpm3: number;
  readonly devices: LiftDevices;
}

const SWEEP_POINTS = 25;
/** Of the airspeed analysed: the sweep of a platform that has no envelope. */
const UNFLOWN_SHARES = [0.75, 1.35];
/** Of its range. A flap that was logged as 0.99 has been flown at 1. */
const EDGE_SHARE = 0.02;

const isWithin = (value: number, { min, max }: Spread): boolean =>
  Math.abs(value - (min + max) / 2) <= (0.5 + EDGE_SHARE) * (max - min) + 1e-6;

/** The flights' airspeed with the same dynamic pressure as 1 m/s has here. */
const flownPerTrue = (envelope: Envelope, airDensityKgpm3: number): number =>
  Math.sqrt(airDensityKgpm3 / envelope.airDensityKgpm3.mean);

/** What lies beyond the calibration flights in a trim. */
export function outsideEnvelope({ envelope, actuators }: Platform, trim: Trim): string[] {
  if (!envelope) return [];
  const quantities: (readonly [name: string, value: number, flown?: Spread])[] = [
    ['airspeed', trim.airspeedMps * flownPerTrue(envelope, trim.airDensityKgpm3), envelope.airspeedMps],
    ['angle of attack', trim.alphaRad, envelope.alphaRad],
    ...rolesOf(actuators).map(
      (role) =>
        [role, trim.actuators[role], envelope[role === 'propeller' ? 'propellerRadps' : role]] as const,
    ),
  ];
  return quantities.flatMap(([name, value, flown]) => (!flown || isWithin(value, flown) ? [] : name));
}

export const hasUnflownDevice = ({ envelope }: Platform, { devices }: FlightCondition): boolean =>
  LIFT_DEVICES.some((name) => envelope?.[name] && !isWithin(devices[name] ?? 0, envelope[name]));

/** Rising airspeeds at which the aircraft trims, with a dynamic pressure and an angle of attack that were flown. */
export function flownAirspeedsMps(
  platform: Platform,
  { airspeedMps, airDensityKgpm3, devices }: FlightCondition,
): number[] {
  const { envelope } = platform;
  const [low, high] = envelope
    ? [envelope.airspeedMps.min, envelope.airspeedMps.max].map(
        (each) => each / flownPerTrue(envelope, airDensityKgpm3),
      )
    : UNFLOWN_SHARES.map((share) => share * airspeedMps);
  const airframe = withoutThrust(compiled(platform));
  return range(SWEEP_POINTS)
    .map((i) => low + ((high - low) * i) / (SWEEP_POINTS - 1))
    .filter((speedMps) => {
      const trim = trimGlide(airframe, speedMps, airDensityKgpm3, devices);
      return trim && (!envelope || isWithin(trim.alphaRad, envelope.alphaRad));
    });
}

/** The weight over the dynamic pressure and the wing's area: the lift coefficient of level flight. */
export const weightCoefficient = (
  { airframe }: Platform,
  airspeedMps: number,
  airDensityKgpm3: number,
): number =>
  (2 * airframe.massKg * STANDARD_GRAVITY_MPS2) / (airDensityKgpm3 * airframe.wingAreaM2 * airspeedMps ** 2);
