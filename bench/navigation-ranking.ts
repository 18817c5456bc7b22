// `npx tsx bench/navigation-ranking.ts PLATFORM.yaml LOG START:SECONDS [SAMPLES]`: the navigation ranking's total indices
// against those for which the filter flies every sample.
import { deviation, max, mean, range, variance } from 'd3-array';
import { outageSpan } from '../src/cli/options/option-values.js';
import { openLog } from '../src/files/flights.js';
import { readPlatform } from '../src/files/platform-file.js';
import { seededRandom } from '../src/math/random.js';
import { ThreadPool } from '../src/pipeline/threads/thread-pool.js';
import { describeRankedOutage } from '../src/review/explain-ranking.js';
import { RELATIVE_SPREAD } from '../src/sensitivity/load-error.js';
import { offBy, rankByNavigation } from '../src/sensitivity/rank-navigation.js';
import { largestM, replayerOf } from '../src/sensitivity/track-shifts.js';
import { trialOnLog } from '../src/sensitivity/trial-on-log.js';
import { textTable } from '../src/text/text-table.js';

/** An index's sampling error is in proportion to its size, so each gets this share of the samples for its total. */
const shareOfSamples = (total: number): number => Math.min(1, Math.max(0.06, 2.5 * total));
const RESAMPLES = 200;

const [platformPath, logPath, outage, samplesText = '512'] = process.argv.slice(2);
const samples = Number(samplesText);
const platform = await readPlatform(platformPath);
const trial = trialOnLog(platform, await openLog(logPath), 0, outageSpan(outage));
const { coefficients } = platform;
const pool = new ThreadPool();
const replayer = replayerOf(trial, pool);
const { navigation, navigationOutage } = rankByNavigation(trial, replayer, {
  samples: 2 ** 16,
  seed: 1,
  largeErrors: true,
});

const sizesM = (errors: readonly number[][]): number[] =>
  replayer
    .shifts(
      errors.map((each) =>
        offBy(
          coefficients,
          each.map((error, i) => error * RELATIVE_SPREAD * Math.abs(coefficients[i].value)),
        ),
      ),
    )
    .map((shifts) => {
      if (!shifts) throw new Error('The filter diverged, so these indices do not exist.');
      return largestM(shifts);
    });
const random = seededRandom(1, 99);
const points = range(samples).map(() => coefficients.map(() => random.normal()));
const atPointsM = sizesM(points);

/** Jansen's estimator, and its standard error by the bootstrap. */
function flownTotal(name: string, share: number): { total: number; error: number } {
  const index = coefficients.findIndex((each) => each.name === name);
  const redrawn = points
    .slice(0, Math.ceil(share * samples))
    .map((each) => each.with(index, random.normal()));
  const changesM = sizesM(redrawn).map((sizeM, row) => sizeM - atPointsM[row]);
  const totalOf = (rows: readonly number[]): number =>
    (mean(rows, (row) => changesM[row] ** 2 / 2) as number) /
    (variance(rows, (row) => atPointsM[row]) as number);
  const resampled = range(RESAMPLES).map(() =>
    totalOf(points.map(() => Math.floor(random.uniform() * samples))),
  );
  return { total: totalOf(range(samples)), error: deviation(resampled) as number };
}

const rows = navigation.map(({ name, total }) => ({
  name,
  total,
  flown: flownTotal(name, shareOfSamples(total)),
}));
await pool.close();
console.log(
  textTable([
    ['Total index', 'as reported', 'by the filter', 'its standard error'],
    ...rows.map(({ name, total, flown }) => [
      name,
      ...[total, flown.total, flown.error].map((x) => x.toFixed(3)),
    ]),
  ]),
);
console.log(describeRankedOutage(navigationOutage)[0]);
console.log(
  `Largest difference: ${max(rows, ({ total, flown }) => Math.abs(total - flown.total))?.toFixed(3)}`,
);
