import { compileJavaScript } from '../math/compile-javascript.js';
import { variable } from '../math/expression.js';
import { triple, type Vec3 } from '../math/vector.js';
import { aerodynamicLoads, angularAcceleration, type AeroCondition, type Loads } from './aerodynamics.js';
import type { Airframe } from './platform.js';
import { ACTUATORS, byActuator } from './terms.js';

export interface Response extends Loads<number> {
  readonly angularAccelerationBodyRadps2: Vec3;
}

/** Takes the coefficients' values in the order of the names that it was compiled for. */
type LoadsFunction = (condition: AeroCondition<number>, coefficients: ArrayLike<number>) => Response;

/** Where each part of a flight condition stands in the memory of a compiled model. */
export const SLOTS = {
  airVelocityBodyMps: 0,
  angularRateBodyRadps: 3,
  actuators: byActuator((_, index) => 6 + index),
  airDensityKgpm3: 6 + ACTUATORS.length,
  count: 7 + ACTUATORS.length,
} as const;

export const conditionInSlots = (): AeroCondition => ({
  airVelocityBodyMps: triple((axis) => variable(SLOTS.airVelocityBodyMps + axis)),
  angularRateBodyRadps: triple((axis) => variable(SLOTS.angularRateBodyRadps + axis)),
  airDensityKgpm3: variable(SLOTS.airDensityKgpm3),
  actuators: byActuator((name) => variable(SLOTS.actuators[name])),
});

/** The aerodynamic model, compiled for plain numbers. */
export function compileLoads(airframe: Airframe, names: readonly string[]): LoadsFunction {
  const [OUTPUTS, COEFFICIENTS] = [SLOTS.count, SLOTS.count + 9];
  const inputs = conditionInSlots();
  const loads = aerodynamicLoads(
    airframe,
    new Map(names.map((name, i) => [name, variable(COEFFICIENTS + i)])),
    inputs,
  );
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
    run(memory);
    return { forceBodyN: output(0), momentBodyNm: output(3), angularAccelerationBodyRadps2: output(6) };
  };
}
