import { STANDARD_GRAVITY_MPS2 as GRAVITY } from '../earth/wgs84.js';
import { clamp, type Vec3 } from '../math/vector.js';
import type { Platform } from '../model/platform.js';
import { firstMotor, type ActuatorName, type ActuatorStates } from '../model/terms.js';
import { linearise, type Derivative, type Trim } from '../model/trim.js';
import type { Demand } from './guidance.js';
import type { Excitation } from './routes.js';
import { COMMAND_RATE_HZ } from './servos.js';

/** The autopilot knows the true motion, so that sensor errors do not change the flight. */
export interface Sensed {
  readonly eulerRad: Vec3;
  readonly rateBodyRadps: Vec3;
  readonly airspeedMps: number;
  readonly climbMps: number;
}

/** Holds one actuator's loop. `speed` is the smoothed airspeed over the trim's; `test` is the excitation's level. */
type Loop = (demand: Demand, sensed: Sensed, speed: number, test: number) => number;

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
  return (demand, { eulerRad: [rollRad, pitchRad], rateBodyRadps, climbMps }, speed, test) => {
    const airspeedMps = speed * trim.airspeedMps;
    const bankRad = clamp(rollRad, -1, 1);
    const cosine = Math.cos(bankRad);
    const climbErrorRad = (demand.climbMps - climbMps) / airspeedMps;
    integralRad = clamp(integralRad + 0.15 * gainPerS * climbErrorRad * STEP_S, -0.3, 0.3);
    const alphaRad = trim.pitchRad + trimLiftRad * (1 / (speed ** 2 * cosine) - 1);
    const errorRad = alphaRad * cosine + demand.climbMps / airspeedMps + integralRad - pitchRad;
    // In units of the pitch rate that adds one g.
    const addedLoadG = clamp((gainPerS * errorRad * airspeedMps) / GRAVITY, -0.6, 0.8) + 0.45 * test;
    const rateRadps = (GRAVITY / airspeedMps) * (addedLoadG + Math.sin(bankRad) ** 2 / cosine);
    const addedAlphaRad = trimLiftRad * ((addedLoadG + 1 / cosine) / speed ** 2 - 1);
    const acceleration =
      stiffness * speed ** 2 * addedAlphaRad +
      damping * speed * rateRadps +
      addedDamping * (rateRadps - rateBodyRadps[1]);
    return trim.actuators.elevator + acceleration / (power * speed ** 2);
  };
}

function yawLoop({ trim, derivative, latencyS }: Design): Loop {
  const power = derivative('r', 'rudder');
  if (power === 0) return () => 0;
  const addedDamping = Math.min(1.5, 0.15 / latencyS('rudder'));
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
  return (demand, _, speed, test) => {
    const errorMps = clamp(demand.airspeedMps - speed * trim.airspeedMps, -3, 3);
    integralMps2 = clamp(integralMps2 + 0.15 * gainPerS * errorMps * STEP_S, -1, 1);
    const acceleration = gainPerS * errorMps + integralMps2 + (GRAVITY * demand.climbMps) / trim.airspeedMps;
    const wantedRadps = trimRadps * speed * (1 + 0.12 * test) + acceleration / (power * speed);
    return clamp(wantedRadps, IDLE_OVER_TRIM * trimRadps, FULL_OVER_TRIM * trimRadps);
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
  const [roll, pitch, yaw, thrust] = [rollLoop, pitchLoop, yawLoop, speedLoop].map((loop) => loop(design));
  let speed = 1;
  return (demand, sensed, excitation) => {
    speed += (STEP_S / 0.5) * (clamp(sensed.airspeedMps / trim.airspeedMps, 0.6, 2) - speed);
    const run = (loop: Loop, name: ActuatorName): number =>
      loop(demand, sensed, speed, excitation?.actuator === name ? excitation.level : 0);
    const surface = (loop: Loop, name: ActuatorName): number =>
      clamp(run(loop, name), -LARGEST_DEFLECTION, LARGEST_DEFLECTION);
    return {
      ...trim.actuators,
      propeller: run(thrust, 'propeller'),
      aileron: surface(roll, 'aileron'),
      elevator: surface(pitch, 'elevator'),
      rudder: surface(yaw, 'rudder'),
    };
  };
}
