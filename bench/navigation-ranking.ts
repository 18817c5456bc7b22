// `npx tsx bench/navigation-ranking.ts PLATFORM.yaml LOG START:SECONDS [SAMPLES]`: the navigation ranking's surrogate
// against Sobol indices for which the filter flies every sample. See docs/sensitivity.md.
import { max } from 'd3-array';
import { outageSpan } from '../src/cli/options/option-values.js';
import { openLog } from '../src/files/flights.js';
import { readPlatform } from '../src/files/platform-file.js';
import { RELATIVE_SPREAD } from '../src/sensitivity/load-error.js';
import { writeNormals } from '../src/sensitivity/normal-quantile.js';
import { planReplays, surrogateOf } from '../src/sensitivity/rank-navigation.js';
import { sobolIndices, type SobolModel } from '../src/sensitivity/sobol-indices.js';
import { replayShifts } from '../src/sensitivity/track-shifts.js';
import { largestM } from '../src/sensitivity/track-surrogate.js';
import { trialOnLog } from '../src/sensitivity/trial-on-log.js';
import { textTable } from '../src/text/text-table.js';

const [platformPath, logPath, outage, samplesText = '128'] = process.argv.slice(2);
const samples = Number(samplesText);
const platform = await readPlatform(platformPath);
const trial = trialOnLog(platform, await openLog(logPath), 0, outageSpan(outage));
const { coefficients } = platform;
const count = coefficients.length;
const sigmas = coefficients.map(({ value }) => RELATIVE_SPREAD * Math.abs(value));

const normals = new Float64Array(2 * count);
const filter: SobolModel = {
  inputs: count,
  ranked: [count],
  evaluate(pair, [sizes]) {
    writeNormals(pair, normals);
    const sets = Array.from(sizes, (_, exchanged) =>
      coefficients.map((each, i) => {
        const isOfB = exchanged === i || exchanged === count + 1;
        return { ...each, value: each.value + sigmas[i] * normals[isOfB ? count + i : i] };
      }),
    );
    replayShifts(trial, sets).shifts.forEach((shifts, i) => {
      if (!shifts) throw new Error('The filter diverged, so these indices do not exist.');
      sizes[i] = largestM(shifts);
    });
  },
};

const plan = planReplays(platform, 1);
const surrogate = surrogateOf(platform, plan, replayShifts(trial, plan.steps)).sobolModel(sigmas);
const totals = (model: SobolModel, size: number): number[] =>
  sobolIndices(model, size, 1)[0].map(({ total }) => total);
// On the same points, the sampling error is common to both and leaves the surrogate's own.
const columns = [totals(filter, samples), totals(surrogate, samples), totals(surrogate, 2 ** 13)];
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
