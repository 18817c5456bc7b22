import { range, ticks, tickStep } from 'd3-array';
import { clamp } from '../../math/vector.js';
import { decimal } from '../../text/wording.js';

export type Extent = readonly [low: number, high: number];

export interface Scale {
  /** Zero at the low end of the axis, one at the high end. */
  readonly share: (value: number) => number;
  readonly ticks: readonly { readonly share: number; readonly label: string }[];
}

/** Of the finite values, and never empty. */
export function extentOf(columns: readonly ArrayLike<number>[]): Extent {
  let [low, high] = [Infinity, -Infinity];
  for (const column of columns)
    for (let row = 0; row < column.length; row++)
      if (Number.isFinite(column[row]))
        [low, high] = [Math.min(low, column[row]), Math.max(high, column[row])];
  if (low > high) return [0, 1];
  const margin = high - low > 1e-9 * Math.max(1, Math.abs(high)) ? 0 : Math.max(Math.abs(high) / 10, 0.01);
  return [low - margin, high + margin];
}

/** With round ticks: two at least, and no more than `most` where that can be. */
export function linearScale([low, high]: Extent, most: number): Scale {
  let count = Math.max(1, most);
  while (count > 1 && ticks(low, high, count).length > most) count--;
  while (count < 10 && ticks(low, high, count).length < 2) count++;
  const places = Math.max(0, -Math.floor(Math.log10(tickStep(low, high, count)) + 1e-9));
  const share = (value: number): number => (value - low) / (high - low);
  return {
    share,
    ticks: ticks(low, high, count).map((value) => ({
      share: share(value),
      label: decimal(value, Math.min(places, 12)),
    })),
  };
}

/** Over less than three decades; smaller values lie on the floor. */
export function logScale([low, high]: Extent, most: number): Scale {
  const highest = Math.log10(Math.max(high, 1e-6));
  const lastTick = Math.floor(highest);
  const bottom = clamp(Math.floor(Math.log10(Math.max(low, 1e-9))), lastTick - 2, lastTick - 1);
  const share = (value: number): number => Math.max(0, (Math.log10(value) - bottom) / (highest - bottom));
  const powers = range(bottom, lastTick + 1);
  const multiples = most >= 2 * powers.length ? [1, 3] : [1];
  return {
    share,
    ticks: powers
      .flatMap((power) => multiples.map((multiple) => [multiple * 10 ** power, Math.max(0, -power)]))
      .map(([value, places]) => ({ share: share(value), label: decimal(value, places) }))
      .filter((tick) => tick.share <= 1 + 1e-9),
  };
}
