import { range } from 'd3-array';
import { solvePositive, times } from '../math/symmetric.js';
import { clamp } from '../math/vector.js';
import type { ScoreAndInformation } from './fisher.js';

/** The maximum of a quadratic within a box, by an active set. A range of no width fixes that step. */
export function boundedNewton(
  { score, information }: ScoreAndInformation,
  ranges: readonly (readonly [number, number])[],
): number[] {
  const step = ranges.map(([low, high]) => clamp(0, low, high));
  const held = ranges.map(([low, high]) => low === high);
  for (let round = 0; round < 4 * step.length; round++) {
    const slopes = times(information, step).map((value, i) => score[i] - value);
    const loose = range(step.length).filter((i) => !held[i]);
    const moves = solvePositive(
      information.selection(loose, loose),
      loose.map((i) => slopes[i]),
    );
    const shares = loose.map((i, k) =>
      moves[k] === 0 ? Infinity : (ranges[i][moves[k] < 0 ? 0 : 1] - step[i]) / moves[k],
    );
    const share = Math.min(1, ...shares);
    loose.forEach((i, k) => (step[i] = clamp(step[i] + share * moves[k], ...ranges[i])));
    if (share < 1) {
      const k = shares.indexOf(share);
      [held[loose[k]], step[loose[k]]] = [true, ranges[loose[k]][moves[k] < 0 ? 0 : 1]];
      continue;
    }
    const after = times(information, step).map((value, i) => score[i] - value);
    const pointsInwards = (i: number): boolean =>
      after[i] ** 2 > 1e-3 * information.get(i, i) &&
      (after[i] > 0 ? step[i] < ranges[i][1] : step[i] > ranges[i][0]);
    const released = held.findIndex((isHeld, i) => isHeld && pointsInwards(i));
    if (released < 0) break;
    held[released] = false;
  }
  return step;
}
