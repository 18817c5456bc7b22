import type { Finding } from '../errors/finding.js';
import { behaviourOf } from '../handling/words.js';
import { flightModes, type Mode } from '../model/modes.js';
import type { Platform } from '../model/platform.js';
import { trimCruise } from '../model/trim.js';
import { decimal, figure } from '../text/wording.js';
import { isFirm } from './physics.js';
import type { Review } from './result.js';
import { UNFLYABLE_DOUBLING_S } from './thresholds.js';
import { motorsOf } from '../model/terms.js';

interface ModeRule {
  /** Doubling faster than this is unusual. Slowly growing spirals and phugoids are common, and easily flown. */
  readonly unusualS: number;
  readonly governedBy: readonly string[];
}

const PITCH_TERMS = ['CFz_alpha', 'CMy_alpha', 'CMy_q'];
const MODE_RULES: Record<Mode['name'], ModeRule> = {
  'short period': { unusualS: Infinity, governedBy: PITCH_TERMS },
  phugoid: { unusualS: 8, governedBy: PITCH_TERMS },
  roll: { unusualS: Infinity, governedBy: ['CMx_p'] },
  'Dutch roll': { unusualS: Infinity, governedBy: ['CMz_beta', 'CMz_r'] },
  spiral: { unusualS: 3, governedBy: ['CMx_beta', 'CMx_r', 'CMz_beta', 'CMz_r'] },
};
const TRIM_TERMS = ['CFT1', 'CFx1', 'CFz_alpha', 'CMy_elevator'];

const doublingS = (mode: Mode): number => Math.LN2 * mode.timeConstantS;

const areFirm = ({ coefficients }: Platform, names: readonly string[]): boolean =>
  coefficients.filter(({ name }) => names.includes(name)).every(isFirm);

function modeFindings(platform: Platform, mode: Mode): Finding[] {
  const { unusualS, governedBy } = MODE_RULES[mode.name];
  if (mode.stable || doublingS(mode) > unusualS) return [];
  const isProven = areFirm(platform, governedBy);
  return [
    {
      severity: isProven && doublingS(mode) < UNFLYABLE_DOUBLING_S ? 'failure' : 'warning',
      code: 'unstable-mode',
      message: `The model's ${mode.name} mode is unstable: it doubles in ${figure(doublingS(mode), 2)} s.`,
      cure: isProven
        ? "Unless the aircraft is like that, check the IMU's orientation, the channel maps and the inertia."
        : `It rests on ${governedBy.join(', ')}, not all of which are identified. Add a flight that excites them.`,
    },
  ];
}

function noTrimFinding(platform: Platform, airspeedMps: number): Finding {
  const isGlider = motorsOf(platform.actuators).length === 0;
  return {
    severity: areFirm(platform, TRIM_TERMS) ? 'failure' : 'warning',
    code: 'no-trim',
    message: `The model cannot ${isGlider ? 'glide steadily' : 'fly straight and level'} at ${decimal(airspeedMps, 1)} m/s, the mean airspeed flown.`,
    cure: `Check the mass,${isGlider ? '' : " the propeller's map,"} and that each surface is zero at neutral and stays within ±1.`,
  };
}

/** Trim and modes at the mean condition flown. */
export function reviewHandling(platform: Platform): Pick<Review, 'trim' | 'modes' | 'findings'> {
  if (!platform.envelope) return { modes: [], findings: [] };
  const airspeedMps = platform.envelope.airspeedMps.mean;
  const trim = trimCruise(platform, airspeedMps, platform.envelope.airDensityKgpm3.mean);
  if (!trim) return { modes: [], findings: [noTrimFinding(platform, airspeedMps)] };
  const { propeller, aileron, elevator, rudder } = trim.actuators;
  const modes = flightModes(platform, trim);
  return {
    trim: { airspeedMps, alphaRad: trim.alphaRad, aileron, elevator, rudder, propellerRadps: propeller },
    modes: modes.map((mode) => ({
      name: mode.name,
      realPerS: mode.realPerS,
      imaginaryRadps: mode.imaginaryRadps,
      description: behaviourOf(mode),
    })),
    findings: modes.flatMap((mode) => modeFindings(platform, mode)),
  };
}
