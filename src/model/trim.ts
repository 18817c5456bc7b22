import { Matrix, solve } from 'ml-matrix';
import { STANDARD_GRAVITY_MPS2 } from '../earth/wgs84.js';
import { cross, scaled, type Vec3 } from '../math/vector.js';
import { compileLoads, type Condition, type LoadsFunction, type Response } from './loads-function.js';
import type { Platform } from './platform.js';
import {
  byRole,
  motorsOf,
  ROLES,
  termNamed,
  type ActuatorName,
  type ActuatorStates,
  type LiftDeviceName,
} from './terms.js';
import { vehicleOf, type Aircraft } from './vehicle.js';

export interface AircraftModel extends Aircraft, Pick<Platform, 'coefficients' | 'envelope'> {
  /** Set by `compiled`. It holds while only the coefficients' values change. */
  readonly loads?: LoadsFunction;
}

const compile = (model: AircraftModel): LoadsFunction =>
  compileLoads(
    vehicleOf(model),
    model.coefficients.map(({ name }) => name),
  );

/** For a model that is trimmed many times. */
export const compiled = <Model extends AircraftModel>(model: Model): Model => ({
  ...model,
  loads: compile(model),
});

export function responseOf(model: AircraftModel): (condition: Condition) => Response {
  const { loads = compile(model), coefficients } = model;
  const values = coefficients.map(({ value }) => value);
  return (condition) => loads(condition, values);
}

/** With propellers that neither push nor brake. */
export const withoutThrust = <Model extends AircraftModel>(model: Model): Model => ({
  ...model,
  coefficients: model.coefficients.map((each) =>
    termNamed(each.name).axis === 'CFT' ? { ...each, value: 0 } : each,
  ),
});

/** Absent means retracted. */
export type LiftDevices = Readonly<Partial<Record<LiftDeviceName, number>>>;

/**
 * Straight and steady flight with all motors at one speed, and the rudder at rest unless there are no ailerons.
 * An airframe that is out of trim slips and banks a little.
 */
export interface Trim {
  readonly airspeedMps: number;
  readonly airDensityKgpm3: number;
  readonly alphaRad: number;
  readonly betaRad: number;
  readonly rollRad: number;
  readonly pitchRad: number;
  /** Of the path through the air, upwards. */
  readonly climbRad: number;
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
  const { airframe } = model;
  const [inputs, response] = [inputsOf(model), responseOf(model)];
  return ([u, v, w, p, q, r, roll, pitch, ...states]) => {
    const downBody: Vec3 = [
      -Math.sin(pitch),
      Math.sin(roll) * Math.cos(pitch),
      Math.cos(roll) * Math.cos(pitch),
    ];
    const actuators = {} as ActuatorStates;
    inputs.forEach(
      (name, i) => (actuators[name] = i < ROLES.length ? states[i] : states[0] + (states[i] ?? 0)),
    );
    const { forceBodyN, angularAccelerationBodyRadps2 } = response({
      airVelocityBodyMps: [u, v, w],
      angularRateBodyRadps: [p, q, r],
      gravityBodyMps2: scaled(downBody, STANDARD_GRAVITY_MPS2),
      airDensityKgpm3,
      actuators,
    });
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

/** Centred, unless the flights held it to one side, as a pilot's trim does. */
const restingRudder = ({ envelope }: AircraftModel): number =>
  envelope && Math.abs(envelope.rudder.mean) > envelope.rudder.sigma ? envelope.rudder.mean : 0;

function trimOn(
  path: 'level' | 'glide',
  model: AircraftModel,
  airspeedMps: number,
  airDensityKgpm3: number,
  devices: LiftDevices = {},
): Trim | undefined {
  const rates = motionRates(model, airDensityKgpm3);
  const isLevel = path === 'level';
  // At an advance ratio of 0.1: fast enough to start on the branch where thrust grows with speed.
  const startRadps = (20 * airspeedMps) / model.airframe.propellerDiameterM;
  const lateral = model.actuators.rudder && !model.actuators.aileron ? 'rudder' : 'aileron';
  const held = { ...byRole((role) => devices[role as LiftDeviceName] ?? 0), rudder: restingRudder(model) };
  /** What makes up for the drag is the propeller's speed, or else the slope. */
  const trimOf = ([alphaRad, betaRad, rollRad, drive, steering, elevator]: readonly number[]): Trim => {
    const u = airspeedMps * Math.cos(alphaRad) * Math.cos(betaRad);
    const v = airspeedMps * Math.sin(betaRad);
    const w = airspeedMps * Math.sin(alphaRad) * Math.cos(betaRad);
    const down = v * Math.sin(rollRad) + w * Math.cos(rollRad);
    const climbRad = isLevel ? 0 : drive;
    return {
      airspeedMps,
      airDensityKgpm3,
      alphaRad,
      betaRad,
      rollRad,
      pitchRad: Math.atan2(down, u) + Math.asin((airspeedMps * Math.sin(climbRad)) / Math.hypot(down, u)),
      climbRad,
      airVelocityBodyMps: [u, v, w],
      actuators: { ...held, propeller: isLevel ? drive * startRadps : 0, [lateral]: steering, elevator },
    };
  };
  const imbalance: MotionRates = (unknowns) => rates(pointOf(trimOf(unknowns))).slice(0, 6);

  let unknowns = [0.05, 0, 0, isLevel ? 1 : 0, 0, 0];
  for (let iteration = 0; iteration < 40; iteration++) {
    const residual = imbalance(unknowns);
    if (!residual.every(Number.isFinite)) return undefined;
    if (Math.hypot(...residual) < 1e-9) {
      const trim = trimOf(unknowns);
      const { propeller, [lateral]: steering, elevator } = trim.actuators;
      const angleRad = Math.max(...[trim.alphaRad, trim.betaRad, trim.rollRad].map(Math.abs));
      const deflection = Math.max(Math.abs(steering), Math.abs(elevator));
      return (propeller > 0 || !isLevel) && deflection <= 1 && angleRad < LARGEST_ANGLE_RAD
        ? trim
        : undefined;
    }
    // By SVD, because a model without ailerons or weathercock stability leaves an unknown free.
    const step = solve(jacobian(imbalance, unknowns), Matrix.columnVector(residual), true).to1DArray();
    const share = Math.min(1, 0.4 / Math.max(...step.map(Math.abs)));
    unknowns = unknowns.map((value, i) => value - share * step[i]);
  }
  return undefined;
}

/** Undefined where no throttle and no surface within its throw holds the aircraft there. */
type Trimmer = (
  model: AircraftModel,
  airspeedMps: number,
  airDensityKgpm3: number,
  devices?: LiftDevices,
) => Trim | undefined;

export const trimLevelFlight: Trimmer = (...given) => trimOn('level', ...given);

/** With the motors off. */
export const trimGlide: Trimmer = (...given) => trimOn('glide', ...given);

/** Level under power, or gliding where there is no motor. */
export const trimCruise: Trimmer = (model, ...condition) =>
  trimOn(motorsOf(model.actuators).length > 0 ? 'level' : 'glide', model, ...condition);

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
