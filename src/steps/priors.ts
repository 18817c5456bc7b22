import { InputError } from '../errors/input-error.js';
import type { Calibration } from '../model/calibration.js';
import { givenInertia } from '../model/coefficient-errors.js';
import {
  DEFAULT_PROCESS_NOISE,
  defaultCoefficientSigma,
  SLOW_GUST_TIME_S,
  USUAL_SLOW_WIND,
  VERTICAL_WIND_TIME_S,
  WIND_SHEAR_PER_S,
} from '../model/defaults.js';
import { overlaid } from '../model/given.js';
import type { Coefficient, Platform } from '../model/platform.js';
import { inertiaOverGuess, starterPrior } from '../model/priors.js';
import {
  actuatorOf,
  defaultTerms,
  inFileOrder,
  rolesOf,
  STOPPING_TERMS,
  termNamed,
  type TermChoice,
} from '../model/terms.js';
import type { Estimate } from './results.js';

/** A motor follows its throttle less exactly than a servo does. Flights gave from a third to three times this. */
const PROPELLER_JITTER_S = 0.02;

/** The layout's terms, with those of an earlier platform and those that the user names, less those left out. */
export function chooseTerms(calibration: Calibration, hasGlide = false): TermChoice {
  const { airframe, coefficients, prior } = calibration;
  const actuators = rolesOf(calibration.actuators);
  const defaults = defaultTerms(airframe.layout, calibration.actuators);
  const wanted = (name: string): boolean => !coefficients[name]?.omit;
  const named = [...Object.keys(coefficients), ...(prior?.coefficients.map(({ name }) => name) ?? [])];
  const stopped = hasGlide ? STOPPING_TERMS : [];
  const required = inFileOrder([...defaults.required, ...stopped, ...named]).filter(wanted);
  for (const name of required) {
    const actuator = actuatorOf(termNamed(name));
    if (!actuator || actuators.includes(actuator)) continue;
    throw new InputError(
      `${name} needs the ${actuator}, which is not among the actuators`,
      `Describe the ${actuator} under "actuators", or leave the term out with "${name}: { omit: true }".`,
      { at: 'coefficients' },
    );
  }
  const others = (names: readonly string[]): string[] =>
    names.filter((name) => wanted(name) && !required.includes(name));
  return { required, optional: others(defaults.optional), speculative: others(defaults.speculative) };
}

/** Where either inertia is a guess, what carries over from an earlier platform is the moment over the inertia. */
function earlierEstimate({ airframe, prior }: Calibration, name: string): Estimate | undefined {
  const earlier = prior && givenInertia(prior).coefficients.find((coefficient) => coefficient.name === name);
  if (!prior || !earlier) return undefined;
  const isGuess = airframe.inertiaIsGuess || prior.airframe.inertiaIsGuess;
  const factor = isGuess ? inertiaOverGuess(airframe, name) / inertiaOverGuess(prior.airframe, name) : 1;
  return {
    value: factor * earlier.value,
    sigma: factor * (earlier.sigma || defaultCoefficientSigma(earlier.value)),
  };
}

/** The user's figure, else the earlier platform's, else what geometry says. */
function priorOf(calibration: Calibration, name: string): Coefficient {
  const starter = starterPrior(calibration.airframe, name);
  const base = earlierEstimate(calibration, name) ?? starter;
  const { value, sigma, fixed } = calibration.coefficients[name] ?? {};
  // A value without a σ is a starting point, and no firmer than geometry.
  const spread = sigma ?? ((value === undefined && base.sigma) || starter.sigma);
  return { name, value: value ?? base.value, sigma: fixed ? 0 : spread, status: 'prior' };
}

/** `platform` with all that step 3 knows beforehand, for the given terms. */
export function withPriors(
  platform: Platform,
  calibration: Calibration,
  names: readonly string[],
  referenceSpeedMps?: number,
): Platform {
  const { prior } = calibration;
  const rows = names.map((name) =>
    name in calibration.coefficients
      ? -1
      : (prior?.coefficients.findIndex((earlier) => earlier.name === name) ?? -1),
  );
  const earlierCorrelation = prior?.correlation;
  return {
    ...platform,
    coefficients: names.map((name) => priorOf(calibration, name)),
    correlation:
      earlierCorrelation &&
      rows.map((row, i) =>
        rows.map((column, j) => (i === j ? 1 : row < 0 || column < 0 ? 0 : earlierCorrelation[row][column])),
      ),
    processNoise: overlaid(
      {
        verticalWindTimeS: VERTICAL_WIND_TIME_S,
        referenceSpeedMps,
        propellerJitterS: PROPELLER_JITTER_S,
        ...DEFAULT_PROCESS_NOISE,
        ...USUAL_SLOW_WIND,
        slowGustTimeS: SLOW_GUST_TIME_S,
        windShearPerS: WIND_SHEAR_PER_S,
      },
      calibration.processNoise,
    ),
    // An EKF that goes on estimating calibrated coefficients brings back the bias that step 3 removes.
    coefficientMode: calibration.coefficientMode ?? 'fixed',
  };
}
