import { Matrix } from 'ml-matrix';
import type { Finding } from '../errors/finding.js';
import { InputError } from '../errors/input-error.js';
import { correlationOf } from '../math/symmetric.js';
import { triple } from '../math/vector.js';
import type { Platform } from '../model/platform.js';
import { starterPrior } from '../model/priors.js';
import { inFileOrder } from '../model/terms.js';
import { GNSS_DELAY_SIGMA_S } from '../navigation/sensor-models.js';
import type { Calibration, FlightInput, Progress } from './calibration.js';
import { conclude, type Conclusion } from './identify/conclude.js';
import { iterateEkf, type EkfResult } from './identify/ekf.js';
import { firstWind } from './identify/first-wind.js';
import { surveyFlights, type Flown } from './identify/flown.js';
import { groupsOf, statusOf } from './identify/identifiability.js';
import { refine } from './identify/refine.js';
import { firstTiming, regress } from './identify/regression.js';
import { segmentsOf } from './identify/segments.js';
import { coefficientTunables, constantTunables, noiseTunables } from './identify/tunables.js';
import { chooseTerms, withPriors } from './priors.js';
import type { CoefficientEstimate, ConstantEstimate, ParameterResult, ReferenceResult } from './results.js';
import { tuned } from './tunable.js';

/** Every coefficient scales with air density, which is taken from the standard atmosphere: 6 K of temperature. */
const DENSITY_SHARE = 0.02;
const MOVED_SIGMAS = 3;

interface Stages {
  readonly prior: Platform;
  readonly start: readonly number[];
  readonly ekf: EkfResult;
}

/** The coefficients that stay in the model, and their covariance without the density's share. */
function summarise(
  calibration: Calibration,
  stages: Stages,
  fitted: Platform,
  names: readonly string[],
  conclusion: Conclusion,
): { estimates: CoefficientEstimate[]; covariance: Matrix } {
  const { prior, start, ekf } = stages;
  const kept = prior.coefficients.flatMap(({ name }, i) =>
    conclusion.dropped.includes(names.indexOf(name)) ? [] : [i],
  );
  const rows = kept.map((i) => names.indexOf(prior.coefficients[i].name));
  const covariance = new Matrix(
    rows.map((i) => rows.map((j) => (i < 0 || j < 0 ? 0 : conclusion.covariance.get(i, j)))),
  );
  const estimates = kept.map((i, k): CoefficientEstimate => {
    const { name, value: priorValue, sigma: priorSigma } = prior.coefficients[i];
    const { value } =
      fitted.coefficients.find((coefficient) => coefficient.name === name) ?? prior.coefficients[i];
    const sigma = Math.sqrt(covariance.get(k, k));
    const earlier =
      name in calibration.coefficients
        ? undefined
        : calibration.prior?.coefficients.find((other) => other.name === name);
    // An earlier flight's knowledge counts as identified, where a user's guess does not.
    const ignoranceSigma =
      earlier && earlier.status !== 'prior' ? starterPrior(prior.airframe, name).sigma : priorSigma;
    return {
      ...{
        name,
        value,
        sigma: sigma && Math.hypot(sigma, DENSITY_SHARE * value),
        status: statusOf({ value, sigma }, ignoranceSigma),
      },
      ...{
        prior: { value: priorValue, sigma: priorSigma },
        start: start[i],
        ekf: ekf.values[i],
        fixed: priorSigma === 0,
      },
      history: ekf.histories[i],
      ...(earlier && { movedSigmas: (value - priorValue) / priorSigma }),
    };
  });
  return { estimates, covariance };
}

function calibrated(
  fitted: Platform,
  estimates: readonly CoefficientEstimate[],
  covariance: Matrix,
  constants: readonly ConstantEstimate[],
  flown: Flown,
): Platform {
  const density = Matrix.columnVector(
    estimates.map(({ value, fixed }) => (fixed ? 0 : DENSITY_SHARE * value)),
  );
  const { imu, airspeed } = fitted.sensors;
  const armSigmaM = (sensor: 'imu' | 'airspeed'): [number, number, number] =>
    triple(
      (axis) =>
        constants.find(({ name }) => name === `${sensor} lever-arm ${'xyz'[axis]}`)?.sigma ??
        fitted.sensors[sensor].leverArmSigmaM[axis],
    );
  const scale = flown.airspeedScale && {
    scale: flown.airspeedScale.value,
    scaleSigma: Math.hypot(flown.airspeedScale.sigma, DENSITY_SHARE / 2),
  };
  return {
    ...fitted,
    coefficients: estimates.map(({ name, value, sigma, status }) => ({ name, value, sigma, status })),
    correlation: correlationOf(density.mmul(density.transpose()).add(covariance)),
    sensors: {
      ...fitted.sensors,
      imu: { ...imu, leverArmSigmaM: armSigmaM('imu') },
      airspeed: { ...airspeed, leverArmSigmaM: armSigmaM('airspeed'), ...scale },
    },
    envelope: flown.envelope,
  };
}

function checkFit(estimates: readonly CoefficientEstimate[], converged: boolean): Finding[] {
  const moved = estimates
    .filter(({ movedSigmas = 0 }) => Math.abs(movedSigmas) > MOVED_SIGMAS)
    .map(({ name }) => name);
  const findings: (Finding | false)[] = [
    !converged && {
      severity: 'warning',
      code: 'not-converged',
      message:
        'The likelihood refinement stopped before it had settled, so the coefficients may be off by more than their σ.',
      cure: 'Choose a window without stalls, flaps or take-off, and fly more manoeuvres in calmer air.',
    },
    moved.length > 0 && {
      severity: 'warning',
      code: 'coefficients-moved',
      message: `${moved.join(', ')} moved by more than ${MOVED_SIGMAS}σ of the earlier platform.`,
      cure: 'If the aircraft has changed (mass, balance, throws), calibrate without the prior.',
    },
  ];
  return findings.filter((finding) => finding !== false);
}

/** Step 3: a regression for a start, the EKF until it settles, then maximum likelihood. */
export function estimateParameters(
  calibration: Calibration,
  references: ReferenceResult,
  flights: readonly FlightInput[],
  progress: Progress = () => {},
): ParameterResult {
  const terms = chooseTerms(calibration);
  const modelled = inFileOrder([...terms.required, ...terms.optional]);
  const prior = withPriors(references.platform, calibration, modelled);
  const segments = references.flights.flatMap((reference) => {
    const input = flights.find(({ name }) => name === reference.name) as FlightInput;
    return reference.role === 'calibration' ? segmentsOf(prior, input, reference) : [];
  });
  const diverged = (): InputError =>
    new InputError(
      'the VDM filter diverged on the calibration flight',
      'Check the mass, the geometry and the actuator maps (the propeller in rad/s, surfaces from -1 to 1), and choose a window in steady flight.',
      { file: flights.find(({ role }) => role === 'calibration')?.flight.source },
    );

  progress(0.02, 'finding wind, timing and first coefficients');
  const winds = segments.map((segment) => firstWind(prior, segment));
  const timed =
    prior.states.actuatorLag === 'estimate'
      ? { ...prior, actuators: firstTiming(prior, segments[0], winds[0]) }
      : prior;
  const start = regress(timed, segments, winds);
  progress(0.08, 'running the EKF');
  const ekf = iterateEkf(timed, start, segments, winds);
  if (!ekf) throw diverged();

  const widest = withPriors(references.platform, calibration, [...modelled, ...terms.speculative]);
  const hasAirspeed = segments.some((segment) => segment.hasAirspeed);
  const constants = constantTunables(prior, timed, hasAirspeed);
  const coefficients = coefficientTunables(widest);
  const noises = noiseTunables(prior, calibration.processNoise, hasAirspeed);
  const tunables = [...coefficients, ...constants, ...noises];
  const names = tunables.map(({ name }) => name);
  const first = [
    ...coefficients.map(({ name }) => ekf.values[modelled.indexOf(name)] ?? 0),
    ...constants.map((constant) => constant.start ?? constant.prior.value),
    ...noises.map((noise) => noise.prior.value),
  ];
  const [optional, speculative] = [terms.optional, terms.speculative].map((list) =>
    list.map((name) => names.indexOf(name)),
  );
  const refinement = refine(
    { platform: widest, tunables, start: first, speculative, segments, winds },
    (share, activity) => progress(0.15 + 0.8 * share, activity),
  );
  if (!refinement) throw diverged();

  progress(0.95, 'weighing the terms');
  const conclusion = conclude(refinement, optional, speculative);
  const fitted = tuned(widest, tunables, conclusion.values);
  const flown = surveyFlights(fitted, refinement.filters);
  const { estimates, covariance } = summarise(calibration, { prior, start, ekf }, fitted, names, conclusion);
  const constantEstimates = constants.map(
    ({ name, unit, prior: { sigma: priorSigma } }): ConstantEstimate => {
      const i = names.indexOf(name);
      return {
        name,
        unit,
        priorSigma,
        value: conclusion.values[i],
        sigma: Math.sqrt(conclusion.covariance.get(i, i)),
      };
    },
  );
  constantEstimates.push({
    name: 'GNSS delay',
    unit: 's',
    priorSigma: GNSS_DELAY_SIGMA_S,
    value: prior.sensors.gnss.delayS,
    sigma: references.gnssDelaySigmaS,
  });
  if (flown.airspeedScale) {
    constantEstimates.push({
      name: 'airspeed scale',
      unit: '',
      priorSigma: prior.sensors.airspeed.scaleSigma,
      ...flown.airspeedScale,
    });
  }
  const platform = calibrated(fitted, estimates, covariance, constantEstimates, flown);
  if (!platform.coefficients.every(({ value, sigma }) => Number.isFinite(value + sigma))) throw diverged();
  return {
    platform,
    findings: checkFit(estimates, refinement.converged),
    coefficients: estimates,
    historyTimeS: ekf.timeS,
    constants: constantEstimates,
    correlation: correlationOf(covariance),
    groups: groupsOf(
      estimates.map(({ name }) => name),
      correlationOf(covariance),
    ),
    droppedTerms: inFileOrder(conclusion.dropped.map((i) => names[i])),
    suggestions: conclusion.suggestions,
    wind: flown.wind,
    ekfPasses: ekf.passes,
    refinementIterations: refinement.iterations,
    converged: refinement.converged,
  };
}
