import { analyse } from '../../src/handling/analyse.js';
import type { Analysis, Figure } from '../../src/handling/result.js';
import type { Platform } from '../../src/model/platform.js';

const figuresOf = ({ modes, staticMargin, bestGlide }: Analysis): Record<string, Figure | undefined> => ({
  'short period frequency': modes.shortPeriod.frequencyRadps,
  'short period damping': modes.shortPeriod.damping,
  'phugoid frequency': modes.phugoid.frequencyRadps,
  'phugoid damping': modes.phugoid.damping,
  'Dutch roll frequency': modes.dutchRoll.frequencyRadps,
  'Dutch roll damping': modes.dutchRoll.damping,
  'roll root': modes.roll.rootPerS,
  'spiral root': modes.spiral.rootPerS,
  'static margin': staticMargin,
  'best glide': bestGlide?.ratio,
  'best glide speed': bestGlide?.airspeedMps,
});

/** A calibrated platform's figures beside the true aircraft's, at the mean condition flown. One that is absent has missed. */
export function handlingErrors(
  calibrated: Platform,
  truth: Platform,
): { name: string; found?: Figure; trueValue: number; holds: boolean }[] {
  const analysis = analyse(calibrated);
  const { airspeedMps, airDensityKgpm3 } = analysis;
  const exact = figuresOf(
    analyse({ ...truth, envelope: calibrated.envelope }, { airspeedMps, airDensityKgpm3 }),
  );
  return Object.entries(figuresOf(analysis)).map(([name, found]) => {
    const trueValue = exact[name]?.value ?? NaN;
    return {
      name,
      found,
      trueValue,
      holds: !!found && trueValue >= found.interval[0] && trueValue <= found.interval[1],
    };
  });
}
