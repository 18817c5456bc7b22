import { range, ticks, tickStep } from 'd3-array';
import { decimal } from './wording.js';

export type Extent = readonly [low: number, high: number];

export interface Scale {
  /** Zero at the low end of the axis, one at the high end. */
  readonly share: (value: number) => number;
  readonly ticks: readonly { readonly share: number; readonly label: string }[];
}

/** Of the finite values above `floor`, and never empty. */
export function extentOf(columns: readonly ArrayLike<number>[], floor = -Infinity): Extent {
  let [low, high] = [Infinity, -Infinity];
  for (const column of columns)
    for (let row = 0; row < column.length; row++)
      if (column[row] > floor && column[row] < Infinity)
        [low, high] = [Math.min(low, column[row]), Math.max(high, column[row])];
  if (low > high) return floor < 0 ? [0, 1] : [1, 2];
  const margin =
    high - low > 1e-9 * Math.max(1, Math.abs(high)) ? 0 : Math.max(Math.abs(high) / 10, floor < 0 ? 0.01 : 0);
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

const powerLabel = (multiple: number, power: number): string =>
  Math.abs(power) > 4 ? `${multiple}e${power}` : decimal(multiple * 10 ** power, Math.max(0, -power));

/** Between two powers of ten, the lower of which is whole. Smaller values lie on the floor. */
export function logScale([bottom, top]: Extent, most: number): Scale {
  const share = (value: number): number =>
    Math.max(0, (Math.log10(Math.max(0, value)) - bottom) / (top - bottom));
  const stride = Math.ceil((Math.floor(top) - bottom) / (most + 1));
  const powers = range(stride * Math.ceil(bottom / stride), Math.floor(top) + 1, stride);
  const multiples = most >= 2 * powers.length ? [1, 3] : [1];
  const tickAt = (multiple: number, power: number): Scale['ticks'][number] => ({
    share: share(multiple * 10 ** power),
    label: powerLabel(multiple, power),
  });
  const all = powers.flatMap((power) => multiples.map((multiple) => tickAt(multiple, power)));
  return { share, ticks: all.filter((tick) => tick.share <= 1 + 1e-9) };
}

/** Both extents widened to one scale, with a margin, for an area of this size. */
export function mapExtents(extents: readonly Extent[], sizes: readonly number[], margin: number): Extent[] {
  const perDot = margin * Math.max(...extents.map(([low, high], i) => (high - low) / sizes[i]));
  return extents.map(([low, high], i) => [
    (low + high - perDot * sizes[i]) / 2,
    (low + high + perDot * sizes[i]) / 2,
  ]);
}
