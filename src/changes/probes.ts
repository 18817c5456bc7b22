import { clamp } from '../math/vector.js';
import type { Platform } from '../model/platform.js';
import { CONTROLS, motorsOf } from '../model/terms.js';
import type { Probe } from '../navigation/filters/tracers.js';
import { TYPICAL } from './thresholds.js';

// The faults of actuators that no change of the coefficients can stand for.

export const PROPELLER_SPEED = 'propeller speed';
export const LATENESS = 'lateness';
export const PITOT_SCALE = 'airspeed scale';
export const thrustOf = (motor: string): string => `thrust of ${motor}`;
export const playOf = (surface: string): string => `play of ${surface}`;

/** Play is not linear, so its effect is that of a typical fault: about two degrees. */
const PROBED_PLAY = TYPICAL.play;

/** Gives an actuator's movement for each unit of the fault, from its state at each step in turn. */
type Movement = (middle: number, end: number, stepS: number) => number;

export interface MovingProbe extends Probe {
  readonly movement?: () => Movement;
}

function slack(): Movement {
  let followed: number | undefined;
  return (middle) => {
    followed = clamp(followed ?? middle, middle - PROBED_PLAY / 2, middle + PROBED_PLAY / 2);
    return (followed - middle) / PROBED_PLAY;
  };
}

export function probesOf({ actuators }: Platform): MovingProbe[] {
  const motors = motorsOf(actuators);
  const controls = CONTROLS.filter((name) => actuators[name]);
  return [
    ...motors.map((motor): Probe => ({ name: thrustOf(motor), of: 'thrust', actuators: [motor] })),
    { name: PROPELLER_SPEED, of: 'movement', actuators: motors, movement: () => (middle) => middle },
    {
      name: LATENESS,
      of: 'movement',
      actuators: controls,
      movement: () => (middle, end, stepS) => (2 * (middle - end)) / stepS,
    },
    ...controls.map((name): MovingProbe => ({
      name: playOf(name),
      of: 'movement',
      actuators: [name],
      movement: slack,
    })),
  ];
}
