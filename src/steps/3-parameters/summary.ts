import { Matrix } from 'ml-matrix';
import { correlationOf } from '../../math/symmetric.js';
import { triple } from '../../math/vector.js';
import type { Calibration } from '../../model/calibration.js';
import type { Platform } from '../../model/platform.js';
import { starterPrior } from '../../model/priors.js';
import { GNSS_DELAY_SIGMA_S } from '../../navigation/sensors/gnss.js';
import type { CoefficientEstimate, ConstantEstimate, ReferenceResult } from '../results.js';
import type { Bounded, Tunable } from '../tunable.js';
import type { Conclusion } from './conclude.js';
import type { EkfResult } from './ekf.js';
import type { Flown } from './flown.js';
import { statusOf } from './identifiability.js';

/** Every coefficient scales with air density, which is taken from the standard atmosphere: 6 K of temperature. */
const DENSITY_SHARE = 0.02;
/** What averaging and stepping at 25 Hz may do to any one coefficient. */
const MODEL_SHARE = 0.005;

interface Stages {
  readonly prior: Platform;
  readonly start: readonly number[];
  readonly ekf: EkfResult;
}

/** The coefficients that stay in the model, and their covariance without the density's share. */
export function summarise(
  calibration: Calibration,
  stages: Stages,
  fitted: Platform,
  conclusion: Conclusion,
  bounded: readonly Bounded[],
): { estimates: CoefficientEstimate[]; covariance: Matrix } {
  const { prior, start, ekf } = stages;
  const kept = prior.coefficients.filter(({ name }) => !conclusion.dropped.includes(name));
  const covariance = new Matrix(kept.map((a) => kept.map((b) => conclusion.covariance(a.name, b.name))));
  const estimates = kept.map((given): CoefficientEstimate => {
    const { name, value: priorValue, sigma: priorSigma } = given;
    const i = prior.coefficients.indexOf(given);
    const { value } = fitted.coefficients.find((coefficient) => coefficient.name === name) ?? given;
    const sigma = Math.sqrt(conclusion.covariance(name, name));
    const earlier =
      name in calibration.coefficients
        ? undefined
        : calibration.prior?.coefficients.find((other) => other.name === name);
    // An earlier flight's knowledge counts as identified, where a user's guess does not.
    const ignorance = earlier && earlier.status !== 'prior' ? starterPrior(prior.airframe, name) : given;
    return {
      name,
      value,
      sigma: sigma && Math.hypot(sigma, DENSITY_SHARE * value, MODEL_SHARE * value),
      status: bounded.some((each) => each.name === name) ? 'bound' : statusOf({ value, sigma }, ignorance),
      prior: { value: priorValue, sigma: priorSigma },
      start: start[i],
      ekf: ekf.values[i],
      fixed: priorSigma === 0,
      history: ekf.histories[i],
      ...(earlier && { movedSigmas: (value - priorValue) / priorSigma }),
    };
  });
  return { estimates, covariance };
}

/** The fitted timings and mountings, with the receiver's delay from step 2 and the pitot's scale. */
export function constantEstimates(
  constants: readonly (Tunable & { readonly unit: string })[],
  valueOf: (constant: Tunable) => number,
  { covariance }: Conclusion,
  { platform: { sensors }, gnssDelaySigmaS }: ReferenceResult,
  { airspeedScale }: Flown,
): ConstantEstimate[] {
  return [
    ...constants.map((constant) => {
      const { name, unit, prior } = constant;
      return {
        name,
        unit,
        priorSigma: prior.sigma,
        value: valueOf(constant),
        sigma: Math.sqrt(covariance(name, name)),
      };
    }),
    {
      name: 'GNSS delay',
      unit: 's',
      priorSigma: GNSS_DELAY_SIGMA_S,
      value: sensors.gnss.delayS,
      sigma: gnssDelaySigmaS,
    },
    ...(airspeedScale
      ? [{ name: 'airspeed scale', unit: '', priorSigma: sensors.airspeed.scaleSigma, ...airspeedScale }]
      : []),
  ];
}

export function calibrated(
  fitted: Platform,
  estimates: readonly CoefficientEstimate[],
  covariance: Matrix,
  constants: readonly ConstantEstimate[],
  flown: Flown,
): Platform {
  const density = Matrix.columnVector(
    estimates.map(({ value, fixed }) => (fixed ? 0 : DENSITY_SHARE * value)),
  );
  const model = Matrix.diag(estimates.map(({ value, fixed }) => (fixed ? 0 : (MODEL_SHARE * value) ** 2)));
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
    correlation: correlationOf(density.mmul(density.transpose()).add(covariance).add(model)),
    sensors: {
      ...fitted.sensors,
      imu: { ...imu, leverArmSigmaM: armSigmaM('imu') },
      airspeed: { ...airspeed, leverArmSigmaM: armSigmaM('airspeed'), ...scale },
    },
    envelope: flown.envelope,
  };
}
