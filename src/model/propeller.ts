import type { Actuator, PowerFit } from './platform.js';

/** The speed that the propeller settles at, for a result of its map and a battery voltage, on a full battery. */
export function steadySpeedRadps({ curve, supply }: Actuator, mappedRadps: number, supplyV?: number): number {
  if (mappedRadps <= 0) return mappedRadps;
  const speedRadps = curve
    ? curve.pivotRadps * (mappedRadps / curve.pivotRadps) ** curve.exponent
    : mappedRadps;
  // A sensor that reads next to nothing has failed, since the aircraft flies.
  const isRead = supply && supplyV !== undefined && supplyV > supply.fullV / 2;
  return isRead ? speedRadps * (supplyV / supply.fullV) ** supply.exponent : speedRadps;
}

/** The result of the map that gives this speed on a full battery. */
export const mappedSpeedRadps = ({ curve }: Actuator, speedRadps: number): number =>
  curve && speedRadps > 0
    ? curve.pivotRadps * (speedRadps / curve.pivotRadps) ** (1 / curve.exponent)
    : speedRadps;

/** The share of its speed that is left once the motor has run for this long. */
export const sagFactor = ({ sag }: Actuator, runS: number): number =>
  sag ? 1 - sag.share * Math.min(1, runS / sag.overS) : 1;

export const POWER_TERM_COUNT = 5;

export type PowerCondition = Omit<PowerFit, 'termsW' | 'errorsW'>;

/**
 * With n, V and ρ as shares of `usual`: 1, ρn, ρn², ρn³ and ρn²V. The last two are a power coefficient that is linear in
 * the advance ratio. The others take up the avionics, the losses, and a map of the speed that is only a guess.
 */
export function powerTerms(usual: PowerCondition, at: PowerCondition): number[] {
  const n = Math.max(0, at.propellerRadps) / usual.propellerRadps;
  const turning = [n, n ** 2, n ** 3, (n ** 2 * at.airspeedMps) / usual.airspeedMps];
  return [1, ...turning.map((term) => (term * at.airDensityKgpm3) / usual.airDensityKgpm3)];
}
