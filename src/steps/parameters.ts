import { greatest } from 'd3-array';
import type { InputError } from '../errors/input-error.js';
import { correlationOf } from '../math/symmetric.js';
import { starterPrior } from '../model/priors.js';
import { inFileOrder, TERMS } from '../model/terms.js';
import { GNSS_DELAY_SIGMA_S } from '../navigation/sensor-models.js';
import { partOf, type Calibration, type FlightInput, type Progress } from './calibration.js';
import { conclude } from './identify/conclude.js';
import { iterateEkf, withValues } from './identify/ekf.js';
import { firstGuess } from './identify/first-guess.js';
import { firstTiming, withSurfaceTiming } from './identify/first-timing.js';
import { checkFit, deadEnd, leftOutFindings } from './identify/fit-findings.js';
import { surveyFlights } from './identify/flown.js';
import { groupsOf } from './identify/identifiability.js';
import { segmentsToFit } from './identify/left-out.js';
import { LEAST_USABLE_S, Refiner } from './identify/refine.js';
import { liveliest, usableS, type Segment } from './identify/segments.js';
import { SharedTrials, type Partner, type SharedFilter } from './identify/shared-trials.js';
import { calibrated, summarise } from './identify/summary.js';
import { coefficientTunables, constantTunables, noiseTunables } from './identify/tunables.js';
import { chooseTerms, withPriors } from './priors.js';
import type { ConstantEstimate, LeftOut, ParameterResult, ReferenceResult } from './results.js';
import { onBounds, tuned } from './tunable.js';

/** The first iterations mostly find orders of magnitude, for which this much flight is enough. */
const REHEARSAL_S = 70;

/** Step 3: a regression for a start, noise levels, the EKF until it settles, then maximum likelihood. */
export function estimateParameters(
  calibration: Calibration,
  references: ReferenceResult,
  flights: readonly FlightInput[],
  progress: Progress = () => {},
  partner?: Partner,
): ParameterResult {
  const terms = chooseTerms(calibration);
  const modelled = inFileOrder([...terms.required, ...terms.optional]);
  const prior = withPriors(references.platform, calibration, modelled);
  const widest = withPriors(references.platform, calibration, [...modelled, ...terms.speculative]);
  const segments = references.flights.flatMap((reference) => {
    const input = flights.find(({ name }) => name === reference.name) as FlightInput;
    return reference.role === 'calibration' ? segmentsToFit(prior, input, reference) : [];
  });
  const longest = greatest(segments, usableS) as Segment;
  const noFit = (leftOut: readonly LeftOut[]): InputError =>
    deadEnd(
      prior,
      longest,
      leftOut,
      flights.find(({ name }) => name === longest.reference.name)?.flight.source,
    );
  if (usableS(longest) < LEAST_USABLE_S) throw noFit(longest.unfit);

  progress(0.02, 'finding wind, timing and first coefficients');
  const trials = new SharedTrials(partner);
  const open = (segment: Segment): SharedFilter =>
    trials.open({ platform: { ...widest, coefficientMode: 'fixed' }, segment });
  const [rehearsal, shared] = [open(liveliest(longest, REHEARSAL_S)), segments.map(open)];
  const filters = shared.map(({ filter }) => filter);
  const timing = prior.states.actuatorLag === 'estimate' ? firstTiming(prior, longest) : undefined;
  const actuators = timing ? withSurfaceTiming(prior.actuators, timing) : prior.actuators;
  const guess = firstGuess(
    { ...prior, actuators },
    widest,
    filters,
    calibration.processNoise,
    rehearsal.filter,
  );

  const hasAirspeed = segments.some((segment) => segment.hasAirspeed);
  const constants = constantTunables(prior, guess.platform, hasAirspeed);
  const tunables = [
    ...coefficientTunables(widest, guess.platform),
    ...constants,
    ...noiseTunables(prior, guess.platform.processNoise, calibration.processNoise, hasAirspeed),
  ];
  const names = tunables.map(({ name }) => name);
  const [optional, speculative] = [terms.optional, terms.speculative].map((list) =>
    list.map((name) => names.indexOf(name)),
  );
  const expected = names.map((name) =>
    modelled.includes(name) && !(name in calibration.coefficients)
      ? starterPrior(prior.airframe, name)
      : undefined,
  );
  const refiner = new Refiner({ platform: widest, tunables, expected, speculative, filters: shared });
  refiner.rehearse(rehearsal, partOf(progress, 0.2, 0.55));
  refiner.screen(true);
  if (!refiner.hasData()) throw noFit(refiner.leftOut());

  progress(0.55, 'running the EKF');
  const rehearsed = refiner.platform();
  const tunedPrior = { ...rehearsed, coefficients: prior.coefficients, correlation: prior.correlation };
  const ekf = iterateEkf(
    tunedPrior,
    modelled.map((_, i) => rehearsed.coefficients[i].value),
    filters,
  );
  if (!ekf) throw noFit(refiner.leftOut());
  refiner.offer(withValues(prior, ekf.values));
  const refinement = refiner.finish(partOf(progress, 0.6, 0.95));
  trials.close();
  if (!refinement) throw noFit(refiner.leftOut());

  progress(0.95, 'weighing the terms');
  const conclusion = conclude(refinement, optional, speculative);
  const fitted = tuned(widest, tunables, conclusion.values);
  const flown = surveyFlights(fitted, filters);
  const bounded = onBounds(tunables, conclusion.values);
  const { estimates, covariance } = summarise(
    calibration,
    { prior, start: guess.regressed, ekf },
    fitted,
    names,
    conclusion,
    bounded,
  );
  const { gnss, airspeed, imu } = prior.sensors;
  const constantEstimates: ConstantEstimate[] = [
    ...constants.map(({ name, unit, prior: { sigma: priorSigma } }) => {
      const i = names.indexOf(name);
      return {
        name,
        unit,
        priorSigma,
        value: conclusion.values[i],
        sigma: Math.sqrt(conclusion.covariance.get(i, i)),
      };
    }),
    {
      name: 'GNSS delay',
      unit: 's',
      priorSigma: GNSS_DELAY_SIGMA_S,
      value: gnss.delayS,
      sigma: references.gnssDelaySigmaS,
    },
    ...(flown.airspeedScale
      ? [{ name: 'airspeed scale', unit: '', priorSigma: airspeed.scaleSigma, ...flown.airspeedScale }]
      : []),
  ];
  // The IMU's noise stays as step 2 found it: that is what governs drift, in the INS and the VDM filter alike.
  const { accelerometer, gyro } = imu;
  const sensors = { ...fitted.sensors, imu: { ...fitted.sensors.imu, accelerometer, gyro } };
  const platform = calibrated({ ...fitted, sensors }, estimates, covariance, constantEstimates, flown);
  if (!platform.coefficients.every(({ value, sigma }) => Number.isFinite(value + sigma)))
    throw noFit(refiner.leftOut());
  const correlation = correlationOf(covariance);
  return {
    platform,
    findings: [
      ...leftOutFindings(prior, segments, refiner.leftOut()),
      ...checkFit(
        estimates,
        bounded.filter(({ name }) => !TERMS.has(name)),
        refinement,
      ),
    ],
    coefficients: estimates,
    historyTimeS: ekf.timeS,
    constants: constantEstimates,
    correlation,
    groups: groupsOf(
      estimates.map(({ name }) => name),
      correlation,
    ),
    droppedTerms: inFileOrder(conclusion.dropped.map((i) => names[i])),
    suggestions: conclusion.suggestions,
    wind: flown.wind,
    leftOut: refiner.leftOut(),
    ekfPasses: ekf.passes,
    refinementIterations: refinement.iterations,
    converged: refinement.converged,
  };
}
