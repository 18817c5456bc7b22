import type { FlightInput } from '../../src/flight/flight.js';
import type { Calibration } from '../../src/model/calibration.js';
import type { Platform } from '../../src/model/platform.js';
import { DEMO_PLATFORM, DEMO_SCENARIOS } from '../../src/simulate/demo.js';
import { knownToUser } from '../../src/simulate/known-to-user.js';
import type { Scenario } from '../../src/simulate/scenario.js';
import { simulateFlight, type Simulation } from '../../src/simulate/simulate.js';
import { flownByHand, type Figure } from './aerobatics.js';

/** A compass slows every step, so an aircraft has its own only where a plan asks for it. */
type Plan = Partial<Scenario> & { readonly figures?: readonly Figure[]; readonly compass?: boolean };

export interface SimulatedCase {
  /** The true aircraft. */
  readonly platform: Platform;
  /** What its owner knows. */
  readonly calibration: Calibration;
  readonly flights: FlightInput[];
  /** In the order of `flights`: the true tracks and IMU biases. */
  readonly simulations: Simulation[];
}

/** A calibration flight, then any evaluation flights. */
export function simulatedCase(given: Platform, scenarios: Plan[]): SimulatedCase {
  const { mag, ...others } = given.sensors;
  const platform = scenarios.some(({ compass }) => compass)
    ? { ...given, sensors: { ...others, mag } }
    : { ...given, sensors: others };
  const simulations = scenarios.map(({ figures, ...scenario }) =>
    simulateFlight(platform, scenario, figures && flownByHand(figures)),
  );
  const flights = simulations.map(({ flight }, i): FlightInput => {
    const role = i === 0 ? 'calibration' : 'evaluation';
    return { name: i < 2 ? role : `${role}-${i}`, role, flight };
  });
  return { platform, calibration: knownToUser(platform), flights, simulations };
}

/** Cheap: one 90 s calibration flight of the demo aircraft with a 50 Hz IMU, and a 30 s outage. */
export function shortCase(scenario: Plan = {}, platform = DEMO_PLATFORM): SimulatedCase {
  const made = simulatedCase(platform, [
    { ...DEMO_SCENARIOS.calibration, durationS: 90, imuRateHz: 50, ...scenario },
  ]);
  return { ...made, calibration: { ...made.calibration, outage: { durationS: 30, beforeEndS: 0 } } };
}
