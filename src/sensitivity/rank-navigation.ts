import { mean, range } from 'd3-array';
import { Matrix } from 'ml-matrix';
import { seededRandom } from '../math/random.js';
import { minus } from '../math/vector.js';
import { covarianceOf, drawCoefficients, errorPatterns, offBySigmas } from '../model/coefficient-errors.js';
import type { Coefficient, Platform } from '../model/platform.js';
import type { Pool } from '../tasks/pool.js';
import type { Progress } from '../text/progress.js';
import { RELATIVE_SPREAD } from './load-error.js';
import { judged } from './rank.js';
import type { NavigationRanking, RankedOutage, SensitivityResult, TrackShift } from './result.js';
import { sobolIndices } from './sobol-indices.js';
import { replayShifts, type OutageTrial, type Replayed, type ShiftsNedM } from './track-shifts.js';
import { largestM, TrackSurrogate } from './track-surrogate.js';

/** Small enough to be nearly linear, and large enough to stand above what a gate that falls otherwise does to the track. */
const STEP_SHARE = 0.05;
/** Correlated errors largely cancel, which slopes of single coefficients are too coarse to show. So the largest patterns are flown whole. */
const PATTERNS = 6;
/** For each of the two sizes of error. */
const CHECKS = 4;
/** The surrogate's own error is larger than what more samples would remove. */
const MOST_SAMPLES = 2 ** 13;
/** Of the filter's σ. Added in squares, this much raises the expected error by 5%. */
export const NOTICEABLE_SHARE = 0.32;

type Coefficients = readonly Coefficient[];

/** The sets of coefficients with which the outage is flown. */
export interface ReplayPlan {
  /** Each has one coefficient changed. */
  readonly steps: readonly Coefficients[];
  /** Each is off by one σ of a pattern in which the calibration's errors go together. */
  readonly patterns: readonly Coefficients[];
  readonly usualChecks: readonly Coefficients[];
  readonly calibratedChecks: readonly Coefficients[];
}

/** The platform with the errors of the usual analysis in place of its own. */
const withUsualErrors = (platform: Platform): Platform => ({
  ...platform,
  coefficients: platform.coefficients.map((each) => ({
    ...each,
    sigma: RELATIVE_SPREAD * Math.abs(each.value),
  })),
  correlation: undefined,
});

export function planReplays(platform: Platform, seed: number): ReplayPlan {
  const { coefficients, correlation } = platform;
  const patterns = correlation ? errorPatterns(correlation).transpose().to2DArray().slice(-PATTERNS) : [];
  const draws = (from: Platform, stream: number): Coefficients[] =>
    range(CHECKS).map((check) =>
      drawCoefficients(from, seededRandom(seed, stream, check)).map(({ value }, i) => ({
        ...coefficients[i],
        value,
      })),
    );
  return {
    // One that is near zero by chance may still be far off.
    steps: coefficients.map((each, i) =>
      coefficients.with(i, {
        ...each,
        value: each.value + STEP_SHARE * Math.max(Math.abs(each.value), 5 * each.sigma),
      }),
    ),
    patterns: patterns.map((sigmas) => offBySigmas(coefficients, sigmas)),
    usualChecks: draws(withUsualErrors(platform), 0),
    calibratedChecks: draws(platform, 1),
  };
}

export const setsOf = (plan: ReplayPlan): Coefficients[] => [
  ...plan.steps,
  ...plan.patterns,
  ...plan.usualChecks,
  ...plan.calibratedChecks,
];

const errorsOf = (set: Coefficients, { coefficients }: Platform): number[] =>
  set.map(({ value }, i) => value - coefficients[i].value);

function checked(
  surrogate: TrackSurrogate,
  platform: Platform,
  sets: readonly Coefficients[],
  shifts: readonly (ShiftsNedM | undefined)[],
): TrackShift {
  const checks = sets.flatMap((set, check) => {
    const replayed = shifts[check];
    if (!replayed) return [];
    const predicted = surrogate.predict(errorsOf(set, platform));
    return [{ replayed, missed: predicted.map((shift, instant) => minus(shift, replayed[instant])) }];
  });
  const rmsM = (part: 'replayed' | 'missed'): number =>
    Math.sqrt(mean(checks, (check) => largestM(check[part]) ** 2) ?? 0);
  return {
    rmsM: surrogate.rmsM(covarianceOf(platform)),
    checks: checks.length,
    replayedRmsM: rmsM('replayed'),
    surrogateErrorM: rmsM('missed'),
  };
}

export const surrogateOf = (
  { coefficients }: Platform,
  plan: ReplayPlan,
  { shifts }: Replayed,
): TrackSurrogate =>
  TrackSurrogate.fromSteps(
    shifts.slice(0, coefficients.length),
    plan.steps.map((set, i) => set[i].value - coefficients[i].value),
  );

/** Ranks the coefficients by how far their errors move the track in an outage. `replayed` is of `setsOf(plan)`. */
export function rankByNavigation(
  { platform, outageS }: OutageTrial,
  plan: ReplayPlan,
  replayed: Replayed,
  { samples, seed }: Pick<SensitivityResult, 'samples' | 'seed'>,
  budget?: RankedOutage['budget'],
): NavigationRanking {
  const { coefficients } = platform;
  const { shifts, sigmaM } = replayed;
  const [surrogate, usual] = [surrogateOf(platform, plan, replayed), withUsualErrors(platform)];
  const sigmas = coefficients.map(({ sigma }) => sigma);
  const correlated = plan.patterns.reduce((earlier, set, pattern) => {
    const shift = shifts[coefficients.length + pattern];
    return shift ? earlier.through(errorsOf(set, platform), shift, sigmas) : earlier;
  }, surrogate);
  const usualSigmas = usual.coefficients.map(({ sigma }) => sigma);
  const [indices] = sobolIndices(surrogate.sobolModel(usualSigmas), Math.min(samples, MOST_SAMPLES), seed);
  const [alone, covariance] = [Matrix.diag(usualSigmas), covarianceOf(platform)];
  const navigation = coefficients.map((coefficient, i) => {
    const following = covariance.getColumn(i).map((each) => each / (coefficient.sigma || 1));
    // One that only goes along with a costly one is not itself worth a manoeuvre.
    const byItself = following.map((error, j) => (j === i ? error : 0));
    const calibratedM = Math.min(
      largestM(correlated.predict(following)),
      largestM(surrogate.predict(byItself)),
    );
    return {
      ...judged(coefficient, indices[i]),
      influentialAndPoorlyKnown: calibratedM > NOTICEABLE_SHARE * sigmaM,
      usualM: largestM(surrogate.predict(alone.getColumn(i))),
      calibratedM,
    };
  });
  const checkShifts = shifts.slice(-2 * CHECKS);
  return {
    navigation: navigation.sort((a, b) => b.total - a.total),
    navigationOutage: {
      outageS,
      replays: shifts.length,
      diverged: coefficients.filter((_, i) => !shifts[i]).map(({ name }) => name),
      usual: checked(surrogate, usual, plan.usualChecks, checkShifts),
      calibrated: checked(correlated, platform, plan.calibratedChecks, checkShifts.slice(CHECKS)),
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

/** `budgetOf` is asked once the replays have succeeded. */
export function navigationRanking(
  trial: OutageTrial,
  sampling: Pick<SensitivityResult, 'samples' | 'seed'>,
  budgetOf: (trial: OutageTrial) => RankedOutage['budget'],
  progress?: Progress,
  pool?: Pool,
): NavigationRanking {
  const plan = planReplays(trial.platform, sampling.seed);
  const replayed = replayShifts(trial, setsOf(plan), progress, pool);
  return rankByNavigation(trial, plan, replayed, sampling, budgetOf(trial));
}
