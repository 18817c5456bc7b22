import { nice } from 'd3-array';
import { clamp } from '../../math/vector.js';
import { linearScale, logScale, type Extent, type Scale } from '../../text/chart-scale.js';

export interface Axis {
  /** In pixels. A value beyond either end lies on that end. */
  readonly place: (value: number) => number;
  readonly ticks: readonly { readonly at: number; readonly label: string }[];
}

function axisOf({ share, ticks }: Scale, [from, to]: Extent): Axis {
  const pixel = (part: number): number => Math.round(10 * (from + (to - from) * clamp(part, 0, 1))) / 10;
  return {
    place: (value) => pixel(share(value)),
    ticks: ticks.map((tick) => ({ at: pixel(tick.share), label: tick.label })),
  };
}

export const rounded = ([low, high]: Extent, count: number): Extent => nice(low, high, count);

export const linearAxis = (extent: Extent, pixels: Extent, count: number): Axis =>
  axisOf(linearScale(extent, count + 2), pixels);

/** Over whole decades. */
export function logAxis([low, high]: Extent, pixels: Extent, count: number): Axis {
  const top = Math.ceil(Math.log10(high));
  return axisOf(logScale([Math.min(top - 1, Math.floor(Math.log10(low))), top], count), pixels);
}
