import { negativeLogLikelihood } from '../../kalman/innovations.js';
import type { Given } from '../../model/given.js';
import type { Platform, ProcessNoise } from '../../model/platform.js';
import type { SegmentFilter } from '../segments/segment-filter.js';
import { USUAL_FAST_GUST_MPS } from './noise-tunables.js';

const GROUPS = [
  ['fastGustHorizontalMps', 'fastGustVerticalMps'],
  ['gustHorizontalMps', 'gustVerticalMps'],
  ['momentBodyRadps2', 'momentWhiteDensity'],
  ['forceBodyMps2'],
] as const;
type Level = (typeof GROUPS)[number][number];
const FACTOR = 2.5;
const MOST_STEPS = 4;
const WORTHWHILE_GAIN = 10;

/** The order of magnitude of gusts and model error: calm simulated air and real turbulence are a hundredfold apart. */
export function roughNoise(
  start: Platform,
  given: Given<ProcessNoise>,
  filter: SegmentFilter,
): { platform: Platform; cost: number } {
  const costOf = (platform: Platform): number => negativeLogLikelihood(filter.innovations(platform));
  let [best, bestCost] = [start, costOf(start)];
  const attempt = (keys: readonly Level[], factor: number): boolean => {
    const changed = keys.map((key) => {
      const level = best.processNoise[key] ?? USUAL_FAST_GUST_MPS;
      return [key, typeof level === 'number' ? level * factor : level.map((each) => each * factor)];
    });
    const platform = { ...best, processNoise: { ...best.processNoise, ...Object.fromEntries(changed) } };
    const cost = costOf(platform);
    if (!(cost < bestCost - WORTHWHILE_GAIN)) return false;
    [best, bestCost] = [platform, cost];
    return true;
  };
  // In turns, so that no group takes on what another explains better.
  let searches = GROUPS.map((keys: readonly Level[]) => keys.filter((key) => given[key] === undefined))
    .filter((keys) => keys.length > 0)
    .map((keys) => ({ keys, factors: [1 / FACTOR, FACTOR] }));
  for (let step = 0; step < MOST_STEPS; step++) {
    const going: typeof searches = [];
    for (const { keys, factors } of searches) {
      const factor = factors.find((each) => attempt(keys, each));
      if (factor) going.push({ keys, factors: [factor] });
    }
    searches = going;
  }
  return { platform: best, cost: bestCost };
}
