import { Matrix, solve } from 'ml-matrix';
import { STANDARD_GRAVITY_MPS2 } from '../earth/wgs84.js';
import { cross, scaled, type Vec3 } from '../math/vector.js';
import { compileLoads } from './loads-function.js';
import type { Platform } from './platform.js';
import { byRole, motorsOf, ROLES, type ActuatorName, type ActuatorStates } from './terms.js';
import { vehicleOf, type Aircraft } from './vehicle.js';

export type AircraftModel = Aircraft & Pick<Platform, 'coefficients'>;

/** Straight and level flight with the rudder centred and all motors at one speed. An airframe that is out of trim slips and banks a little. */
export interface Trim {
  readonly airspeedMps: number;
  readonly airDensityKgpm3: number;
  readonly alphaRad: number;
  readonly betaRad: number;
  readonly rollRad: number;
  readonly pitchRad: number;
  readonly airVelocityBodyMps: Vec3;
  readonly actuators: Readonly<ActuatorStates>;
}

/** Body velocity, body rates and tilt: the states of the linear model. */
export const MOTION_STATES = ['u', 'v', 'w', 'p', 'q', 'r', 'roll', 'pitch'] as const;
export type MotionState = (typeof MOTION_STATES)[number];

/** From `MOTION_STATES`, then `inputsOf`, to the rates of `MOTION_STATES`. */
type MotionRates = (point: readonly number[]) => number[];

/** Beyond this, a model without stall says nothing. */
const LARGEST_ANGLE_RAD = 0.5;

/** `propeller` is the speed of all motors. Each of several has an input too, which is added to that. */
const inputsOf = ({ actuators }: AircraftModel): ActuatorName[] => [
  ...new Set([...ROLES, ...motorsOf(actuators)]),
];

function motionRates(model: AircraftModel, airDensityKgpm3: number): MotionRates {
  const { airframe, coefficients } = model;
  const inputs = inputsOf(model);
  const loads = compileLoads(
    vehicleOf(model),
    coefficients.map(({ name }) => name),
  );
  const values = coefficients.map(({ value }) => value);
  return ([u, v, w, p, q, r, roll, pitch, ...states]) => {
    const downBody: Vec3 = [
      -Math.sin(pitch),
      Math.sin(roll) * Math.cos(pitch),
      Math.cos(roll) * Math.cos(pitch),
    ];
    const { forceBodyN, angularAccelerationBodyRadps2 } = loads(
      {
        airVelocityBodyMps: [u, v, w],
        angularRateBodyRadps: [p, q, r],
        gravityBodyMps2: scaled(downBody, STANDARD_GRAVITY_MPS2),
        airDensityKgpm3,
        actuators: Object.fromEntries(
          inputs.map((name, i) => [name, i < ROLES.length ? states[i] : states[0] + (states[i] ?? 0)]),
        ) as ActuatorStates,
      },
      values,
    );
    const turning = cross([p, q, r], [u, v, w]);
    return [
      ...forceBodyN.map(
        (forceN, axis) => forceN / airframe.massKg + STANDARD_GRAVITY_MPS2 * downBody[axis] - turning[axis],
      ),
      ...angularAccelerationBodyRadps2,
      p + (q * Math.sin(roll) + r * Math.cos(roll)) * Math.tan(pitch),
      q * Math.cos(roll) - r * Math.sin(roll),
    ];
  };
}

function jacobian(evaluate: MotionRates, point: readonly number[]): Matrix {
  const columns = point.map((value, i) => {
    const step = 1e-5 * Math.max(1, Math.abs(value));
    const [above, below] = [evaluate(point.with(i, value + step)), evaluate(point.with(i, value - step))];
    return above.map((rate, row) => (rate - below[row]) / (2 * step));
  });
  return new Matrix(columns).transpose();
}

const pointOf = ({ airVelocityBodyMps, rollRad, pitchRad, actuators }: Trim): number[] => [
  ...airVelocityBodyMps,
  ...[0, 0, 0, rollRad, pitchRad],
  ...ROLES.map((role) => actuators[role]),
];

/** Undefined where no throttle and no surface within its throw holds the aircraft level at that speed. */
export function trimLevelFlight(
  model: AircraftModel,
  airspeedMps: number,
  airDensityKgpm3: number,
): Trim | undefined {
  const rates = motionRates(model, airDensityKgpm3);
  // At an advance ratio of 0.1: fast enough to start on the branch where thrust grows with speed.
  const startRadps = (20 * airspeedMps) / model.airframe.propellerDiameterM;
  const trimOf = ([alphaRad, betaRad, rollRad, propeller, aileron, elevator]: readonly number[]): Trim => {
    const u = airspeedMps * Math.cos(alphaRad) * Math.cos(betaRad);
    const v = airspeedMps * Math.sin(betaRad);
    const w = airspeedMps * Math.sin(alphaRad) * Math.cos(betaRad);
    return {
      airspeedMps,
      airDensityKgpm3,
      alphaRad,
      betaRad,
      rollRad,
      pitchRad: Math.atan2(v * Math.sin(rollRad) + w * Math.cos(rollRad), u),
      airVelocityBodyMps: [u, v, w],
      actuators: { ...byRole(() => 0), propeller: propeller * startRadps, aileron, elevator },
    };
  };
  const imbalance: MotionRates = (unknowns) => rates(pointOf(trimOf(unknowns))).slice(0, 6);

  let unknowns = [0.05, 0, 0, 1, 0, 0];
  for (let iteration = 0; iteration < 40; iteration++) {
    const residual = imbalance(unknowns);
    if (!residual.every(Number.isFinite)) return undefined;
    if (Math.hypot(...residual) < 1e-9) {
      const trim = trimOf(unknowns);
      const { propeller, aileron, elevator } = trim.actuators;
      const angleRad = Math.max(...[trim.alphaRad, trim.betaRad, trim.rollRad].map(Math.abs));
      const deflection = Math.max(Math.abs(aileron), Math.abs(elevator));
      return propeller > 0 && deflection <= 1 && angleRad < LARGEST_ANGLE_RAD ? trim : undefined;
    }
    // By SVD, because a model without ailerons or weathercock stability leaves an unknown free.
    const step = solve(jacobian(imbalance, unknowns), Matrix.columnVector(residual), true).to1DArray();
    const share = Math.min(1, 0.4 / Math.max(...step.map(Math.abs)));
    unknowns = unknowns.map((value, i) => value - share * step[i]);
  }
  return undefined;
}

/** The change in a state's rate for a unit change in a state or an actuator. */
export type Derivative = (rateOf: MotionState, by: MotionState | ActuatorName) => number;

/** Small motions about a trim, in still air over a flat Earth. */
export function linearise(model: AircraftModel, trim: Trim): Derivative {
  const [columns, point] = [[...MOTION_STATES, ...inputsOf(model)], pointOf(trim)];
  const matrix = jacobian(
    motionRates(model, trim.airDensityKgpm3),
    columns.map((_, i) => point[i] ?? 0),
  );
  return (rateOf, by) => matrix.get(MOTION_STATES.indexOf(rateOf), columns.indexOf(by));
}
