import { greatest, median } from 'd3-array';
import type { InputError } from '../../errors/input-error.js';
import type { FlightInput } from '../../flight/flight.js';
import { correlationOf } from '../../math/symmetric.js';
import type { Calibration } from '../../model/calibration.js';
import type { Coefficient, Platform } from '../../model/platform.js';
import { inFileOrder, SUBTLE_TERMS, TERMS, type TermChoice } from '../../model/terms.js';
import { FINE_PERIOD_S } from '../../navigation/common/regime.js';
import { ONE_THREAD, type Pool, type Team } from '../../tasks/pool.js';
import { partOf, type Progress } from '../../text/progress.js';
import { chooseTerms, withPriors } from '../priors.js';
import type { LeftOut, ParameterResult, ReferenceResult } from '../results.js';
import { firstTiming, withSurfaceTiming } from '../segments/first-timing.js';
import { segmentsToFit } from '../segments/left-out.js';
import { physicalRegression } from '../segments/regression.js';
import { manoeuvresOf } from '../segments/segment-actuation.js';
import { airspeedAt, usableS, withIndependentPitot, type Segment } from '../segments/segments.js';
import { onBounds, type Bounded } from '../tunable.js';
import { effectFindings } from './effect-findings.js';
import { hasGlide, pitotCrossflow, propellerEffects, servoEffects } from './effects.js';
import { runEkf, withValues } from './ekf.js';
import { checkFit, deadEnd, leftOutFindings } from './fit-findings.js';
import { surveyFlights } from './flown.js';
import { groupsOf } from './identifiability.js';
import { noiseTunables } from './noise-tunables.js';
import { fitPower } from './power-fit.js';
import { Refiner, type Refinement } from './refine.js';
import { SegmentPasses } from './segment-passes.js';
import { calibrated, coefficientOf, constantEstimates, densityOf, summarise } from './summary.js';
import { CALIBRATED_PITOT_DRIFT, LEAST_USABLE_S } from './thresholds.js';
import { coefficientUnknowns, constantTunables } from './tunables.js';
import type { Unknown } from './unknowns.js';

/** The regression and the EKF hold optional subtle terms at zero. */
const withoutSubtleTerms = (prior: Platform, { optional }: TermChoice): Platform => ({
  ...prior,
  coefficients: prior.coefficients.map((each) =>
    SUBTLE_TERMS.includes(each.name) && optional.includes(each.name) ? { ...each, sigma: 0 } : each,
  ),
});

export interface EstimationOptions {
  /** Stop after one iteration on all the data, with a σ that covers how far the fit may still move. */
  readonly quick?: boolean;
  /** Given the coefficients after each iteration on all the data. */
  readonly onPreliminary?: (coefficients: readonly Coefficient[]) => void;
}

/** Step 3: a regression for a start, noise levels, the EKF, then maximum likelihood. */
export function estimateParameters(
  calibration: Calibration,
  references: ReferenceResult,
  flights: readonly FlightInput[],
  progress: Progress = () => {},
  pool: Pool = ONE_THREAD,
  { quick = false, onPreliminary }: EstimationOptions = {},
): ParameterResult {
  const segmentsAt = (periodS?: number): Segment[] =>
    references.flights.flatMap((reference) => {
      const input = flights.find(({ name }) => name === reference.name) as FlightInput;
      return reference.role === 'calibration'
        ? segmentsToFit(references.platform, input, reference, periodS)
        : [];
    });
  const segments = segmentsAt();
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
  const timing = prior.states.actuatorLag === 'estimate' ? firstTiming(prior, longest) : undefined;
  const actuators = timing ? withSurfaceTiming(prior.actuators, timing) : prior.actuators;
  const regressed = physicalRegression({ ...plain, actuators }, segments);
  const start = withValues({ ...widest, actuators }, regressed);

  const hasAirspeed = segments.some((segment) => segment.hasAirspeed);
  const constants = [
    ...constantTunables(prior, start, hasAirspeed),
    ...(timing ? servoEffects(calibration, start, segments) : []),
    ...propellerEffects(calibration, start, segments),
    ...(hasAirspeed && calibration.sensors.airspeed?.crossflowShare === undefined ? [pitotCrossflow] : []),
  ].filter(({ late }) => !(quick && late));
  const known = [
    ...Object.keys(calibration.coefficients),
    ...(calibration.prior?.coefficients.map(({ name }) => name) ?? []),
  ];
  const unknowns: Unknown[] = [
    ...coefficientUnknowns(widest, start, terms, known),
    ...constants,
    ...noiseTunables(prior, calibration.processNoise, hasAirspeed),
  ];
  const refiner = new Refiner(widest, unknowns);
  const teamOn = (some: readonly Segment[]): Team<SegmentPasses> =>
    pool.team(SegmentPasses, { platform: { ...widest, coefficientMode: 'fixed' }, segments: some });
  refiner.use(teamOn([manoeuvresOf(longest, prior.actuators)]));
  refiner.fitCoarsely(partOf(progress, 0.05, 0.35));
  const coarseFit = refiner.platform();
  // Air that changes mostly within one step is aliased, and makes the slopes too small.
  const { fastGustVerticalMps = 0, gustVerticalMps } = coarseFit.processNoise;
  const whole = fastGustVerticalMps > gustVerticalMps && !quick ? segmentsAt(FINE_PERIOD_S) : segments;
  const pitotLagS = coarseFit.sensors.airspeed.delayS ?? 0;
  refiner.use(teamOn(whole.map((segment) => withIndependentPitot(segment, pitotLagS))));
  // A model that has not yet seen all the data may fail in their best manoeuvres too, so it names only stalls.
  refiner.screen(0, true);
  if (!refiner.hasData()) throw noFit(refiner.leftOut());

  progress(0.35, 'running the EKF');
  const tunedPrior = { ...coarseFit, coefficients: plain.coefficients, correlation: prior.correlation };
  const coarseValues = coarseFit.coefficients.map(({ value }) => value);
  const ekf = runEkf(tunedPrior, coarseValues, refiner.filters);
  if (!ekf) throw noFit(refiner.leftOut());
  const density = densityOf(segments);
  const refined = [coarseFit];
  const bounded = ({ values, dropped }: Refinement): Bounded[] =>
    onBounds(unknowns, [...values.values()]).filter(({ name }) => !dropped.includes(name));
  const summaryOf = (each: Refinement): ReturnType<typeof summarise> =>
    summarise(calibration, { prior, start: regressed, ekf, refined }, each, bounded(each), density);
  let refinement: Refinement | undefined;
  for (const next of refiner.refine(partOf(progress, 0.4, 0.95), quick)) {
    if (refinement) refined.push(refinement.platform);
    refinement = next;
    onPreliminary?.(summaryOf(next).estimates.map(coefficientOf));
  }
  if (!refinement || !refiner.hasData()) throw noFit(refiner.leftOut());

  progress(0.95, 'surveying the flights');
  const fitted = refinement.platform;
  const flown = surveyFlights(fitted, refiner.filters);
  const { estimates, covariance } = summaryOf(refinement);
  const fittedConstants = constantEstimates(constants, refinement, references);
  // The IMU's noise stays as step 2 found it: that is what governs drift, in the INS and the VDM filter alike.
  const { accelerometer, gyro } = prior.sensors.imu;
  const biasDriftDensity = calibration.sensors.airspeed?.biasDriftDensity ?? CALIBRATED_PITOT_DRIFT;
  const airspeed = { ...fitted.sensors.airspeed, biasDriftDensity };
  const sensors = { ...fitted.sensors, airspeed, imu: { ...fitted.sensors.imu, accelerometer, gyro } };
  const { power, findings: powerFindings } = fitPower(flown.samples, flights);
  const platform = calibrated(
    { ...fitted, sensors, ...(power && { power }) },
    estimates,
    covariance,
    fittedConstants,
    flown,
    density,
  );
  if (!platform.coefficients.every(({ value, sigma }) => Number.isFinite(value + sigma)))
    throw noFit(refiner.leftOut());
  const correlation = correlationOf(covariance);
  const boundSettings = bounded(refinement).filter(({ name }) => !TERMS.has(name));
  const fitFindings = [
    ...checkFit(estimates, boundSettings, refinement, quick),
    ...effectFindings(platform, fittedConstants),
    ...powerFindings,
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
    droppedTerms: inFileOrder(refinement.dropped),
    droppedEffects: refinement.dropped.filter((name) => !TERMS.has(name)),
    disagreements: refinement.disagreements,
    dataWeight: 1,
    remainingSigmas: refinement.remainingSigmas,
    suggestions: refinement.suggestions,
    wind: flown.wind,
    leftOut: refiner.leftOut(),
    ekfPasses: 1,
    refinementIterations: refiner.iterations,
    converged: refinement.converged,
  };
}
