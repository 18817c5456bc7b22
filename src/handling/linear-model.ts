import { sum } from 'd3-array';
import type { Platform } from '../model/platform.js';
import { actuatorsIn, isMotor, motorsOf, roleOf, type ActuatorName } from '../model/terms.js';
import { linearise, MOTION_STATES, type MotionState, type Trim } from '../model/trim.js';
import type { LinearModel } from './result.js';

const STATE_UNITS = ['m/s', 'm/s', 'm/s', 'rad/s', 'rad/s', 'rad/s', 'rad', 'rad'];

export function linearModelOf(platform: Platform, trim: Trim): LinearModel {
  const derivative = linearise(platform, trim);
  const actuators = actuatorsIn(platform.actuators);
  const namedMotors = motorsOf(platform.actuators).filter((name) => name !== 'propeller');
  // To `linearise`, `propeller` is all motors at once.
  const effect = (state: MotionState, input: ActuatorName): number =>
    derivative(state, input) -
    (input === 'propeller' ? sum(namedMotors, (motor) => derivative(state, motor)) : 0);
  return {
    states: MOTION_STATES,
    stateUnits: STATE_UNITS,
    stateTrim: [...trim.airVelocityBodyMps, 0, 0, 0, trim.rollRad, trim.pitchRad],
    inputs: actuators.map(([name]) => name),
    inputUnits: actuators.map(([name]) => (isMotor(name) ? 'rad/s' : 'throw')),
    inputTrim: actuators.map(([name]) => trim.actuators[roleOf(name)]),
    inputDelayS: actuators.map(([, { delayS }]) => delayS),
    inputTimeConstantS: actuators.map(([, { timeConstantS }]) => timeConstantS),
    A: MOTION_STATES.map((state) => MOTION_STATES.map((by) => derivative(state, by))),
    B: MOTION_STATES.map((state) => actuators.map(([input]) => effect(state, input))),
  };
}
