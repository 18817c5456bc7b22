import { sum } from 'd3-array';
import { compileJavaScript } from '../math/compile-javascript.js';
import { aerodynamicLoads } from '../model/aerodynamics.js';
import { conditionInSlots, SLOTS } from '../model/loads-function.js';
import type { Coefficient } from '../model/platform.js';
import { isMoment, termNamed } from '../model/terms.js';
import type { AircraftModel } from '../model/trim.js';
import type { Conditions } from './envelopes.js';
import { writeNormals } from './normal-quantile.js';
import type { SobolModel } from './sobol-indices.js';
import { vehicleOf } from '../model/vehicle.js';

/** The σ of every coefficient in the analysis, as a share of its value (thesis, section 6.1.2). */
export const RELATIVE_SPREAD = 0.2;

interface LoadErrorModel extends SobolModel {
  /** For each group's coefficients, the RMS load per unit of it, over the conditions evaluated so far. */
  rmsUnitLoads(): number[][];
}

/** Writes, after the condition's slots, the load that each coefficient would give alone with a value of 1. */
function compileUnitLoads(model: AircraftModel, names: readonly string[]): (memory: Float64Array) => void {
  const whole = new Map(model.coefficients.map(({ name, value }) => [name, value]));
  const inSlots = conditionInSlots();
  // In a quick pitching motion the path has no time to bend, so the angle of attack changes at the pitch rate.
  const condition = { ...inSlots, alphaRateRadps: inSlots.angularRateBodyRadps[1] };
  const components = names.flatMap((name) => {
    const loads = aerodynamicLoads(vehicleOf(model), new Map([[name, 1]]), condition, whole);
    return isMoment(termNamed(name)) ? loads.momentBodyNm : loads.forceBodyN;
  });
  return compileJavaScript(components.map((value, i) => [SLOTS.count + i, value]));
}

/** The size of the error in one load. Loads are linear in the coefficients, so exchanging one costs three products. */
class LoadError {
  readonly unitSquares: Float64Array;
  private readonly spreads: Float64Array;
  private x = 0;
  private y = 0;
  private z = 0;

  /** `unitLoads` holds three components for each coefficient, for the condition at hand. */
  constructor(
    coefficients: readonly Coefficient[],
    private readonly unitLoads: Float64Array,
  ) {
    this.spreads = Float64Array.from(coefficients, ({ value }) => RELATIVE_SPREAD * Math.abs(value));
    this.unitSquares = new Float64Array(coefficients.length);
  }

  /** With the coefficients' errors given by the normal numbers from `first` on. */
  size(normals: Float64Array, first: number): number {
    const { spreads, unitLoads } = this;
    let x = 0;
    let y = 0;
    let z = 0;
    for (let i = 0, at = 0; i < spreads.length; i++, at += 3) {
      const deviation = spreads[i] * normals[first + i];
      x += deviation * unitLoads[at];
      y += deviation * unitLoads[at + 1];
      z += deviation * unitLoads[at + 2];
    }
    this.x = x;
    this.y = y;
    this.z = z;
    return Math.sqrt(x * x + y * y + z * z);
  }

  /** The size at A, and with each coefficient's error in turn taken from B, which starts at `firstOfB`. */
  writeExchanges(normals: Float64Array, firstOfB: number, sizes: Float64Array): void {
    const { spreads, unitLoads, unitSquares } = this;
    sizes[spreads.length] = this.size(normals, 0);
    for (let i = 0, at = 0; i < spreads.length; i++, at += 3) {
      const exchange = spreads[i] * (normals[firstOfB + i] - normals[i]);
      const unitX = unitLoads[at];
      const unitY = unitLoads[at + 1];
      const unitZ = unitLoads[at + 2];
      const x = this.x + exchange * unitX;
      const y = this.y + exchange * unitY;
      const z = this.z + exchange * unitZ;
      sizes[i] = Math.sqrt(x * x + y * y + z * z);
      unitSquares[i] += unitX * unitX + unitY * unitY + unitZ * unitZ;
    }
  }
}

/**
 * For each group, all of forces or all of moments, the size of the error in its load that errors in its
 * coefficients cause. No group depends on another's coefficients, so all draw on the same inputs.
 */
export function loadErrorModel(
  model: AircraftModel,
  groups: readonly (readonly Coefficient[])[],
  conditions: Conditions,
): LoadErrorModel {
  const ranked = groups.map((group) => group.length);
  const firstOfCondition = Math.max(...ranked);
  const inputs = firstOfCondition + conditions.inputs;
  const names = groups.flat().map(({ name }) => name);
  const writeUnitLoads = compileUnitLoads(model, names);
  const memory = new Float64Array(SLOTS.count + 3 * names.length);
  const loads = groups.map(
    (group, i) => new LoadError(group, memory.subarray(SLOTS.count + 3 * sum(ranked.slice(0, i)))),
  );
  const normals = new Float64Array(2 * inputs);
  let evaluations = 0;
  return {
    inputs,
    ranked,
    evaluate(pair, outputs) {
      writeNormals(pair, normals);
      conditions.write(normals, inputs + firstOfCondition, memory);
      writeUnitLoads(memory);
      for (let i = 0; i < loads.length; i++) outputs[i][ranked[i] + 1] = loads[i].size(normals, inputs);
      conditions.write(normals, firstOfCondition, memory);
      writeUnitLoads(memory);
      for (let i = 0; i < loads.length; i++) loads[i].writeExchanges(normals, inputs, outputs[i]);
      evaluations++;
    },
    rmsUnitLoads: () =>
      loads.map(({ unitSquares }) => Array.from(unitSquares, (squares) => Math.sqrt(squares / evaluations))),
  };
}
