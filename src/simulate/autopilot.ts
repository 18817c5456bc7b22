import { max, sum } from 'd3-array';
import { STANDARD_GRAVITY_MPS2 as GRAVITY } from '../earth/wgs84.js';
import { clamp, type Vec3 } from '../math/vector.js';
import type { Platform } from '../model/platform.js';
import {
  firstMotor,
  LIFT_DEVICES,
  type ActuatorName,
  type ActuatorStates,
  type LiftDeviceName,
  type MotorName,
} from '../model/terms.js';
import { linearise, type Derivative, type Trim } from '../model/trim.js';
import { vehicleOf } from '../model/vehicle.js';
import type { Demand } from './guidance.js';
import type { Excitation, Input } from './routes.js';
import { COMMAND_RATE_HZ } from './servos.js';

/** The autopilot knows the true motion, so that sensor errors do not change the flight. */
export interface Sensed {
  readonly eulerRad: Vec3;
  readonly rateBodyRadps: Vec3;
  readonly airspeedMps: number;
  readonly climbMps: number;
}

/** What the flaps and spoilers add at the trim's speed, which the loops make up for. */
interface Deployment {
  readonly forwardMps2: number;
  readonly downMps2: number;
  readonly pitchRadps2: number;
}

/** Holds one actuator's loop. `speed` is the smoothed airspeed over the trim's; `test` is the excitation's level. */
type Loop = (demand: Demand, sensed: Sensed, speed: number, test: number, deployed: Deployment) => number;

interface Design {
  readonly trim: Trim;
  readonly derivative: Derivative;
  /** From a decision to its effect. It bounds every gain. */
  readonly latencyS: (actuator: ActuatorName) => number;
}

const STEP_S = 1 / COMMAND_RATE_HZ;
export const LARGEST_DEFLECTION = 0.95;
/** The propeller's slowest and fastest, over its speed at trim. */
export const IDLE_OVER_TRIM = 0.4;
export const FULL_OVER_TRIM = 1.6;
/** Of the propellers' speed at trim, to either side. */
const LARGEST_DIFFERENTIAL = 0.3;
/** Full flaps are flown this much slower. */
const FLAP_SLOWING = 0.12;

function rollLoop({ trim, derivative, latencyS }: Design): Loop {
  const power = derivative('p', 'aileron');
  const damping = -derivative('p', 'p');
  const addedDamping = Math.max(0, Math.min(8, 0.4 / latencyS('aileron')) - damping);
  const gainPerS = Math.min(2, 0.4 / (latencyS('aileron') + 1 / (damping + addedDamping)));
  let integralRadps = 0;
  return (demand, { eulerRad, rateBodyRadps }, speed, test) => {
    const errorRad = demand.rollRad + trim.rollRad - eulerRad[0];
    integralRadps = clamp(integralRadps + 0.15 * gainPerS * clamp(errorRad, -0.1, 0.1) * STEP_S, -0.5, 0.5);
    const rateRadps = clamp(gainPerS * errorRad, -0.8, 0.8) + integralRadps + 0.6 * test;
    const acceleration = damping * speed * rateRadps + addedDamping * (rateRadps - rateBodyRadps[0]);
    return trim.actuators.aileron + acceleration / (power * speed ** 2);
  };
}

/** Designed on the short-period approximation, q / δ = M (s + Z) / (s² + 2 ζ ω s + ω²). */
function pitchLoop({ trim, derivative, latencyS }: Design): Loop {
  const power = derivative('q', 'elevator');
  const heavePerS = -derivative('w', 'w');
  const stiffness = -derivative('q', 'w') * trim.airspeedMps;
  const damping = -derivative('q', 'q');
  const frequencyRadps = Math.sqrt(Math.max(1, stiffness + damping * heavePerS));
  const lateS = latencyS('elevator');
  const addedDamping = frequencyRadps * lateS < 1 ? Math.max(0, Math.min(8, 0.35 / lateS) - damping) : 0;
  const dampingRatio = (damping + addedDamping + heavePerS) / (2 * frequencyRadps);
  const gainPerS = Math.min(2, 0.8 * dampingRatio * heavePerS, 0.4 / lateS);
  const trimLiftRad = GRAVITY / (trim.airspeedMps * heavePerS);
  let integralRad = 0;
  return (demand, { eulerRad: [rollRad, pitchRad], rateBodyRadps, climbMps }, speed, test, deployed) => {
    const airspeedMps = speed * trim.airspeedMps;
    const bankRad = clamp(rollRad, -1, 1);
    const cosine = Math.cos(bankRad);
    const climbErrorRad = (demand.climbMps - climbMps) / airspeedMps;
    integralRad = clamp(integralRad + 0.15 * gainPerS * climbErrorRad * STEP_S, -0.3, 0.3);
    const lostLiftRad = (trimLiftRad * deployed.downMps2) / GRAVITY;
    const alphaRad = trim.pitchRad + lostLiftRad + trimLiftRad * (1 / (speed ** 2 * cosine) - 1);
    const errorRad = alphaRad * cosine + demand.climbMps / airspeedMps + integralRad - pitchRad;
    // In units of the pitch rate that adds one g.
    const addedLoadG = clamp((gainPerS * errorRad * airspeedMps) / GRAVITY, -0.6, 0.8) + 0.45 * test;
    const rateRadps = (GRAVITY / airspeedMps) * (addedLoadG + Math.sin(bankRad) ** 2 / cosine);
    const addedAlphaRad = lostLiftRad + trimLiftRad * ((addedLoadG + 1 / cosine) / speed ** 2 - 1);
    const acceleration =
      speed ** 2 * (stiffness * addedAlphaRad - deployed.pitchRadps2) +
      damping * speed * rateRadps +
      addedDamping * (rateRadps - rateBodyRadps[1]);
    return trim.actuators.elevator + acceleration / (power * speed ** 2);
  };
}

/** For the rudder or for differential thrust: `power` is the yaw acceleration at full deflection. */
function yawLoop({ trim, derivative }: Design, power: number, latencyS: number, damps: boolean): Loop {
  if (power === 0) return () => 0;
  const addedDamping = damps ? Math.min(1.5, 0.15 / latencyS) : 0;
  const stiffness = Math.abs(derivative('r', 'v')) * trim.airspeedMps;
  // Enough for about four degrees of sideslip.
  const testDeflection = clamp((0.07 * stiffness) / power, -0.6, 0.6);
  return (_, { eulerRad, rateBodyRadps }, speed, test) => {
    const turnRadps = (GRAVITY * Math.sin(eulerRad[0])) / (speed * trim.airspeedMps);
    const damper = (addedDamping * (turnRadps - rateBodyRadps[2])) / (power * speed ** 2);
    return clamp(damper, -0.35, 0.35) + testDeflection * test;
  };
}

function speedLoop({ trim, derivative, latencyS }: Design): Loop {
  const power = derivative('u', 'propeller');
  const gainPerS = Math.min(0.6, 0.4 / (latencyS('propeller') + 0.5));
  const trimRadps = trim.actuators.propeller;
  let integralMps2 = 0;
  return (demand, _, speed, test, deployed) => {
    const errorMps = clamp(demand.airspeedMps - speed * trim.airspeedMps, -3, 3);
    integralMps2 = clamp(integralMps2 + 0.15 * gainPerS * errorMps * STEP_S, -1, 1);
    const acceleration =
      gainPerS * errorMps +
      integralMps2 +
      (GRAVITY * demand.climbMps) / trim.airspeedMps -
      speed ** 2 * deployed.forwardMps2;
    const wantedRadps = trimRadps * speed * (1 + 0.12 * test) + acceleration / (power * speed);
    return clamp(wantedRadps, IDLE_OVER_TRIM * trimRadps, FULL_OVER_TRIM * trimRadps);
  };
}

/** How much of the differential each motor takes: 1 on the far left, and -1 on the far right. */
function motorSides(platform: Platform): [MotorName, number][] {
  const { propulsors } = vehicleOf(platform);
  // `propeller` stands for all motors together.
  const own = propulsors.length > 1 ? propulsors.filter(({ name }) => name !== 'propeller') : [];
  const widestM = max(own, ({ positionBodyM }) => Math.abs(positionBodyM[1])) || 1;
  return own.map(({ name, positionBodyM }) => [name, -positionBodyM[1] / widestM]);
}

/** Gives the effect of the positions asked for, as it arrives. Call it at the command rate. */
function deployment(
  platform: Platform,
  { trim, latencyS }: Design,
): (positions: Excitation['positions']) => Deployment {
  const devices = LIFT_DEVICES.filter((name) => platform.actuators[name]);
  // Half way out, the slope of a square is that from none to full.
  const halfOut = { ...trim, actuators: { ...trim.actuators, flap: 0.5, spoiler: 0.5 } };
  const derivative = linearise(platform, halfOut);
  const reached: Record<LiftDeviceName, number> = { flap: 0, spoiler: 0 };
  const effectOn = (state: 'u' | 'w' | 'q'): number =>
    sum(devices, (name) => derivative(state, name) * reached[name]);
  return (positions) => {
    for (const name of devices)
      reached[name] += Math.min(1, STEP_S / latencyS(name)) * ((positions[name] ?? 0) - reached[name]);
    return { forwardMps2: effectOn('u'), downMps2: effectOn('w'), pitchRadps2: effectOn('q') };
  };
}

/** Bank, climb and speed hold, with gains from the platform's own derivatives and delays. Call it at the command rate. */
export function autopilot(
  platform: Platform,
  trim: Trim,
  logDelayS: number,
): (demand: Demand, sensed: Sensed, excitation?: Excitation) => ActuatorStates {
  const design: Design = {
    trim,
    derivative: linearise(platform, trim),
    latencyS: (name) => {
      const { delayS, timeConstantS } = (name === 'propeller'
        ? firstMotor(platform.actuators)
        : platform.actuators[name]) ?? { delayS: 0, timeConstantS: 0 };
      return delayS + logDelayS + timeConstantS + STEP_S / 2;
    },
  };
  const { derivative, latencyS } = design;
  const [roll, pitch, thrust] = [rollLoop, pitchLoop, speedLoop].map((loop) => loop(design));
  const [sides, deploy] = [motorSides(platform), deployment(platform, design)];
  const trimRadps = trim.actuators.propeller;
  const rudderPower = derivative('r', 'rudder');
  const motorPower =
    LARGEST_DIFFERENTIAL * trimRadps * sum(sides, ([name, side]) => side * derivative('r', name));
  const yaw = yawLoop(design, rudderPower, latencyS('rudder'), true);
  const differential = yawLoop(design, motorPower, latencyS('propeller'), rudderPower === 0);
  let speed = 1;
  return (routeDemand, sensed, { levels, positions } = { levels: {}, positions: {} }) => {
    speed += (STEP_S / 0.5) * (clamp(sensed.airspeedMps / trim.airspeedMps, 0.6, 2) - speed);
    const airspeedMps = routeDemand.airspeedMps * (1 - FLAP_SLOWING * (positions.flap ?? 0));
    const [demand, deployed] = [{ ...routeDemand, airspeedMps }, deploy(positions)];
    const run = (loop: Loop, input: Input): number =>
      loop(demand, sensed, speed, levels[input] ?? 0, deployed);
    const surface = (loop: Loop, input: Input): number =>
      clamp(run(loop, input), -LARGEST_DEFLECTION, LARGEST_DEFLECTION);
    const propeller = run(thrust, 'propeller');
    const splitRadps = LARGEST_DIFFERENTIAL * trimRadps * surface(differential, 'differential');
    return {
      ...trim.actuators,
      ...positions,
      propeller,
      ...Object.fromEntries(
        sides.map(([name, side]) => [
          name,
          Math.min(propeller + side * splitRadps, FULL_OVER_TRIM * trimRadps),
        ]),
      ),
      aileron: surface(roll, 'aileron'),
      elevator: surface(pitch, 'elevator'),
      rudder: trim.actuators.rudder + surface(yaw, 'rudder'),
    };
  };
}
