import type { Finding } from '../errors/finding.js';
import { givenInertia } from '../model/coefficient-errors.js';
import type { Coefficient, Platform } from '../model/platform.js';
import { starterPrior } from '../model/priors.js';
import { SIGN_RULES } from '../model/signs.js';
import { actuatorOf, termNamed } from '../model/terms.js';
import { figure, listed, withSigma } from '../text/wording.js';
import { PROOF_SIGMAS, UNUSUAL_SIGMAS } from './thresholds.js';
import { polarAt } from '../model/coefficient-errors.js';

/** Shares of the slope that the wing's aspect ratio gives. Fuselage and tail add some; gaps and flexing cost some. */
const LIFT_SLOPE = { usual: [0.6, 1.35], possible: [0.35, 1.8] } as const;

/** A control is nil if it is surely below this share of the usual power. One that is only uncertain is not. */
const NIL_SHARE = 0.2;

const CHECK_THE_SET_UP = "Check the IMU's orientation, the channel maps, and the mass and inertia.";

/** The data determined it, or the user holds it: either way the model stands or falls with its value. */
export const isFirm = ({ status, sigma }: Coefficient): boolean => status === 'identified' || sigma === 0;

const described = (coefficient: Coefficient): string =>
  `The ${SIGN_RULES.get(coefficient.name)?.meaning} (${coefficient.name} = ${withSigma(coefficient)})`;

function signFindings(platform: Platform, coefficient: Coefficient): Finding[] {
  const { name, value, sigma } = coefficient;
  const rule = SIGN_RULES.get(name);
  if (!rule) return [];
  const surface = actuatorOf(termNamed(name));
  const isClear = Math.abs(value) > PROOF_SIGMAS * sigma;
  const isNil =
    !isClear && Math.abs(value) + 2 * sigma < NIL_SHARE * starterPrior(platform.airframe, name).value;
  if (surface && isNil && sigma > 0)
    return [
      {
        severity: surface === 'rudder' ? 'warning' : 'failure',
        code: 'control-without-effect',
        message: `${described(coefficient)} is nil: the aircraft does not answer to that channel.`,
        cure: `Check which channel drives actuators.${surface}.`,
      },
    ];
  if (value * rule.sign >= 0) return [];
  // It shares its σ with drag and thrust, which often leaves it `weak` although its sign is plain.
  const isSideForce = name === 'CFy_beta';
  const isProven = isClear && (isFirm(coefficient) || (isSideForce && coefficient.status === 'weak'));
  const cureOfProven = surface
    ? `If the channel is reversed, negate the weights and the shift of actuators.${surface}.`
    : isSideForce
      ? "Check the sign of the accelerometer's y column."
      : CHECK_THE_SET_UP;
  return [
    {
      severity: isProven && !rule.mayDiffer?.(platform) ? 'failure' : 'warning',
      code: 'wrong-sign',
      message: `${described(coefficient)} should be ${rule.sign > 0 ? 'positive' : 'negative'}${isProven ? '' : ', but it is too poorly known to prove the model wrong'}.`,
      cure: isProven ? cureOfProven : 'Add a flight that excites it, or fix it at a sensible value.',
    },
  ];
}

function liftSlopeFindings({ airframe, coefficients }: Platform): Finding[] {
  const slope = coefficients.find(({ name }) => name === 'CFz_alpha');
  if (!slope || slope.value > 0) return [];
  const expected = starterPrior(airframe, slope.name).value;
  const isOutside = ([low, high]: readonly [number, number], margin: number): boolean =>
    -slope.value + margin < -expected * low || -slope.value - margin > -expected * high;
  if (!isOutside(LIFT_SLOPE.usual, 0)) return [];
  return [
    {
      severity: isOutside(LIFT_SLOPE.possible, slope.sigma) ? 'failure' : 'warning',
      code: 'lift-slope-implausible',
      message: `${described(slope)} is far from the ${figure(expected)} that a wing of this aspect ratio gives.`,
      cure: 'Check the mass, the wing area and the span, and their units.',
    },
  ];
}

function dragFindings(platform: Platform): Finding[] {
  const { mean, sigma } = platform.envelope?.alphaRad ?? { mean: 0, sigma: 0 };
  const [usual, ...edges] = [mean, mean - 2 * sigma, mean + 2 * sigma].map((alphaRad) =>
    polarAt(platform, 'CFx', alphaRad),
  );
  const negative = [usual, ...edges].find(({ value }) => value < 0);
  if (!negative) return [];
  return [
    {
      severity: usual.value < -PROOF_SIGMAS * usual.sigma ? 'failure' : 'warning',
      code: 'negative-drag',
      message: `The drag coefficient is negative (${withSigma(negative)}) at angles of attack that were flown.`,
      cure: "Thrust and drag are hard to tell apart: check the propeller's map, or fix CFx1 at a sensible value.",
    },
  ];
}

/** Such a term usually stands in for something that the model lacks. It may still help to navigate. */
function unusualFindings({ airframe, coefficients }: Platform): Finding[] {
  const unusual = coefficients.filter(({ name, value, sigma }) => {
    const usual = starterPrior(airframe, name);
    return (
      name !== 'CFz_alpha' && Math.abs(value - usual.value) > UNUSUAL_SIGMAS * Math.hypot(usual.sigma, sigma)
    );
  });
  if (unusual.length === 0) return [];
  return [
    {
      severity: 'warning',
      code: 'unusual-coefficient',
      message: `Far outside what ordinary airframes have: ${listed(unusual.map((one) => `${one.name} = ${withSigma(one)}`))}.`,
      cure: 'Do not read that as aerodynamics: it may stand in for a wrong lever-arm, delay, inertia or channel scale.',
    },
  ];
}

/** Either stability can stand in for the other, but no aircraft flies with neither. The fit has then mirrored sideslip. */
function mirroredSideslipFindings({ coefficients }: Platform): Finding[] {
  const [weathercock, dihedral] = ['CMz_beta', 'CMx_beta'].map((name) =>
    coefficients.find((each) => each.name === name),
  );
  if (!weathercock || !dihedral) return [];
  const sigmas = [-weathercock.value / weathercock.sigma, dihedral.value / dihedral.sigma];
  if (!(Math.min(...sigmas) > 1 && Math.hypot(...sigmas) > PROOF_SIGMAS)) return [];
  return [
    {
      severity: 'failure',
      code: 'sideslip-mirrored',
      message: `Sideslip would grow in both yaw (CMz_beta = ${withSigma(weathercock)}) and roll (CMx_beta = ${withSigma(dihedral)}).`,
      cure: "Check the sign of the accelerometer's y column.",
    },
  ];
}

/** What no ordinary aircraft has: a `failure` where the model must be wrong, else a warning. */
export function physicsFindings(stated: Platform): Finding[] {
  const platform = givenInertia(stated);
  return [
    ...platform.coefficients.flatMap((coefficient) => signFindings(platform, coefficient)),
    ...mirroredSideslipFindings(platform),
    ...liftSlopeFindings(platform),
    ...dragFindings(platform),
    ...unusualFindings(platform),
  ];
}
