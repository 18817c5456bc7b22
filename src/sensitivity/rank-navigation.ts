import { mean, range } from 'd3-array';
import { seededRandom } from '../math/random.js';
import { minus } from '../math/vector.js';
import { covarianceOf, drawCoefficients, errorPatterns, offBySigmas } from '../model/coefficient-errors.js';
import type { Coefficient, Platform } from '../model/platform.js';
import { partOf, type Progress } from '../text/progress.js';
import { LargeErrorSurrogate } from './large-errors.js';
import { RELATIVE_SPREAD } from './load-error.js';
import { judged } from './rank.js';
import type { NavigationRanking, RankedOutage, SensitivityResult, TrackShift } from './result.js';
import { sobolIndices } from './sobol-indices.js';
import type { OutageTrial, Replayer, ShiftsNedM } from './track-shifts.js';
import { largestM, TrackSurrogate } from './track-surrogate.js';

/** Small enough to be nearly linear, and large enough to stand above what a gate that falls otherwise does to the track. */
const STEP_SHARE = 0.05;
/** Correlated errors largely cancel, which slopes of single coefficients are too coarse to show. So the largest patterns are flown whole. */
const PATTERNS = 6;
const CHECKS = 4;
/** The surrogate's own error is larger than what more samples would remove. */
const MOST_SAMPLES = 2 ** 10;
/** Of the filter's σ. Added in squares, this much raises the expected error by 5%. */
export const NOTICEABLE_SHARE = 0.32;

type Coefficients = readonly Coefficient[];
type Fly = (sets: readonly Coefficients[]) => (ShiftsNedM | undefined)[];

/** With errors in units of 20% of each value. */
export const offByUsual = (coefficients: Coefficients, errors: ArrayLike<number>): Coefficient[] =>
  coefficients.map((each, i) => ({
    ...each,
    value: each.value + RELATIVE_SPREAD * Math.abs(each.value) * errors[i],
  }));

interface SmallErrors {
  /** From one step of each coefficient. */
  readonly single: TrackSurrogate;
  /** That, made to pass through the largest patterns of the calibration's errors. */
  readonly correlated: TrackSurrogate;
  readonly check: TrackShift;
  readonly diverged: readonly string[];
}

/** Linear surrogates, which serve for errors of the calibration's own size. */
export function smallErrors(platform: Platform, fly: Fly, seed: number): SmallErrors {
  const { coefficients, correlation } = platform;
  // One that is near zero by chance may still be far off.
  const steps = coefficients.map(({ value, sigma }) => STEP_SHARE * Math.max(Math.abs(value), 5 * sigma));
  const stepped = coefficients.map((each, i) =>
    coefficients.with(i, { ...each, value: each.value + steps[i] }),
  );
  const largest = correlation ? errorPatterns(correlation).transpose().to2DArray().slice(-PATTERNS) : [];
  const patterns = largest.map((sigmas) => offBySigmas(coefficients, sigmas));
  const draws = range(CHECKS).map((check) => drawCoefficients(platform, seededRandom(seed, 1, check)));
  const shifts = fly([...stepped, ...patterns, ...draws]);
  const flown = (sets: readonly Coefficients[], first: number): { errors: number[]; shift: ShiftsNedM }[] =>
    sets.flatMap((set, k) => {
      const shift = shifts[first + k];
      return shift ? [{ errors: set.map(({ value }, i) => value - coefficients[i].value), shift }] : [];
    });

  const single = TrackSurrogate.fromSteps(shifts.slice(0, steps.length), steps);
  const sigmas = coefficients.map(({ sigma }) => sigma);
  const correlated = flown(patterns, steps.length).reduce(
    (earlier, { errors, shift }) => earlier.through(errors, shift, sigmas),
    single,
  );
  const checks = flown(draws, steps.length + patterns.length);
  const rmsM = (each: readonly ShiftsNedM[]): number =>
    Math.sqrt(mean(each, (shift) => largestM(shift) ** 2) ?? 0);
  const missed = checks.map(({ errors, shift }) =>
    correlated.predict(errors).map((predicted, instant) => minus(predicted, shift[instant])),
  );
  return {
    single,
    correlated,
    check: {
      rmsM: correlated.rmsM(covarianceOf(platform)),
      checks: checks.length,
      replayedRmsM: rmsM(checks.map(({ shift }) => shift)),
      surrogateErrorM: rmsM(missed),
    },
    diverged: coefficients.filter((_, i) => !shifts[i]).map(({ name }) => name),
  };
}

export function largeErrors(
  { coefficients }: Platform,
  single: TrackSurrogate,
  fly: Fly,
  seed: number,
): LargeErrorSurrogate {
  const slopes = coefficients.map(({ value }, index) =>
    single.predict(coefficients.map((_, i) => (i === index ? RELATIVE_SPREAD * Math.abs(value) : 0))),
  );
  return new LargeErrorSurrogate(
    slopes,
    (errors) => fly(errors.map((each) => offByUsual(coefficients, each))),
    seed,
  );
}

/** Ranks the coefficients by how far their errors move the track in an outage. */
export function rankByNavigation(
  { platform, outageS }: Omit<OutageTrial, 'flight'>,
  replayer: Replayer,
  { samples, seed }: Pick<SensitivityResult, 'samples' | 'seed'>,
  budget?: RankedOutage['budget'],
  progress: Progress = () => {},
): NavigationRanking {
  const { sigmaM } = replayer;
  let replays = 0;
  const flying =
    (from: number, to: number): Fly =>
    (sets) => {
      replays += sets.length;
      return replayer.shifts(sets, partOf(progress, from, to));
    };
  const { single, correlated, check, diverged } = smallErrors(platform, flying(0, 0.5), seed);
  const usual = largeErrors(platform, single, flying(0.5, 1), seed);
  const [indices] = sobolIndices(usual.sobolModel(), Math.min(samples, MOST_SAMPLES), seed);
  const covariance = covarianceOf(platform);
  const navigation = platform.coefficients.map((coefficient, i) => {
    const following = covariance.getColumn(i).map((each) => each / (coefficient.sigma || 1));
    // One that only goes along with a costly one is not itself worth a manoeuvre.
    const byItself = following.map((error, j) => (j === i ? error : 0));
    const calibratedM = Math.min(largestM(correlated.predict(following)), largestM(single.predict(byItself)));
    return {
      ...judged(coefficient, indices[i]),
      influentialAndPoorlyKnown: calibratedM > NOTICEABLE_SHARE * sigmaM,
      usualM: usual.aloneM(i),
      calibratedM,
    };
  });
  return {
    navigation: navigation.sort((a, b) => b.total - a.total),
    navigationOutage: {
      outageS,
      replays,
      diverged,
      usual: usual.check,
      calibrated: check,
      sigmaM,
      budget: budget && {
        totalM: budget.totalM,
        windM: budget.windM,
        headingM: budget.headingM,
        remainderM: budget.remainderM,
      },
    },
  };
}
