import { add, mul, sum, type Expr, type Node } from '../../math/expression.js';
import type { NavigationSpace } from '../../model/navigation-space.js';
import type { ActuatorName } from '../../model/terms.js';
import type { Vehicle } from '../../model/vehicle.js';

// A tracer is a state that is too certain ever to move. The covariance then carries the derivatives by it along.

export const TRACER_SIGMA = 1e-9;
export const tracerName = (traced: string): string => `${traced} tracer`;

export const declareTracer = (space: NavigationSpace, traced: string): Node =>
  space.quantity(tracerName(traced), true, () => ({ value: 0, sigma: TRACER_SIGMA }));

/** A fault that has a tracer. */
export interface Probe {
  readonly name: string;
  /** A share of a motor's thrust, or else a movement that the caller sets for each step and each actuator. */
  readonly of: 'thrust' | 'movement';
  readonly actuators: readonly ActuatorName[];
}

export const movementName = (probe: string, actuator: ActuatorName): string => `${probe} of ${actuator}`;

interface Probed {
  vehicle(vehicle: Vehicle<Expr>): Vehicle<Expr>;
  actuator(name: ActuatorName, state: Expr): Expr;
}

export function declareProbes(space: NavigationSpace, probes: readonly Probe[] = []): Probed {
  const traced = probes.map((probe) => ({ ...probe, tracer: declareTracer(space, probe.name) }));
  const on = (part: Probe['of'], name: ActuatorName): typeof traced =>
    traced.filter(({ of, actuators }) => of === part && actuators.includes(name));
  const movement = (name: string): Node => space.quantity(name, false, () => ({ value: 0, sigma: 0 }));
  return {
    vehicle: (vehicle) => ({
      ...vehicle,
      propulsors: vehicle.propulsors.map((motor) => ({
        ...motor,
        thrustScale: mul(
          motor.thrustScale,
          add(1, sum(on('thrust', motor.name).map(({ tracer }) => tracer))),
        ),
      })),
    }),
    actuator: (name, state) =>
      add(
        state,
        sum(on('movement', name).map((probe) => mul(probe.tracer, movement(movementName(probe.name, name))))),
      ),
  };
}
