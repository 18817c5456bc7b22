import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { quantileSorted } from 'd3-array';
import { Navigator } from '../src/navigation/navigator.js';
import { replay } from '../src/navigation/input/samples.js';
import { DEMO_PLATFORM } from '../src/simulate/demo.js';
import { simulateFlight } from '../src/simulate/simulate.js';

const HOUR_S = 3600;
const OUTAGE = { everyS: 600, lastsS: 120 };
const TARGET_MS = 20;
/** The heap of an idle process moves by about this much. */
const STEADY_MB = 1;

/** An hour of simulated flight through one `Navigator`, with an outage every ten minutes. Gives the lines to print. */
export function benchStream(): string[] {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc') as () => void;
  const { flight } = simulateFlight(DEMO_PLATFORM, { durationS: HOUR_S, imuRateHz: 100, ppk: false });
  let count = 0;
  replay(flight, [-Infinity, Infinity], () => count++);
  const timesMs = new Float64Array(count);
  const usedMb: number[] = [];
  const madeMs = performance.now();
  const navigator = new Navigator(DEMO_PLATFORM);
  const constructionMs = performance.now() - madeMs;
  let [calls, handOverMs] = [0, NaN];
  replay(flight, [-Infinity, Infinity], (sample) => {
    const { kind, timeS } = sample;
    if (kind === 'gnss' && timeS % OUTAGE.everyS > OUTAGE.everyS - OUTAGE.lastsS) return;
    const startMs = performance.now();
    const solutions = navigator.push(sample);
    timesMs[calls++] = performance.now() - startMs;
    if (Number.isNaN(handOverMs) && solutions.some(({ filter }) => filter === 'vdm'))
      handOverMs = timesMs.subarray(Math.max(0, calls - 200), calls).reduce((a, b) => Math.max(a, b));
    if (timeS < (usedMb.length + 1) * OUTAGE.everyS - 1) return;
    // The buffers of the simulation are freed only by a second collection.
    collect();
    collect();
    const { heapUsed, external } = process.memoryUsage();
    usedMb.push((heapUsed + external) / 1e6);
  });
  const sorted = timesMs.subarray(0, calls).sort();
  const [medianMs, rareMs, worstMs] = [0.5, 0.9999, 1].map(
    (share) => quantileSorted(sorted, share) as number,
  );
  const grownMb = usedMb[usedMb.length - 1] - Math.min(...usedMb);
  const verdict = (isMet: boolean): string => (isMet ? 'met' : 'MISSED');
  return [
    `construction ${constructionMs.toFixed(0)} ms; ${calls} calls of push: median ${(1e3 * medianMs).toFixed(1)} µs, worst ${worstMs.toFixed(1)} ms`,
    `99.99% within ${rareMs.toFixed(2)} ms, the hand-over ${handOverMs.toFixed(1)} ms; target ${TARGET_MS} ms: ${verdict(Math.max(rareMs, handOverMs) < TARGET_MS)}`,
    `memory grew by ${grownMb.toFixed(2)} MB from its least, taken every ten minutes: ${verdict(grownMb < STEADY_MB)}`,
  ];
}
