import { range } from 'd3-array';
import { clamp } from '../math/vector.js';
import type { Actuators } from '../model/platform.js';
import { LIFT_DEVICES, motorsOf, type LiftDeviceName, type SteeringRole } from '../model/terms.js';
import type { Scenario, Waypoint } from './scenario.js';

const PATTERN_HEIGHT_M = 100;

/** A figure of eight, flown three times at different heights and speeds. Legs are sized in seconds of flight. */
function calibrationWaypoints(cruiseMps: number): Waypoint[] {
  const corners = [
    [9, 5],
    [9, -5],
    [-9, 5],
    [-9, -5],
  ];
  const climbsS = [0.8, 0.2, -0.8, 0, 1.2];
  const speeds = [1, 1.2, 0.9, 1.05, 1.3, 0.92, 1.12];
  return range(12).map((i) => ({
    northM: corners[i % 4][0] * cruiseMps,
    eastM: corners[i % 4][1] * cruiseMps,
    upM: PATTERN_HEIGHT_M + climbsS[i % climbsS.length] * cruiseMps,
    airspeedMps: speeds[i % speeds.length] * cruiseMps,
  }));
}

/** Parallel strips at one height and one speed. */
const mappingWaypoints = (cruiseMps: number): Waypoint[] =>
  range(1, 17).map((i) => ({
    northM: (i % 4 === 1 || i % 4 === 2 ? 35 : 0) * cruiseMps,
    eastM: Math.floor(i / 2) * 7 * cruiseMps,
    upM: PATTERN_HEIGHT_M,
  }));

export function waypointsOf(route: Scenario['route'], cruiseMps: number): readonly Waypoint[] {
  if (route === 'calibration') return calibrationWaypoints(cruiseMps);
  return route === 'mapping' ? mappingWaypoints(cruiseMps) : route;
}

/** `differential` speeds up the left motors and slows the right ones. */
export type Input = SteeringRole | 'differential';

/** What a calibration flight adds to the route at one moment. */
export interface Excitation {
  /** A test input from -1 to 1, added to what the autopilot commands. */
  readonly levels: Partial<Record<Input, number>>;
  readonly positions: Partial<Record<LiftDeviceName, number>>;
}

const STEPS_3211 = [1, 1, 1, -1, -1, 1, -1];
const STEPS_S = { elevator: 0.3, aileron: 0.35, rudder: 0.5, differential: 0.6, propeller: 0.7 };
const SLOT_S = 7;
const FIRST_INPUT_S = 4;
/** One for each round of inputs. Each device also moves while the other is in. */
const POSITIONS: Record<LiftDeviceName, readonly number[]> = {
  flap: [0, 0.5, 1, 0, 0, 1, 0.5, 0],
  spoiler: [0, 0, 0, 1, 0.5, 0, 0.5, 0],
};
const DEPLOYING_S = 2;

/** A 3-2-1-1 on one input after another. Length and sign vary, so that no frequency or direction is favoured. */
export function calibrationInputs(actuators: Actuators): (airborneS: number) => Excitation {
  const isTwin = motorsOf(actuators).length > 1;
  const inputs = (Object.keys(STEPS_S) as Input[]).filter((input) =>
    input === 'differential' ? isTwin : input !== 'rudder' || !isTwin || actuators.rudder,
  );
  const devices = LIFT_DEVICES.filter((name) => actuators[name]);
  return (airborneS) => {
    const sinceS = airborneS - FIRST_INPUT_S;
    if (sinceS < 0) return { levels: {}, positions: {} };
    const slot = Math.floor(sinceS / SLOT_S);
    const [input, round] = [inputs[slot % inputs.length], Math.floor(slot / inputs.length)];
    const step = Math.floor((sinceS - slot * SLOT_S) / (STEPS_S[input] * [1, 0.65, 1.35][round % 3]));
    const moved = clamp((sinceS - round * inputs.length * SLOT_S) / DEPLOYING_S, 0, 1);
    const positionOf = (list: readonly number[]): number =>
      moved * list[round % list.length] + (1 - moved) * list[Math.max(0, round - 1) % list.length];
    return {
      levels: { [input]: (STEPS_3211[step] ?? 0) * (round % 2 ? -1 : 1) },
      positions: Object.fromEntries(devices.map((name) => [name, positionOf(POSITIONS[name])])),
    };
  };
}
