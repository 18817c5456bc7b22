import { STANDARD_GRAVITY_MPS2 as GRAVITY } from '../../src/earth/wgs84.js';
import { wrapped } from '../../src/math/rotation.js';
import { clamp } from '../../src/math/vector.js';
import type { Platform } from '../../src/model/platform.js';
import { linearise, type Trim } from '../../src/model/trim.js';
import {
  FULL_OVER_TRIM,
  IDLE_OVER_TRIM,
  LARGEST_DEFLECTION,
  type Sensed,
} from '../../src/simulate/autopilot.js';
import type { Intervention } from '../../src/simulate/fly.js';
import { COMMAND_RATE_HZ } from '../../src/simulate/servos.js';
import { separationOf, STALL_LIFT } from './separation.js';
import type { ActuatorStates } from '../../src/model/terms.js';

/** Flown by hand, from this time after the launch. With a `stall` among them, the wing can stall. */
export interface Figure {
  readonly kind: 'loop' | 'roll' | 'inverted' | 'stall';
  readonly atS: number;
}

/** What the pilot wants at one instant. Lift is a multiple of the trim's lift coefficient. */
interface Stick {
  readonly rollRateRadps: number;
  readonly lift: number;
  readonly throttle: number;
}

/** Since the part began. */
interface Progress {
  elapsedS: number;
  rolledRad: number;
  pitchedRad: number;
}

/** One part of a figure; undefined once it is over. `speed` is the airspeed over the trim's. */
type Part = (sensed: Sensed, speed: number, progress: Progress) => Stick | undefined;

/** Below the stall. */
const LOOP_LIFT = 1.8;
const ROLL_RATE_RADPS = 2;
const LONGEST_PART_S = 15;

/** Holds a bank of 0 or π, and an angle of climb. */
function hold(
  { eulerRad, climbMps, airspeedMps }: Sensed,
  speed: number,
  bankRad: number,
  climbRad: number,
): Stick {
  const load = Math.cos(eulerRad[0]) * clamp(1 + 2.5 * (climbRad - climbMps / airspeedMps), 0, 3);
  return {
    rollRateRadps: clamp(2 * wrapped(bankRad - eulerRad[0]), -ROLL_RATE_RADPS, ROLL_RATE_RADPS),
    lift: clamp(load / speed ** 2, -LOOP_LIFT, LOOP_LIFT),
    throttle: FULL_OVER_TRIM,
  };
}

const holding =
  (lengthS: number, bankRad: number, climbRad: number): Part =>
  (sensed, speed, { elapsedS }) =>
    elapsedS < lengthS ? hold(sensed, speed, bankRad, climbRad) : undefined;

const dive: Part = (sensed, speed, { elapsedS }) =>
  speed < 1.65 || elapsedS < 6 ? hold(sensed, speed, 0, elapsedS < 2 ? 0 : -0.35) : undefined;

const pitchRound: Part = (_sensed, speed, { pitchedRad }) =>
  pitchedRad < 1.9 * Math.PI
    ? { rollRateRadps: 0, lift: Math.min(LOOP_LIFT, 5 / speed ** 2), throttle: FULL_OVER_TRIM }
    : undefined;

const rolling =
  (byRad: number): Part =>
  ({ eulerRad }, speed, { rolledRad }) =>
    rolledRad < byRad - 0.6
      ? { rollRateRadps: ROLL_RATE_RADPS, lift: Math.cos(eulerRad[0]) / speed ** 2, throttle: FULL_OVER_TRIM }
      : undefined;

const stalling: Part = (sensed, speed, { elapsedS }) =>
  elapsedS < 9
    ? {
        ...hold(sensed, speed, 0, 0),
        lift: Math.min(1.5 * STALL_LIFT, 1 + 0.4 * elapsedS),
        throttle: IDLE_OVER_TRIM,
      }
    : undefined;

const recover: Part = (sensed, speed, { elapsedS }) => {
  const isLevel = Math.abs(sensed.eulerRad[0]) < 0.3 && Math.abs(sensed.climbMps) < 0.15 * sensed.airspeedMps;
  return elapsedS > 3 && isLevel ? undefined : hold(sensed, speed, 0, speed < 0.9 ? -0.2 : 0);
};

const FIGURES: Record<Figure['kind'], readonly Part[]> = {
  loop: [dive, pitchRound, recover],
  roll: [holding(3, 0, 0.2), rolling(2 * Math.PI), recover],
  inverted: [holding(3, 0, 0.15), rolling(Math.PI), holding(14, Math.PI, 0), rolling(Math.PI), recover],
  stall: [holding(2, 0, 0), stalling, recover],
};

/** Flies each figure from its time on, and gives nothing in between. Call it at the command rate. */
function aerobaticPilot(
  platform: Platform,
  trim: Trim,
  figures: readonly Figure[],
): (airborneS: number, sensed: Sensed) => ActuatorStates | undefined {
  const derivative = linearise(platform, trim);
  const alphaPerLiftRad = GRAVITY / (trim.airspeedMps * -derivative('w', 'w'));
  const waiting = figures.toSorted((a, b) => a.atS - b.atS);
  let parts: Part[] = [];
  let progress: Progress = { elapsedS: 0, rolledRad: 0, pitchedRad: 0 };

  /** The deflections that hold these in the steady state. */
  function deflections(
    { rollRateRadps, lift, throttle }: Stick,
    { eulerRad }: Sensed,
    speed: number,
  ): ActuatorStates {
    const turningLoad = lift * speed ** 2 - Math.cos(eulerRad[0]) * Math.cos(eulerRad[1]);
    const pitchRateRadps = (GRAVITY * turningLoad) / (speed * trim.airspeedMps);
    const stiffness = derivative('q', 'w') * trim.airspeedMps * alphaPerLiftRad;
    const pitching = stiffness * (lift - 1) + (derivative('q', 'q') * pitchRateRadps) / speed;
    const surface = (name: 'aileron' | 'elevator', change: number): number =>
      clamp(trim.actuators[name] + change, -LARGEST_DEFLECTION, LARGEST_DEFLECTION);
    return {
      propeller: throttle * trim.actuators.propeller,
      aileron: surface(
        'aileron',
        (-derivative('p', 'p') * rollRateRadps) / (speed * derivative('p', 'aileron')),
      ),
      elevator: surface('elevator', -pitching / derivative('q', 'elevator')),
      rudder: trim.actuators.rudder,
    };
  }

  return (airborneS, sensed) => {
    if (parts.length === 0 && waiting[0]?.atS <= airborneS)
      parts = [...FIGURES[(waiting.shift() as Figure).kind]];
    const speed = Math.max(0.5, sensed.airspeedMps / trim.airspeedMps);
    while (parts.length > 0) {
      const stick = progress.elapsedS < LONGEST_PART_S ? parts[0](sensed, speed, progress) : undefined;
      if (stick) {
        progress.elapsedS += 1 / COMMAND_RATE_HZ;
        progress.rolledRad += sensed.rateBodyRadps[0] / COMMAND_RATE_HZ;
        progress.pitchedRad += sensed.rateBodyRadps[1] / COMMAND_RATE_HZ;
        return deflections(stick, sensed, speed);
      }
      parts.shift();
      progress = { elapsedS: 0, rolledRad: 0, pitchedRad: 0 };
    }
    return undefined;
  };
}

export const flownByHand =
  (figures: readonly Figure[] = []): Intervention =>
  (platform, trim) => ({
    steer: aerobaticPilot(platform, trim, figures),
    separate: figures.some(({ kind }) => kind === 'stall') ? separationOf(platform, trim) : undefined,
  });
