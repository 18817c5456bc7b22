import { nice, range, ticks, tickStep } from 'd3-array';
import { clamp } from '../../math/vector.js';
import { decimal } from '../../text/wording.js';

export type Extent = readonly [low: number, high: number];

export interface Axis {
  /** In pixels. A value beyond either end lies on that end. */
  readonly place: (value: number) => number;
  readonly ticks: readonly { readonly at: number; readonly label: string }[];
}

/** Of the finite values above `floor`, and never empty. */
export function extentOf(columns: readonly ArrayLike<number>[], floor = -Infinity): Extent {
  const values = columns.flatMap((column) => Array.from(column)).filter((x) => x > floor && x < Infinity);
  if (values.length === 0) return [1, 2];
  const [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  const margin = high - low > 1e-9 * Math.abs(high) ? 0 : Math.abs(high) / 10 || 1;
  return [low - margin, high + margin];
}

const placer =
  ([low, high]: Extent, [from, to]: Extent) =>
  (value: number): number =>
    Math.round(10 * (from + (to - from) * clamp((value - low) / (high - low), 0, 1))) / 10;

export const rounded = ([low, high]: Extent, count: number): Extent => nice(low, high, count);

export function linearAxis(extent: Extent, pixels: Extent, count: number): Axis {
  const place = placer(extent, pixels);
  const places = clamp(-Math.floor(Math.log10(tickStep(...extent, count)) + 1e-9), 0, 12);
  return {
    place,
    ticks: ticks(...extent, count).map((value) => ({ at: place(value), label: decimal(value, places) })),
  };
}

const decadeLabel = (power: number): string =>
  Math.abs(power) > 4 ? `1e${power}` : decimal(10 ** power, Math.max(0, -power));

/** Over whole decades. */
export function logAxis([low, high]: Extent, pixels: Extent, count: number): Axis {
  const top = Math.ceil(Math.log10(high));
  const bottom = Math.min(top - 1, Math.floor(Math.log10(low)));
  const place = placer([bottom, top], pixels);
  const stride = Math.ceil((top - bottom) / (count + 1));
  return {
    place: (value) => place(Math.log10(Math.max(0, value))),
    ticks: range(stride * Math.ceil(bottom / stride), top + 1, stride).map((power) => ({
      at: place(power),
      label: decadeLabel(power),
    })),
  };
}
