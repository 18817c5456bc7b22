import { logFindingsOf } from '../../src/files/log-findings.js';
import { reviewCalibration } from '../../src/review/review.js';
import { rankCoefficients } from '../../src/sensitivity/rank.js';
import { resolveLeverArms } from '../../src/steps/1-lever-arms/lever-arms.js';
import { solveReferences } from '../../src/steps/2-reference/reference.js';
import { estimateParameters } from '../../src/steps/3-parameters/parameters.js';
import { evaluateOutages } from '../../src/steps/4-outage/outage.js';

export const referencesOf = ({ calibration, flights }) =>
  solveReferences(resolveLeverArms(calibration), flights);

/** Steps 1 to 3. */
export function calibrateCase(made, references = referencesOf(made)) {
  const parameters = estimateParameters(made.calibration, references, made.flights);
  const named = (list) => Object.fromEntries(list.map((each) => [each.name, each]));
  return {
    references,
    parameters,
    coefficients: named(parameters.coefficients),
    constants: named(parameters.constants),
  };
}

/** All four steps and the verdict. */
export function reviewCase(made) {
  const { calibration, flights } = made;
  const calibrated = calibrateCase(made);
  const { references, parameters } = calibrated;
  const outages = evaluateOutages(parameters.platform, calibration.outage, references, flights);
  const sensitivity = rankCoefficients(parameters.platform, { samples: 256 });
  const evidence = { leverArms: resolveLeverArms(calibration), references, parameters, outages, sensitivity };
  return {
    ...calibrated,
    outages,
    review: reviewCalibration(
      evidence,
      flights.flatMap((flight) => logFindingsOf(flight, calibration.actuators)),
    ),
  };
}

export const valuesOf = ({ coefficients }) =>
  Object.fromEntries(coefficients.map(({ name, value }) => [name, value]));

/** The coefficients that every conventional airframe's calibration should pin down. */
export const MAIN_TERMS = [
  'CFz_alpha',
  'CFy_beta',
  'CMx_p',
  'CMx_aileron',
  'CMy_alpha',
  'CMy_q',
  'CMy_elevator',
  'CMz_beta',
  'CMz_r',
];
export const MAIN_WING_TERMS = ['CFz_alpha', 'CMx_p', 'CMx_aileron', 'CMy_elevator', 'CMz_beta'];
