import { compileJavaScript } from '../math/compile-javascript.js';
import { variable } from '../math/expression.js';
import { triple, type Vec3 } from '../math/vector.js';
import {
  aerodynamicLoads,
  angularAcceleration,
  freeAlphaRate,
  type AeroCondition,
  type Loads,
} from './aerodynamics.js';
import { byRole, ROLES, termNamed } from './terms.js';
import type { Vehicle } from './vehicle.js';

export interface Response extends Loads<number> {
  readonly angularAccelerationBodyRadps2: Vec3;
}

/** In free flight, gravity gives the rate of the angle of attack. Else that is as measured. */
export type Condition = Omit<AeroCondition<number>, 'alphaRateRadps'> &
  ({ readonly gravityBodyMps2: Vec3 } | { readonly alphaRateRadps: number });

/** Takes the coefficients' values in the order of the names that it was compiled for. */
export type LoadsFunction = (condition: Condition, coefficients: ArrayLike<number>) => Response;

/** Where each part of a flight condition stands in the memory of a compiled model. */
export const SLOTS = {
  airVelocityBodyMps: 0,
  angularRateBodyRadps: 3,
  actuators: byRole((_, index) => 6 + index),
  airDensityKgpm3: 6 + ROLES.length,
  count: 7 + ROLES.length,
} as const;

/** All motors turn alike in it. */
export const conditionInSlots = (): Omit<AeroCondition, 'alphaRateRadps'> => ({
  airVelocityBodyMps: triple((axis) => variable(SLOTS.airVelocityBodyMps + axis)),
  angularRateBodyRadps: triple((axis) => variable(SLOTS.angularRateBodyRadps + axis)),
  airDensityKgpm3: variable(SLOTS.airDensityKgpm3),
  actuators: byRole((name) => variable(SLOTS.actuators[name])),
});

/** The aerodynamic model, compiled for plain numbers. Given `about`, it is linearised about those coefficients. */
export function compileLoads(
  vehicle: Vehicle,
  names: readonly string[],
  about?: ReadonlyMap<string, number>,
): LoadsFunction {
  const [GRAVITY, ALPHA_RATE, OUTPUTS, MOTORS] = [0, 3, 4, 13].map((offset) => SLOTS.count + offset);
  const motors = vehicle.propulsors.map(({ name }) => name);
  const COEFFICIENTS = MOTORS + motors.length;
  const inputs = conditionInSlots();
  Object.assign(inputs.actuators, Object.fromEntries(motors.map((name, i) => [name, variable(MOTORS + i)])));
  const values = new Map(names.map((name, i) => [name, variable(COEFFICIENTS + i)]));
  const loads = aerodynamicLoads(vehicle, values, { ...inputs, alphaRateRadps: variable(ALPHA_RATE) }, about);
  const gravityBodyMps2 = triple((axis) => variable(GRAVITY + axis));
  const hasAlphaRate = names.some((name) => termNamed(name).factors.includes('adot'));
  const findAlphaRate = compileJavaScript([
    [ALPHA_RATE, hasAlphaRate ? freeAlphaRate(vehicle, values, inputs, gravityBodyMps2) : 0],
  ]);
  const outputs = [
    ...loads.forceBodyN,
    ...loads.momentBodyNm,
    ...angularAcceleration(vehicle, loads.momentBodyNm, inputs.angularRateBodyRadps),
  ];
  const run = compileJavaScript(outputs.map((value, i) => [OUTPUTS + i, value]));
  const memory = new Float64Array(COEFFICIENTS + names.length);
  const output = (at: number): Vec3 => [
    memory[OUTPUTS + at],
    memory[OUTPUTS + at + 1],
    memory[OUTPUTS + at + 2],
  ];

  return (condition, coefficients) => {
    for (let axis = 0; axis < 3; axis++) {
      memory[SLOTS.airVelocityBodyMps + axis] = condition.airVelocityBodyMps[axis];
      memory[SLOTS.angularRateBodyRadps + axis] = condition.angularRateBodyRadps[axis];
    }
    memory[SLOTS.airDensityKgpm3] = condition.airDensityKgpm3;
    const { actuators } = condition;
    for (const name of vehicle.surfaces) memory[SLOTS.actuators[name]] = actuators[name];
    for (let i = 0; i < motors.length; i++) memory[MOTORS + i] = actuators[motors[i]] ?? actuators.propeller;
    memory.set(coefficients, COEFFICIENTS);
    if ('alphaRateRadps' in condition) memory[ALPHA_RATE] = condition.alphaRateRadps;
    else {
      memory.set(condition.gravityBodyMps2, GRAVITY);
      findAlphaRate(memory);
    }
    run(memory);
    return { forceBodyN: output(0), momentBodyNm: output(3), angularAccelerationBodyRadps2: output(6) };
  };
}
