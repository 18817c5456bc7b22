import { SEA_LEVEL_DENSITY_KGPM3 } from '../../earth/atmosphere.js';
import type { Platform } from '../../model/platform.js';
import { TERMS } from '../../model/terms.js';
import { SWAPPABLE } from './thresholds.js';
import type { Unknown } from './unknowns.js';

const ROLL_NOISES = ['momentBodyRadps2 x', 'momentWhiteDensity x'];

/**
 * The aileron reaches the roll rate through two lags, the servo's and the roll mode's, and gentle inputs at one speed
 * cannot tell which is which. These are the values with the two exchanged, where that could fit as well.
 */
export function withLagsSwapped(
  { airframe, actuators, processNoise }: Platform,
  unknowns: readonly Unknown[],
  values: readonly number[],
  sigmaOf: (index: number) => number,
): number[] | undefined {
  const indexOf = (name: string): number => unknowns.findIndex((each) => each.name === name);
  const [damping, extraLag] = [indexOf('CMx_p'), indexOf('aileron extra lag')];
  const lag = values[extraLag] ? extraLag : indexOf('servo lag');
  const { referenceSpeedMps } = processNoise;
  if (damping < 0 || lag < 0 || !actuators.aileron || !referenceSpeedMps) return undefined;
  const { inertiaKgm2, wingAreaM2, wingSpanM } = airframe;
  const rollS =
    (-4 * inertiaKgm2.xx) /
    (SEA_LEVEL_DENSITY_KGPM3 * referenceSpeedMps * wingAreaM2 * wingSpanM ** 2 * values[damping]);
  const servoS = actuators.aileron.timeConstantS;
  const isOpen = sigmaOf(damping) > SWAPPABLE.sigmaShare * -values[damping];
  if (!isOpen || !(Math.abs(Math.log(rollS / servoS)) < Math.log(SWAPPABLE.ratio))) return undefined;
  return values.map((value, i) => {
    if (i === lag) return value + rollS - servoS;
    const { name } = unknowns[i];
    return TERMS.get(name)?.axis === 'CMx' || ROLL_NOISES.includes(name) ? (value * rollS) / servoS : value;
  });
}
