import { SEA_LEVEL_DENSITY_KGPM3 } from '../earth/atmosphere.js';
import { clamp } from '../math/vector.js';
import { SLOTS } from '../model/loads-function.js';
import { ENVELOPE_QUANTITIES, type Envelope, type Platform, type Spread } from '../model/platform.js';
import { CONTROLS, LIFT_DEVICES } from '../model/terms.js';
import { trimLevelFlight } from '../model/trim.js';

/** A distribution of flight conditions. */
export interface Conditions {
  readonly inputs: number;
  /** Turns the standard normal numbers from `first` on into a condition, laid out as `SLOTS` says. */
  write(normals: Float64Array, first: number, memory: Float64Array): void;
}

const THESIS_AIRSPEED_MPS = 15;

/** The distributions of the thesis's section 6.1.2, heading north at sea level. */
export function thesisConditions(platform: Platform): Conditions {
  const levelElevator =
    trimLevelFlight(platform, THESIS_AIRSPEED_MPS, SEA_LEVEL_DENSITY_KGPM3)?.actuators.elevator ?? 0;
  return {
    inputs: 12 + CONTROLS.length,
    write(normals, first, memory) {
      const rollRad = (normals[first + 3] * Math.PI) / 6;
      const pitchRad = (normals[first + 4] * Math.PI) / 6;
      const windNorthMps = 4 * normals[first + 5];
      const windEastMps = 4 * normals[first + 6];
      const windDownMps = normals[first + 7];
      const cosRoll = Math.cos(rollRad);
      const sinRoll = Math.sin(rollRad);
      const cosPitch = Math.cos(pitchRad);
      const sinPitch = Math.sin(pitchRad);
      const windForwardMps = cosPitch * windNorthMps - sinPitch * windDownMps;
      const windUnrolledMps = sinPitch * windNorthMps + cosPitch * windDownMps;
      const air = SLOTS.airVelocityBodyMps;
      memory[air] = THESIS_AIRSPEED_MPS + 5 * normals[first] - windForwardMps;
      memory[air + 1] = 3 * normals[first + 1] - (cosRoll * windEastMps + sinRoll * windUnrolledMps);
      memory[air + 2] = 3 * normals[first + 2] - (cosRoll * windUnrolledMps - sinRoll * windEastMps);
      for (let axis = 0; axis < 3; axis++)
        memory[SLOTS.angularRateBodyRadps + axis] = (normals[first + 8 + axis] * Math.PI) / 3;
      // The thesis's 100 ± 10 is read as rev/s, like its thrust coefficients.
      memory[SLOTS.actuators.propeller] = 2 * Math.PI * (100 + 10 * normals[first + 11]);
      for (let i = 0; i < CONTROLS.length; i++)
        memory[SLOTS.actuators[CONTROLS[i]]] = 0.1 * normals[first + 12 + i];
      memory[SLOTS.actuators.elevator] += levelElevator;
      memory[SLOTS.airDensityKgpm3] = SEA_LEVEL_DENSITY_KGPM3;
    },
  };
}

/** Each quantity normal with the mean and σ flown, and kept within the range flown. */
export function flownConditions(envelope: Envelope): Conditions {
  const quantities = [...ENVELOPE_QUANTITIES, ...LIFT_DEVICES.filter((device) => envelope[device])];
  const spreads = quantities.map((quantity) => envelope[quantity] as Spread);
  // Airspeed, α and β stand in for the air velocity at first, and the rates follow them.
  const named: Partial<Record<string, number>> = {
    ...SLOTS.actuators,
    propellerRadps: SLOTS.actuators.propeller,
    airDensityKgpm3: SLOTS.airDensityKgpm3,
  };
  const slots = quantities.map((quantity, i) => named[quantity] ?? i);
  return {
    inputs: spreads.length,
    write(normals, first, memory) {
      for (let i = 0; i < spreads.length; i++) {
        const { mean, sigma, min, max } = spreads[i];
        memory[slots[i]] = clamp(mean + sigma * normals[first + i], min, max);
      }
      const airspeedMps = memory[0];
      const alphaRad = memory[1];
      const betaRad = memory[2];
      const symmetricMps = airspeedMps * Math.cos(betaRad);
      memory[SLOTS.airVelocityBodyMps] = symmetricMps * Math.cos(alphaRad);
      memory[SLOTS.airVelocityBodyMps + 1] = airspeedMps * Math.sin(betaRad);
      memory[SLOTS.airVelocityBodyMps + 2] = symmetricMps * Math.sin(alphaRad);
    },
  };
}
