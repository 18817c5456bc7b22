import { mean, range, sort } from 'd3-array';
import { Matrix } from 'ml-matrix';
import { seededRandom } from '../math/random.js';
import { minus } from '../math/vector.js';
import { covarianceOf, drawCoefficients } from '../model/coefficient-errors.js';
import type { Coefficient } from '../model/platform.js';
import type { Progress } from '../text/progress.js';
import { RELATIVE_SPREAD } from './load-error.js';
import { judged } from './rank.js';
import type { NavigationRanking, RankedOutage, SensitivityResult, TrackShift } from './result.js';
import { sobolIndices } from './sobol-indices.js';
import { largestM, type OutageTrial, type Replayer, type ShiftsNedM } from './track-shifts.js';
import { TrackSurrogate } from './track-surrogate.js';

/** Replays with all coefficients wrong at random: by the calibration's own errors, and by 20%. */
const DRAWS = { calibrated: 4, large: 36 };
/** So many of the costliest coefficients are also flown alone, too large and too small. */
const LEADERS = 6;
/** The surrogate's own error is larger than what more samples would remove. */
const MOST_SAMPLES = 2 ** 11;
/** Of the filter's σ. Added in squares, this much raises the expected error by 5%. */
export const NOTICEABLE_SHARE = 0.32;

interface RankingOptions extends Pick<SensitivityResult, 'samples' | 'seed'> {
  /** Also flies the outage with errors of 20%, which take the filter far from linear. */
  readonly largeErrors?: boolean;
  readonly budget?: RankedOutage['budget'];
  readonly progress?: Progress;
}

export const offBy = (coefficients: readonly Coefficient[], errors: readonly number[]): Coefficient[] =>
  coefficients.map((each, i) => ({ ...each, value: each.value + errors[i] }));

const rmsM = (all: readonly ShiftsNedM[]): number =>
  Math.sqrt(mean(all, (shifts) => largestM(shifts) ** 2) ?? 0);

/** Ranks the coefficients by how far their errors move the track in an outage. */
export function rankByNavigation(
  { platform, outageS }: Omit<OutageTrial, 'flight'>,
  replayer: Replayer,
  { samples, seed, largeErrors, budget, progress }: RankingOptions,
): NavigationRanking {
  const { coefficients } = platform;
  const { sigmaM } = replayer;
  const linear = new TrackSurrogate(replayer.slopes);
  const spreads = coefficients.map(({ value }) => RELATIVE_SPREAD * Math.abs(value));
  const alone = (i: number, error: number): number[] => spreads.map((_, j) => (j === i ? error : 0));
  const bySlopeM = spreads.map((spread, i) => largestM(linear.predict(alone(i, spread))));

  const own = range(DRAWS.calibrated).map((draw) =>
    drawCoefficients(platform, seededRandom(seed, 1, draw)).map(
      ({ value }, i) => value - coefficients[i].value,
    ),
  );
  const random = seededRandom(seed, 0);
  const large = range(largeErrors ? DRAWS.large : 0).map(() => spreads.map((each) => each * random.normal()));
  const leaders = sort(range(spreads.length), (i) => -bySlopeM[i]).slice(0, largeErrors ? LEADERS : 0);
  const singles = new Map(leaders.map((i) => [i, [alone(i, spreads[i]), alone(i, -spreads[i])]]));
  const all = [own, large, ...singles.values()].flat();
  const shifts = replayer.shifts(
    all.map((errors) => offBy(coefficients, errors)),
    progress,
  );
  /** Those that did not diverge. */
  const replaysOf = (draws: readonly number[][] = []): { errors: number[]; flown: ShiftsNedM }[] =>
    draws.flatMap((errors) => {
      const flown = shifts[all.indexOf(errors)];
      return flown ? [{ errors, flown }] : [];
    });
  function checked(draws: readonly number[][]): Omit<TrackShift, 'rmsM'> {
    const replays = replaysOf(draws);
    const misses = replays.map(({ errors, flown }) =>
      linear.predict(errors).map((predicted, instant) => minus(predicted, flown[instant])),
    );
    return {
      checks: replays.length,
      replayedRmsM: rmsM(replays.map(({ flown }) => flown)),
      surrogateErrorM: rmsM(misses),
    };
  }

  const [indices] = sobolIndices(linear.sobolModel(spreads), Math.min(samples, MOST_SAMPLES), seed);
  const covariance = covarianceOf(platform);
  const navigation = coefficients.map((coefficient, i) => {
    const following = covariance.getColumn(i).map((each) => each / (coefficient.sigma || 1));
    // One that only goes along with a costly one is not itself worth a manoeuvre.
    const byItself = alone(i, following[i]);
    const calibratedM = Math.min(largestM(linear.predict(following)), largestM(linear.predict(byItself)));
    return {
      ...judged(coefficient, indices[i]),
      influentialAndPoorlyKnown: calibratedM > NOTICEABLE_SHARE * sigmaM,
      usualM: mean(replaysOf(singles.get(i)), ({ flown }) => largestM(flown)) ?? bySlopeM[i],
      calibratedM,
    };
  });
  const largeCovariance = Matrix.diag(spreads.map((spread) => spread ** 2));
  return {
    navigation: navigation.sort((a, b) => b.total - a.total),
    navigationOutage: {
      outageS,
      replays: 1 + all.length,
      diverged: leaders.filter((i) => replaysOf(singles.get(i)).length < 2).map((i) => coefficients[i].name),
      usual: { rmsM: linear.rmsM(largeCovariance), ...(largeErrors && checked(large)) },
      calibrated: { rmsM: linear.rmsM(covariance), ...checked(own) },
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
