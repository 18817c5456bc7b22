import { greatest, median } from 'd3-array';
import type { InputError } from '../../errors/input-error.js';
import type { FlightInput } from '../../flight/flight.js';
import { correlationOf } from '../../math/symmetric.js';
import type { Calibration } from '../../model/calibration.js';
import type { Coefficient, Platform } from '../../model/platform.js';
import { inFileOrder, SUBTLE_TERMS, TERMS, type TermChoice } from '../../model/terms.js';
import { ONE_THREAD, type Pool } from '../../tasks/pool.js';
import { partOf, type Progress } from '../../text/progress.js';
import { chooseTerms, withPriors } from '../priors.js';
import type { LeftOut, ParameterResult, ReferenceResult } from '../results.js';
import { firstTiming, withSurfaceTiming } from '../segments/first-timing.js';
import { segmentsToFit } from '../segments/left-out.js';
import { airspeedAt, liveliest, usableS, type Segment } from '../segments/segments.js';
import { onBounds, tuned, type Tunable } from '../tunable.js';
import { conclude } from './conclude.js';
import { effectFindings } from './effect-findings.js';
import { hasGlide, pitotCrossflow, propellerEffects, servoEffects } from './effects.js';
import { iterateEkf, withValues } from './ekf.js';
import { firstGuess } from './first-guess.js';
import { checkFit, deadEnd, leftOutFindings } from './fit-findings.js';
import { surveyFlights } from './flown.js';
import { groupsOf } from './identifiability.js';
import { noiseTunables } from './noise-tunables.js';
import { Refiner } from './refine.js';
import { SegmentPasses } from './segment-passes.js';
import { withSlowWind } from './slow-wind.js';
import { calibrated, constantEstimates, densityOf, summarise } from './summary.js';
import { LEAST_USABLE_S } from './thresholds.js';
import { coefficientTunables, constantTunables } from './tunables.js';
import type { Unknown } from './unknowns.js';

/** The first iterations mostly find orders of magnitude, for which this much flight is enough. */
const COARSE_FIT_S = 70;

function coefficientUnknowns(
  { coefficients, prior }: Calibration,
  terms: TermChoice,
  widest: Platform,
  guess: Platform,
): Unknown[] {
  const known = [...Object.keys(coefficients), ...(prior?.coefficients.map(({ name }) => name) ?? [])];
  return coefficientTunables(widest, guess).map((tunable) => ({
    ...tunable,
    term: (['optional', 'speculative'] as const).find((kind) => terms[kind].includes(tunable.name)),
    late: terms.speculative.includes(tunable.name),
    // Geometry speaks of ordinary airframes, and this may be none. But no flight can contradict the prior of drag.
    heavyTails:
      terms.required.includes(tunable.name) && !known.includes(tunable.name) && tunable.name !== 'CFx1',
  }));
}

/** The regression and the EKF hold optional subtle terms at zero. */
const withoutSubtleTerms = (prior: Platform, { optional }: TermChoice): Platform => ({
  ...prior,
  coefficients: prior.coefficients.map((each) =>
    SUBTLE_TERMS.includes(each.name) && optional.includes(each.name) ? { ...each, sigma: 0 } : each,
  ),
});

export interface EstimationOptions {
  /** Stop near the first sound estimate, with a σ that covers how far the fit would still move. */
  readonly quick?: boolean;
  /** Given the first sound estimate of the coefficients, and perhaps later ones, long before the result. */
  readonly onPreliminary?: (coefficients: readonly Coefficient[]) => void;
}

/** Step 3: a regression for a start, noise levels, the EKF until it settles, then maximum likelihood. */
export function estimateParameters(
  calibration: Calibration,
  references: ReferenceResult,
  flights: readonly FlightInput[],
  progress: Progress = () => {},
  pool: Pool = ONE_THREAD,
  { quick = false, onPreliminary }: EstimationOptions = {},
): ParameterResult {
  const segments = references.flights.flatMap((reference) => {
    const input = flights.find(({ name }) => name === reference.name) as FlightInput;
    return reference.role === 'calibration' ? segmentsToFit(references.platform, input, reference) : [];
  });
  const terms = chooseTerms(calibration, hasGlide(references.platform, segments));
  const modelled = inFileOrder([...terms.required, ...terms.optional]);
  const usualMps = median(
    segments.flatMap((segment) => segment.epochs.map(({ timeS }) => airspeedAt(segment, timeS))),
  );
  const prior = withPriors(references.platform, calibration, modelled, usualMps);
  const plain = withoutSubtleTerms(prior, terms);
  const widest = withPriors(references.platform, calibration, [...modelled, ...terms.speculative], usualMps);
  const longest = greatest(segments, usableS) as Segment;
  const source = flights.find(({ name }) => name === longest.reference.name)?.flight.source;
  const noFit = (leftOut: readonly LeftOut[]): InputError => deadEnd(prior, longest, leftOut, source);
  if (usableS(longest) < LEAST_USABLE_S) throw noFit(longest.unfit);

  progress(0.02, 'finding wind, timing and first coefficients');
  const team = pool.team(SegmentPasses, {
    platform: { ...widest, coefficientMode: 'fixed' },
    segments: [liveliest(longest, COARSE_FIT_S), ...segments],
  });
  const [coarse, ...filters] = team.own.filters;
  const timing = prior.states.actuatorLag === 'estimate' ? firstTiming(prior, longest) : undefined;
  const actuators = timing ? withSurfaceTiming(prior.actuators, timing) : prior.actuators;
  const guess = firstGuess({ ...plain, actuators }, widest, filters, calibration.processNoise, coarse);

  const hasAirspeed = segments.some((segment) => segment.hasAirspeed);
  const constants = [
    ...constantTunables(prior, guess.platform, hasAirspeed),
    ...(timing ? servoEffects(calibration, guess.platform, segments) : []),
    ...propellerEffects(calibration, guess.platform, segments),
    ...(hasAirspeed && calibration.sensors.airspeed?.crossflowShare === undefined ? [pitotCrossflow] : []),
  ];
  const tunables: Unknown[] = [
    ...coefficientUnknowns(calibration, terms, widest, guess.platform),
    ...constants,
    ...noiseTunables(prior, guess.platform.processNoise, calibration.processNoise, hasAirspeed),
  ];
  const refiner = new Refiner({ platform: widest, tunables, filters, team });
  refiner.fitCoarsely(coarse, partOf(progress, 0.2, 0.55));
  refiner.screen(true);
  if (!refiner.hasData()) throw noFit(refiner.leftOut());

  progress(0.55, 'running the EKF');
  const coarseFit = refiner.platform();
  const tunedPrior = { ...coarseFit, coefficients: plain.coefficients, correlation: prior.correlation };
  const ekf = iterateEkf(
    tunedPrior,
    modelled.map((_, i) => coarseFit.coefficients[i].value),
    filters,
  );
  if (!ekf) throw noFit(refiner.leftOut());
  refiner.adoptIfLikelier(withValues(prior, ekf.values));
  onPreliminary?.(
    prior.coefficients.map((each, i) => ({
      ...each,
      value: coarseFit.coefficients[i].value,
      status: 'weak',
    })),
  );
  const refinement = refiner.finish(partOf(progress, 0.6, 0.95), quick);
  if (!refinement) throw noFit(refiner.leftOut());

  progress(0.95, 'weighing the terms');
  const conclusion = conclude(refinement, tunables);
  const fitted = tuned(widest, tunables, conclusion.values);
  const flown = surveyFlights(fitted, filters);
  const bounded = onBounds(tunables, conclusion.values).filter(
    ({ name }) => !conclusion.dropped.includes(name),
  );
  const density = densityOf(segments);
  const { estimates, covariance } = summarise(
    calibration,
    {
      prior,
      start: guess.regressed,
      ekf,
      refined: refinement.path.map((values) => refiner.platform(values)),
    },
    fitted,
    conclusion,
    bounded,
    density,
  );
  const valueOf = (constant: Tunable): number => conclusion.values[tunables.indexOf(constant)];
  const fittedConstants = constantEstimates(constants, valueOf, conclusion, references, flown);
  // The IMU's noise stays as step 2 found it: that is what governs drift, in the INS and the VDM filter alike.
  const { accelerometer, gyro } = prior.sensors.imu;
  const sensors = { ...fitted.sensors, imu: { ...fitted.sensors.imu, accelerometer, gyro } };
  const processNoise = withSlowWind(fitted.processNoise, flown.wind, calibration.processNoise);
  const platform = calibrated(
    { ...fitted, sensors, processNoise },
    estimates,
    covariance,
    fittedConstants,
    flown,
    density,
  );
  if (!platform.coefficients.every(({ value, sigma }) => Number.isFinite(value + sigma)))
    throw noFit(refiner.leftOut());
  const correlation = correlationOf(covariance);
  const boundSettings = bounded.filter(({ name }) => !TERMS.has(name));
  const fitFindings = [
    ...checkFit(estimates, boundSettings, refinement, conclusion.disagreements),
    ...effectFindings(platform, fittedConstants),
  ];
  return {
    platform,
    findings: [...leftOutFindings(prior, segments, refiner.leftOut()), ...fitFindings],
    coefficients: estimates,
    historyTimeS: ekf.timeS,
    constants: fittedConstants,
    correlation,
    groups: groupsOf(
      estimates.map(({ name }) => name),
      correlation,
    ),
    droppedTerms: inFileOrder(conclusion.dropped),
    droppedEffects: conclusion.dropped.filter((name) => !TERMS.has(name)),
    disagreements: conclusion.disagreements,
    dataWeight: refinement.fit.weight,
    remainingSigmas: refinement.remainingSigmas,
    suggestions: conclusion.suggestions,
    wind: flown.wind,
    leftOut: refiner.leftOut(),
    ekfPasses: ekf.passes,
    refinementIterations: refinement.iterations,
    converged: refinement.converged,
  };
}
