import { compileJavaScript } from '../math/compile-javascript.js';
import { variable } from '../math/expression.js';
import { triple, type Vec3 } from '../math/vector.js';
import { aerodynamicLoads, angularAcceleration, type AeroCondition, type Loads } from './aerodynamics.js';
import type { Airframe } from './platform.js';

export interface Response extends Loads<number> {
  readonly angularAccelerationBodyRadps2: Vec3;
}

/** Takes the coefficients' values in the order of the names that it was compiled for. */
type LoadsFunction = (condition: AeroCondition<number>, coefficients: ArrayLike<number>) => Response;

/** The aerodynamic model, compiled for plain numbers. */
export function compileLoads(airframe: Airframe, names: readonly string[]): LoadsFunction {
  const [OUTPUTS, COEFFICIENTS] = [11, 20];
  const angularRateBodyRadps = triple((axis) => variable(3 + axis));
  const loads = aerodynamicLoads(
    airframe,
    new Map(names.map((name, i) => [name, variable(COEFFICIENTS + i)])),
    {
      airVelocityBodyMps: triple(variable),
      angularRateBodyRadps,
      airDensityKgpm3: variable(6),
      actuators: {
        propeller: variable(7),
        aileron: variable(8),
        elevator: variable(9),
        rudder: variable(10),
      },
    },
  );
  const outputs = [
    ...loads.forceBodyN,
    ...loads.momentBodyNm,
    ...angularAcceleration(airframe, loads.momentBodyNm, angularRateBodyRadps),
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
      memory[axis] = condition.airVelocityBodyMps[axis];
      memory[3 + axis] = condition.angularRateBodyRadps[axis];
    }
    memory[6] = condition.airDensityKgpm3;
    memory[7] = condition.actuators.propeller;
    memory[8] = condition.actuators.aileron;
    memory[9] = condition.actuators.elevator;
    memory[10] = condition.actuators.rudder;
    memory.set(coefficients, COEFFICIENTS);
    run(memory);
    return { forceBodyN: output(0), momentBodyNm: output(3), angularAccelerationBodyRadps2: output(6) };
  };
}
