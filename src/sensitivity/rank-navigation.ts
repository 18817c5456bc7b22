import { mean, range, sort } from 'd3-array';
import { seededRandom } from '../math/random.js';
import { minus, scaled } from '../math/vector.js';
import { covarianceOf, drawCoefficients } from '../model/coefficient-errors.js';
import type { Coefficient, Platform } from '../model/platform.js';
import { partOf, type Progress } from '../text/progress.js';
import { LargeErrorSurrogate, type Replay } from './large-errors.js';
import { RELATIVE_SPREAD } from './load-error.js';
import { judged } from './rank.js';
import type { NavigationRanking, RankedOutage, SensitivityResult, TrackShift } from './result.js';
import { sobolIndices } from './sobol-indices.js';
import { largestM, type OutageTrial, type Replayer, type ShiftsNedM } from './track-shifts.js';
import { TrackSurrogate } from './track-surrogate.js';

// Chosen on thor75, aerobatic, hobby-wing, the JSBSim and ArduPlane flights, and two simulated ones.
/** Replays with all coefficients 20% uncertain, and how many of them also give slopes. Twice as many do little better. */
const DRAWS = 36;
const TRACED_DRAWS = 3;
/** So many of the costliest coefficients are also flown alone, too large and too small. */
const LEADERS = 6;
/** Replays with the calibration's own errors. */
const CHECKS = 4;
/** The surrogate's own error is larger than what more samples would remove. */
const MOST_SAMPLES = 2 ** 11;
/** Of the filter's σ. Added in squares, this much raises the expected error by 5%. */
export const NOTICEABLE_SHARE = 0.32;

type Coefficients = readonly Coefficient[];

const usualError = ({ value }: Coefficient): number => RELATIVE_SPREAD * Math.abs(value);

/** With errors in units of 20% of each value. */
export const offByUsual = (coefficients: Coefficients, errors: ArrayLike<number>): Coefficient[] =>
  coefficients.map((each, i) => ({ ...each, value: each.value + usualError(each) * errors[i] }));

/** Those that did not diverge. */
const replaysOf = (errors: readonly number[][], shifts: readonly (ShiftsNedM | undefined)[]): Replay[] =>
  errors.flatMap((each, i) => (shifts[i] ? [{ errors: each, shifts: shifts[i] }] : []));

interface UsualErrors {
  /** At the platform's own values, for each unit of each coefficient. */
  readonly slopes: readonly ShiftsNedM[];
  readonly surrogate: LargeErrorSurrogate;
  /** For each coefficient that is 20% wrong alone: flown for the leaders, and by its slope for the others. */
  readonly aloneM: readonly number[];
  readonly diverged: readonly string[];
  readonly replays: number;
}

/** Flies the outage with errors of 20%. */
function usualErrors(
  coefficients: Coefficients,
  replayer: Replayer,
  seed: number,
  progress: Progress = () => {},
): UsualErrors {
  const setsOf = (errors: readonly number[][]): Coefficient[][] =>
    errors.map((each) => offByUsual(coefficients, each));
  const inUsualUnits = (slopes: readonly ShiftsNedM[]): ShiftsNedM[] =>
    slopes.map((shifts, i) => shifts.map((shift) => scaled(shift, usualError(coefficients[i]))));
  const none = coefficients.map(() => 0);
  const draw = seededRandom(seed, 0);
  const draws = range(DRAWS).map(() => coefficients.map(() => draw.normal()));

  const [own, ...traced] = replayer.traced(
    setsOf([none, ...draws.slice(0, TRACED_DRAWS)]),
    partOf(progress, 0, 0.2),
  );
  if (!own) throw new Error('The filter diverged with the coefficients that it has just flown.');
  const bySlopeM = inUsualUnits(own.slopes).map(largestM);
  const leaders = sort(range(none.length), (i) => -bySlopeM[i]).slice(0, LEADERS);
  const singles = leaders.flatMap((i) => [none.with(i, 1), none.with(i, -1)]);
  const shifts = replayer.shifts(
    setsOf([...singles, ...draws.slice(TRACED_DRAWS)]),
    partOf(progress, 0.2, 1),
  );

  const alone = replaysOf(singles, shifts);
  const flownAlone = (i: number): Replay[] => alone.filter(({ errors }) => errors[i] !== 0);
  const replays = {
    random: replaysOf(draws, [...traced.map((each) => each?.shifts), ...shifts.slice(singles.length)]),
    chosen: [{ errors: none, shifts: own.shifts }, ...alone],
    slopes: [own, ...traced].flatMap((each) => (each ? [inUsualUnits(each.slopes)] : [])),
  };
  return {
    slopes: own.slopes,
    surrogate: new LargeErrorSurrogate(replays, seed),
    aloneM: bySlopeM.map((slopeM, i) => mean(flownAlone(i), (replay) => largestM(replay.shifts)) ?? slopeM),
    diverged: leaders.filter((i) => flownAlone(i).length < 2).map((i) => coefficients[i].name),
    replays: 1 + singles.length + DRAWS,
  };
}

/** Holds the linear surrogate against replays with the calibration's own errors. */
function checkSlopes(
  platform: Platform,
  linear: TrackSurrogate,
  replayer: Replayer,
  seed: number,
  progress: Progress,
): TrackShift {
  const sets = range(CHECKS).map((check) => drawCoefficients(platform, seededRandom(seed, 1, check)));
  const errors = sets.map((set) => set.map(({ value }, i) => value - platform.coefficients[i].value));
  const checks = replaysOf(errors, replayer.shifts(sets, progress));
  const rmsM = (each: readonly ShiftsNedM[]): number =>
    Math.sqrt(mean(each, (shift) => largestM(shift) ** 2) ?? 0);
  const missed = checks.map((check) =>
    linear.predict(check.errors).map((predicted, instant) => minus(predicted, check.shifts[instant])),
  );
  return {
    rmsM: linear.rmsM(covarianceOf(platform)),
    checks: checks.length,
    replayedRmsM: rmsM(checks.map(({ shifts }) => shifts)),
    surrogateErrorM: rmsM(missed),
  };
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
  const usual = usualErrors(platform.coefficients, replayer, seed, partOf(progress, 0, 0.9));
  const linear = new TrackSurrogate(usual.slopes);
  const calibrated = checkSlopes(platform, linear, replayer, seed, partOf(progress, 0.9, 1));
  const [indices] = sobolIndices(usual.surrogate.sobolModel(), Math.min(samples, MOST_SAMPLES), seed);
  const covariance = covarianceOf(platform);
  const navigation = platform.coefficients.map((coefficient, i) => {
    const following = covariance.getColumn(i).map((each) => each / (coefficient.sigma || 1));
    // One that only goes along with a costly one is not itself worth a manoeuvre.
    const byItself = following.map((error, j) => (j === i ? error : 0));
    const calibratedM = Math.min(largestM(linear.predict(following)), largestM(linear.predict(byItself)));
    return {
      ...judged(coefficient, indices[i]),
      influentialAndPoorlyKnown: calibratedM > NOTICEABLE_SHARE * sigmaM,
      usualM: usual.aloneM[i],
      calibratedM,
    };
  });
  return {
    navigation: navigation.sort((a, b) => b.total - a.total),
    navigationOutage: {
      outageS,
      replays: usual.replays + CHECKS,
      diverged: usual.diverged,
      usual: usual.surrogate.check,
      calibrated,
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
