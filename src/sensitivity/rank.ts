import { InputError } from '../errors/input-error.js';
import { givenInertia } from '../model/coefficient-errors.js';
import type { Coefficient, Platform } from '../model/platform.js';
import { isMoment, termNamed } from '../model/terms.js';
import type { Progress } from '../text/progress.js';
import { flownConditions, thesisConditions, type Conditions } from './envelopes.js';
import { loadErrorModel } from './load-error.js';
import type {
  CoefficientSensitivity,
  EnvelopeChoice,
  RankedCoefficient,
  SensitivityOptions,
  SensitivityResult,
  SobolIndex,
} from './result.js';
import { sobolIndices } from './sobol-indices.js';

const SAMPLES = { least: 2 ** 8, usual: 2 ** 16, most: 2 ** 24 };
/** Indices are quoted to three decimals. */
const LEAST_INDEX = 0.0005;
const INFLUENTIAL_TOTAL = 0.02;
const WELL_KNOWN_RELATIVE_SIGMA = 0.1;

function conditionsOf(platform: Platform, envelope: EnvelopeChoice): Conditions {
  if (envelope === 'thesis') return thesisConditions(platform);
  if (platform.envelope) return flownConditions(platform.envelope);
  throw new InputError(
    'the platform holds no envelope flown',
    'Use the thesis envelope, or a platform file that a calibration wrote.',
    { at: 'envelope' },
  );
}

function powerOfTwo(samples: number): number {
  if (samples >= SAMPLES.least && samples <= SAMPLES.most) return 2 ** Math.ceil(Math.log2(samples));
  throw new InputError(
    `${samples} is out of range`,
    `Ask for ${SAMPLES.least} to ${SAMPLES.most} samples; the default is ${SAMPLES.usual}.`,
    { at: 'samples' },
  );
}

export function judged(
  { name, value, sigma }: Coefficient,
  index: SobolIndex,
): Omit<RankedCoefficient, 'influentialAndPoorlyKnown'> {
  return {
    name,
    ...index,
    firstOrderIsZero: index.firstOrderInterval[0] <= 0 || index.firstOrder < LEAST_INDEX,
    totalIsZero: index.totalInterval[0] <= 0 || index.total < LEAST_INDEX,
    ...(value !== 0 && { relativeSigma: sigma / Math.abs(value) }),
  };
}

function judgedByLoad(
  coefficient: Coefficient,
  index: SobolIndex,
  rmsUnitLoad: number,
): CoefficientSensitivity {
  const { value, sigma, status } = coefficient;
  const poorlyKnown =
    sigma > 0 && (status !== 'identified' || sigma > WELL_KNOWN_RELATIVE_SIGMA * Math.abs(value));
  return {
    ...judged(coefficient, index),
    loadSigma: sigma * rmsUnitLoad,
    influentialAndPoorlyKnown: poorlyKnown && index.total >= INFLUENTIAL_TOTAL,
  };
}

/** Sobol indices of the coefficients for the error in force and in moment (thesis, section 6.1). */
export function rankCoefficients(
  platform: Platform,
  options: SensitivityOptions = {},
  progress?: Progress,
): SensitivityResult {
  const { envelope = platform.envelope ? 'flown' : 'thesis', seed = 1 } = options;
  const samples = powerOfTwo(options.samples ?? SAMPLES.usual);
  const groups = [false, true].map((ofMoments) =>
    givenInertia(platform).coefficients.filter(({ name }) => isMoment(termNamed(name)) === ofMoments),
  );
  const model = loadErrorModel(platform, groups, conditionsOf(platform, envelope));
  const indices = sobolIndices(model, samples, seed, (share) =>
    progress?.(share, 'ranking the coefficients'),
  );
  const [forces, moments] = model
    .rmsUnitLoads()
    .map((rmsUnitLoads, group) =>
      rmsUnitLoads
        .map((rmsUnitLoad, i) => judgedByLoad(groups[group][i], indices[group][i], rmsUnitLoad))
        .sort((a, b) => b.total - a.total),
    );
  return { envelope, samples, seed, forces, moments };
}
