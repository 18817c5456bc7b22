import { compileJavaScript } from '../math/compile-javascript.js';
import { variable } from '../math/expression.js';
import { triple } from '../math/vector.js';
import { aerodynamicLoads, type AeroCondition } from '../model/aerodynamics.js';
import type { Airframe, Coefficient } from '../model/platform.js';
import { isMoment, termNamed } from '../model/terms.js';
import { SLOTS, type Conditions } from './envelopes.js';
import { writeNormals } from './normal-quantile.js';
import type { SobolModel } from './sobol-indices.js';

/** The σ of every coefficient in the analysis, as a share of its value (thesis, section 6.1.2). */
const RELATIVE_SPREAD = 0.2;

interface LoadErrorModel extends SobolModel {
  /** For each coefficient, the RMS load per unit of it, over the conditions evaluated so far. */
  rmsUnitLoads(): number[];
}

/** Writes, after the condition's slots, the load that each coefficient would give alone with a value of 1. */
function compileUnitLoads(airframe: Airframe, names: readonly string[]): (memory: Float64Array) => void {
  const condition: AeroCondition = {
    airVelocityBodyMps: triple((axis) => variable(SLOTS.airVelocityBodyMps + axis)),
    angularRateBodyRadps: triple((axis) => variable(SLOTS.angularRateBodyRadps + axis)),
    airDensityKgpm3: variable(SLOTS.airDensityKgpm3),
    actuators: {
      propeller: variable(SLOTS.propellerRadps),
      aileron: variable(SLOTS.aileron),
      elevator: variable(SLOTS.elevator),
      rudder: variable(SLOTS.rudder),
    },
  };
  const components = names.flatMap((name) => {
    const loads = aerodynamicLoads(airframe, new Map([[name, 1]]), condition);
    return isMoment(termNamed(name)) ? loads.momentBodyNm : loads.forceBodyN;
  });
  return compileJavaScript(components.map((value, i) => [SLOTS.count + i, value]));
}

/**
 * The size of the error in force (or moment) that errors in the coefficients cause. Loads are linear in the
 * coefficients, so the model runs once for a flight condition, and exchanging a coefficient costs three products.
 */
export function loadErrorModel(
  airframe: Airframe,
  coefficients: readonly Coefficient[],
  conditions: Conditions,
): LoadErrorModel {
  const ranked = coefficients.length;
  const inputs = ranked + conditions.inputs;
  const writeUnitLoads = compileUnitLoads(
    airframe,
    coefficients.map(({ name }) => name),
  );
  const spreads = Float64Array.from(coefficients, ({ value }) => RELATIVE_SPREAD * Math.abs(value));
  const memory = new Float64Array(SLOTS.count + 3 * ranked);
  const normals = new Float64Array(2 * inputs);
  const error = new Float64Array(3);
  const unitSquares = new Float64Array(ranked);
  let evaluations = 0;

  const writeErrorAt = (first: number, outputs: Float64Array, output: number): void => {
    conditions.write(normals, first + ranked, memory);
    writeUnitLoads(memory);
    let x = 0;
    let y = 0;
    let z = 0;
    for (let i = 0, at = SLOTS.count; i < ranked; i++, at += 3) {
      const deviation = spreads[i] * normals[first + i];
      x += deviation * memory[at];
      y += deviation * memory[at + 1];
      z += deviation * memory[at + 2];
    }
    error[0] = x;
    error[1] = y;
    error[2] = z;
    outputs[output] = Math.sqrt(x * x + y * y + z * z);
  };

  return {
    inputs,
    ranked,
    evaluate(pair, outputs) {
      writeNormals(pair, normals);
      writeErrorAt(inputs, outputs, ranked + 1);
      writeErrorAt(0, outputs, ranked);
      for (let i = 0, at = SLOTS.count; i < ranked; i++, at += 3) {
        const exchange = spreads[i] * (normals[inputs + i] - normals[i]);
        const x = error[0] + exchange * memory[at];
        const y = error[1] + exchange * memory[at + 1];
        const z = error[2] + exchange * memory[at + 2];
        outputs[i] = Math.sqrt(x * x + y * y + z * z);
        unitSquares[i] +=
          memory[at] * memory[at] + memory[at + 1] * memory[at + 1] + memory[at + 2] * memory[at + 2];
      }
      evaluations++;
    },
    rmsUnitLoads: () => Array.from(unitSquares, (sum) => Math.sqrt(sum / evaluations)),
  };
}
