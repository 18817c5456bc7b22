import { mean } from 'd3-array';
import { Matrix } from 'ml-matrix';
import { correlationOf } from '../../math/symmetric.js';
import { triple } from '../../math/vector.js';
import type { Calibration } from '../../model/calibration.js';
import { INERTIA_GUESS_SHARE } from '../../model/defaults.js';
import type { Coefficient, Platform } from '../../model/platform.js';
import { starterPrior } from '../../model/priors.js';
import { isMoment, termNamed } from '../../model/terms.js';
import { GNSS_DELAY_SIGMA_S } from '../../navigation/sensors/gnss.js';
import type { CoefficientEstimate, ConstantEstimate, Estimate, ReferenceResult } from '../results.js';
import type { Segment } from '../segments/segments.js';
import type { Bounded } from '../tunable.js';
import type { EkfResult } from './ekf.js';
import type { Flown } from './flown.js';
import { statusOf } from './identifiability.js';
import type { Refinement } from './refine.js';
import type { Constant } from './tunables.js';

/** The air's density over the standard one. Every coefficient scales with it, and its errors may be alike on all flights. */
export const densityOf = (segments: readonly Segment[]): Estimate => ({
  value: mean(segments, ({ reference }) => reference.air.densityRatio.value) as number,
  sigma: mean(segments, ({ reference }) => reference.air.densityRatio.sigma) as number,
});

/** The coefficients that stay in the model, and their covariance without the density's share. */
export function summarise(
  calibration: Calibration,
  /** `refined` holds the start of each iteration of the refinement. */
  stages: { prior: Platform; start: readonly number[]; ekf: EkfResult; refined: readonly Platform[] },
  refinement: Refinement,
  bounded: readonly Bounded[],
  density: Estimate,
): { estimates: CoefficientEstimate[]; covariance: Matrix } {
  const { prior, start, ekf, refined } = stages;
  const kept = prior.coefficients.filter(({ name }) => !refinement.dropped.includes(name));
  const covariance = new Matrix(kept.map((a) => kept.map((b) => refinement.covariance(a.name, b.name))));
  const estimates = kept.map((given): CoefficientEstimate => {
    const { name, value: priorValue, sigma: priorSigma } = given;
    const i = prior.coefficients.indexOf(given);
    const valueIn = ({ coefficients }: Platform): number =>
      (coefficients.find((each) => each.name === name) ?? given).value;
    const value = valueIn(refinement.platform);
    const sigma = Math.sqrt(refinement.covariance(name, name));
    const earlier =
      name in calibration.coefficients
        ? undefined
        : calibration.prior?.coefficients.find((other) => other.name === name);
    // An earlier flight's knowledge counts as identified, where a user's guess does not.
    const ignorance = earlier && earlier.status !== 'prior' ? starterPrior(prior.airframe, name) : given;
    const withDensity = sigma && Math.hypot(sigma, (density.sigma / density.value) * value);
    const scalesWithGuess = sigma > 0 && prior.airframe.inertiaIsGuess && isMoment(termNamed(name));
    return {
      name,
      value,
      sigma: scalesWithGuess ? Math.hypot(withDensity, INERTIA_GUESS_SHARE * value) : withDensity,
      ...(scalesWithGuess && { sigmaGivenInertia: withDensity }),
      status: bounded.some((each) => each.name === name) ? 'bound' : statusOf({ value, sigma }, ignorance),
      prior: { value: priorValue, sigma: priorSigma },
      start: start[i],
      ekf: ekf.values[i],
      fixed: priorSigma === 0,
      history: ekf.histories[i],
      refinement: [...refined.map(valueIn), value],
      ...(earlier && { movedSigmas: (value - priorValue) / priorSigma }),
    };
  });
  return { estimates, covariance };
}

/** The fitted timings and mountings, with the receiver's delay from step 2. */
export function constantEstimates(
  constants: readonly Constant[],
  { values, covariance, dropped }: Refinement,
  { platform: { sensors }, gnssDelaySigmaS }: ReferenceResult,
): ConstantEstimate[] {
  return [
    ...constants
      .filter(({ name }) => !dropped.includes(name))
      .map((constant) => {
        const { name, unit, prior, reported = (fitted) => fitted } = constant;
        const value = values.get(constant) as number;
        const priorSigma = reported({ value, sigma: prior.sigma }).sigma;
        return { name, unit, priorSigma, ...reported({ value, sigma: Math.sqrt(covariance(name, name)) }) };
      }),
    {
      name: 'GNSS delay',
      unit: 's',
      priorSigma: GNSS_DELAY_SIGMA_S,
      value: sensors.gnss.delayS,
      sigma: gnssDelaySigmaS,
    },
  ];
}

export const coefficientOf = ({
  name,
  value,
  sigma,
  sigmaGivenInertia,
  status,
}: Coefficient): Coefficient => ({
  name,
  value,
  sigma,
  ...(sigmaGivenInertia && { sigmaGivenInertia }),
  status,
});

export function calibrated(
  fitted: Platform,
  estimates: readonly CoefficientEstimate[],
  covariance: Matrix,
  constants: readonly ConstantEstimate[],
  flown: Flown,
  densityRatio: Estimate,
): Platform {
  const densityShare = densityRatio.sigma / densityRatio.value;
  const density = Matrix.columnVector(
    estimates.map(({ value, fixed }) => (fixed ? 0 : densityShare * value)),
  );
  const { imu, airspeed } = fitted.sensors;
  const armSigmaM = (sensor: 'imu' | 'airspeed'): [number, number, number] =>
    triple(
      (axis) =>
        constants.find(({ name }) => name === `${sensor} lever-arm ${'xyz'[axis]}`)?.sigma ??
        fitted.sensors[sensor].leverArmSigmaM[axis],
    );
  const scale = constants.find(({ name }) => name === 'airspeed scale');
  const scaleSigma = scale ? Math.hypot(scale.sigma, densityShare / 2) : airspeed.scaleSigma;
  return {
    ...fitted,
    coefficients: estimates.map(coefficientOf),
    correlation: correlationOf(density.mmul(density.transpose()).add(covariance)),
    sensors: {
      ...fitted.sensors,
      imu: { ...imu, leverArmSigmaM: armSigmaM('imu') },
      airspeed: { ...airspeed, leverArmSigmaM: armSigmaM('airspeed'), scaleSigma },
    },
    envelope: flown.envelope,
    densityRatio: densityRatio.value,
  };
}
