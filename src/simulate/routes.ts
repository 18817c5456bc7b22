import { range } from 'd3-array';
import type { ActuatorName } from '../model/terms.js';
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

/** A test input, added to what the autopilot commands. */
export interface Excitation {
  readonly actuator: ActuatorName;
  /** From -1 to 1. */
  readonly level: number;
}

const STEPS_3211 = [1, 1, 1, -1, -1, 1, -1];
const INPUTS: readonly (readonly [ActuatorName, stepS: number])[] = [
  ['elevator', 0.3],
  ['aileron', 0.35],
  ['rudder', 0.5],
  ['propeller', 0.7],
];
const SLOT_S = 7;
const FIRST_INPUT_S = 4;

/** A 3-2-1-1 on one actuator after another. Length and sign vary, so that no frequency or direction is favoured. */
export function excitationAt(airborneS: number): Excitation | undefined {
  const slot = Math.floor((airborneS - FIRST_INPUT_S) / SLOT_S);
  if (slot < 0) return undefined;
  const [actuator, stepS] = INPUTS[slot % INPUTS.length];
  const round = Math.floor(slot / INPUTS.length);
  const step = Math.floor((airborneS - FIRST_INPUT_S - slot * SLOT_S) / (stepS * [1, 0.65, 1.35][round % 3]));
  return step < STEPS_3211.length ? { actuator, level: STEPS_3211[step] * (round % 2 ? -1 : 1) } : undefined;
}
