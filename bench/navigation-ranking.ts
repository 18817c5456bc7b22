// `npx tsx bench/navigation-ranking.ts PLATFORM.yaml LOG START:SECONDS [SAMPLES]`: the navigation ranking's surrogate
// against Sobol indices for which the filter flies every sample. See docs/sensitivity.md.
import { max } from 'd3-array';
import { outageSpan } from '../src/cli/options/option-values.js';
import { openLog } from '../src/files/flights.js';
import { readPlatform } from '../src/files/platform-file.js';
import { ThreadPool } from '../src/pipeline/threads/thread-pool.js';
import { normalErrorsModel } from '../src/sensitivity/large-errors.js';
import { largeErrors, offByUsual, smallErrors } from '../src/sensitivity/rank-navigation.js';
import { sobolIndices, type SobolModel } from '../src/sensitivity/sobol-indices.js';
import { replayerOf } from '../src/sensitivity/track-shifts.js';
import { largestM } from '../src/sensitivity/track-surrogate.js';
import { trialOnLog } from '../src/sensitivity/trial-on-log.js';
import { textTable } from '../src/text/text-table.js';

const [platformPath, logPath, outage, samplesText = '128'] = process.argv.slice(2);
const samples = Number(samplesText);
const platform = await readPlatform(platformPath);
const trial = trialOnLog(platform, await openLog(logPath), 0, outageSpan(outage));
const { coefficients } = platform;
const pool = new ThreadPool();
const { shifts } = replayerOf(trial, pool);
const totals = (model: SobolModel, size: number): number[] =>
  sobolIndices(model, size, 1)[0].map(({ total }) => total);

// The points are listed first, so that threads can share their replays.
const sets: (typeof coefficients)[] = [];
totals(
  normalErrorsModel(coefficients.length, (errors) => sets.push(offByUsual(coefficients, errors))),
  samples,
);
const sizesM = shifts(sets).map((each) => {
  if (!each) throw new Error('The filter diverged, so these indices do not exist.');
  return largestM(each);
});
const filter = normalErrorsModel(coefficients.length, () => sizesM.shift() as number);
const surrogate = largeErrors(platform, smallErrors(platform, shifts, 1).single, shifts, 1).sobolModel();
await pool.close();
// On the same points, the sampling error is common to both and leaves the surrogate's own.
const columns = [totals(filter, samples), totals(surrogate, samples), totals(surrogate, 2 ** 10)];
console.log(
  textTable([
    ['Total index', 'filter', 'surrogate, same points', 'as reported'],
    ...coefficients.map(({ name }, i) => [name, ...columns.map((column) => column[i].toFixed(3))]),
    [
      'largest difference',
      ...columns.map((column) =>
        (max(column, (total, i) => Math.abs(total - columns[0][i])) ?? 0).toFixed(3),
      ),
    ],
  ]),
);
