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
import type { Airframe } from './platform.js';
import { ACTUATORS, byActuator, termNamed } from './terms.js';

export interface Response extends Loads<number> {
  readonly angularAccelerationBodyRadps2: Vec3;
}

/** In free flight, gravity gives the rate of the angle of attack. Else that is as measured. */
export type Condition = Omit<AeroCondition<number>, 'alphaRateRadps'> &
  ({ readonly gravityBodyMps2: Vec3 } | { readonly alphaRateRadps: number });

/** Takes the coefficients' values in the order of the names that it was compiled for. */
type LoadsFunction = (condition: Condition, coefficients: ArrayLike<number>) => Response;

/** Where each part of a flight condition stands in the memory of a compiled model. */
export const SLOTS = {
  airVelocityBodyMps: 0,
  angularRateBodyRadps: 3,
  actuators: byActuator((_, index) => 6 + index),
  airDensityKgpm3: 6 + ACTUATORS.length,
  count: 7 + ACTUATORS.length,
} as const;

export const conditionInSlots = (): Omit<AeroCondition, 'alphaRateRadps'> => ({
  airVelocityBodyMps: triple((axis) => variable(SLOTS.airVelocityBodyMps + axis)),
  angularRateBodyRadps: triple((axis) => variable(SLOTS.angularRateBodyRadps + axis)),
  airDensityKgpm3: variable(SLOTS.airDensityKgpm3),
  actuators: byActuator((name) => variable(SLOTS.actuators[name])),
});

/** The aerodynamic model, compiled for plain numbers. Given `about`, it is linearised about those coefficients. */
export function compileLoads(
  airframe: Airframe,
  names: readonly string[],
  about?: ReadonlyMap<string, number>,
): LoadsFunction {
  const [GRAVITY, ALPHA_RATE, OUTPUTS, COEFFICIENTS] = [0, 3, 4, 13].map((offset) => SLOTS.count + offset);
  const inputs = conditionInSlots();
  const values = new Map(names.map((name, i) => [name, variable(COEFFICIENTS + i)]));
  const loads = aerodynamicLoads(
    airframe,
    values,
    { ...inputs, alphaRateRadps: variable(ALPHA_RATE) },
    about,
  );
  const gravityBodyMps2 = triple((axis) => variable(GRAVITY + axis));
  const hasAlphaRate = names.some((name) => termNamed(name).factors.includes('adot'));
  const findAlphaRate = compileJavaScript([
    [ALPHA_RATE, hasAlphaRate ? freeAlphaRate(airframe, values, inputs, gravityBodyMps2) : 0],
  ]);
  const outputs = [
    ...loads.forceBodyN,
    ...loads.momentBodyNm,
    ...angularAcceleration(airframe, loads.momentBodyNm, inputs.angularRateBodyRadps),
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
    for (const name of ACTUATORS) memory[SLOTS.actuators[name]] = condition.actuators[name];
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
