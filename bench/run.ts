// `npm run bench [-- [--beside CHECKOUT] NAME...]`: each piece of work beside its baseline, in one run.
import { availableParallelism, cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { benchCovariance, benchStep, filterCosts } from './filter-step.js';
import { benchLive } from './live.js';
import type { Comparison } from './measure.js';
import { benchSobol } from './sobol.js';
import { benchStream } from './stream.js';
import { benchUlog } from './ulog.js';
import { againstBuild, againstNumpy, benchHelp, benchLongFlights, CASES } from './whole-run.js';

const { values, positionals: names } = parseArgs({
  options: { beside: { type: 'string' } },
  allowPositionals: true,
});
const { trainer, arduplane } = CASES;
const OTHER = "the other build's whole run";
const beside =
  (flights: typeof arduplane, ...options: string[]) =>
  (): Promise<Comparison> =>
    againstBuild(values.beside, flights, ...options);

/** The target is the most that our time may be, as a multiple of the baseline's. */
const ROWS: Record<
  string,
  [work: string, baseline: string, target: number, measure: () => Comparison | Promise<Comparison>]
> = {
  step: ['VDM filter step with an IMU update', 'dense, on ml-matrix', 1 / 20, benchStep],
  covariance: ['Its covariance algebra', 'dense C++ with Eigen', 1, benchCovariance],
  run: ['Whole run on trainer', 'one NumPy covariance pass', 3, () => againstNumpy(trainer)],
  arduplane: [
    'Whole run on two ArduPlane logs',
    'one NumPy covariance pass',
    6,
    () => againstNumpy(arduplane),
  ],
  'run-beside': ['Whole run on trainer', OTHER, 0.65, beside(trainer)],
  'quick-beside': ['Quick run on trainer', OTHER, 0.35, beside(trainer, '--quick')],
  'arduplane-beside': ['Whole run on two ArduPlane logs', OTHER, 0.55, beside(arduplane)],
  'arduplane-quick-beside': ['Quick run on two ArduPlane logs', OTHER, 0.35, beside(arduplane, '--quick')],
  sobol: ['Sobol indices', 'scipy.stats.sobol_indices', 1 / 2, benchSobol],
  ulog: ['Reading a 100 MB ULog', '@foxglove/ulog', 1 / 10, benchUlog],
  long: ['Flights ten times as long', 'the usual ones', 10, benchLongFlights],
  help: ['vdmcal --help', 'bare node', 2, benchHelp],
};

const time = (seconds: number): string =>
  seconds < 1e-3
    ? `${(seconds * 1e6).toPrecision(3)} µs`
    : seconds < 1
      ? `${(seconds * 1e3).toPrecision(3)} ms`
      : `${seconds.toPrecision(3)} s`;
const ratio = (share: number): string =>
  share < 1
    ? `${(1 / share).toFixed(1)} times faster (${share.toPrecision(2)})`
    : `${share.toFixed(2)} times its time`;
const wanted = (name: string): boolean =>
  names.length === 0 || names.includes(name) || (names.includes('beside') && name.endsWith('-beside'));

console.log(
  `${cpus()[0].model}, ${availableParallelism()} cores, ${(totalmem() / 2 ** 30).toFixed(0)} GiB, Node ${process.version}\n`,
);
for (const [name, [work, baseline, target, measure]] of Object.entries(ROWS)) {
  if (!wanted(name)) continue;
  const result = await measure();
  if ('skipped' in result) {
    console.log(`${work}: skipped, ${result.skipped}`);
    continue;
  }
  const { oursS, baselineS, agree, note } = result;
  const verdict = agree === false ? 'RESULTS DIFFER' : oursS / baselineS <= target ? 'met' : 'MISSED';
  if (agree === false) process.exitCode = 1;
  console.log(`${work}${note ? ` (${note})` : ''}: ${time(oursS)}; ${baseline}: ${time(baselineS)}`);
  console.log(`  ${ratio(oursS / baselineS)}; target ${ratio(target)}: ${verdict}`);
}
if (wanted('filters')) {
  const costs = filterCosts();
  console.log('\nFive minutes of flight');
  for (const { name, states, seconds } of costs) {
    console.log(
      `  ${name}: ${states} states, ${time(seconds)}, ${(seconds / costs[0].seconds).toFixed(1)} times the INS`,
    );
  }
}
if (wanted('stream')) console.log(['\nAn hour of simulated samples', ...benchStream()].join('\n  '));
if (wanted('live')) console.log(['\nAn hour of `vdmcal live`', ...(await benchLive())].join('\n  '));
