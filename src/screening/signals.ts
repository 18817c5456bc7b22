import { bisectRight, greatest } from 'd3-array';
import type { Series, Span } from '../flight/flight.js';
import { periodS, rowsIn } from '../flight/series.js';

// A signal has one value for each cell of a flight's window. NaN marks a cell without data.

export const CELL_S = 0.1;

export const cellTimesS = ([startS, endS]: Span): Float64Array =>
  Float64Array.from(
    { length: Math.floor((endS - startS) / CELL_S) },
    (_, cell) => startS + (cell + 0.5) * CELL_S,
  );

/** The rows of a series that lie in the window. */
export function within(series: Series, windowS: Span): Series {
  const [first, end] = rowsIn(series, windowS);
  return { timeS: series.timeS.subarray(first, end), values: series.values.subarray(first, end) };
}

/** Means of a measured series over the cells, taking it as linear between rows. */
export function measuredSignal(series: Series, cellsS: Float64Array): Float64Array {
  const { timeS, values } = series;
  const gapS = Math.max(0.5, 2.5 * periodS(series));
  let row = 0;
  return cellsS.map((centreS) => {
    const [fromS, toS] = [centreS - CELL_S / 2, centreS + CELL_S / 2];
    if (!(timeS[0] <= fromS && toS <= timeS[timeS.length - 1])) return NaN;
    while (timeS[row + 1] <= fromS) row++;
    let area = 0;
    for (let i = row; timeS[i] < toS; i++) {
      const stepS = timeS[i + 1] - timeS[i];
      if (stepS > gapS) return NaN;
      const [leftS, rightS] = [Math.max(fromS, timeS[i]), Math.min(toS, timeS[i + 1])];
      const share = ((leftS + rightS) / 2 - timeS[i]) / stepS;
      area += (rightS - leftS) * (values[i] + share * (values[i + 1] - values[i]));
    }
    return area / CELL_S;
  });
}

/** The same for a series whose values hold until the next row. */
export function heldSignal({ timeS, values }: Series, cellsS: Float64Array): Float64Array {
  let row = Math.max(0, bisectRight(timeS, cellsS[0] - CELL_S / 2) - 1);
  return cellsS.map((centreS) => {
    const [fromS, toS] = [centreS - CELL_S / 2, centreS + CELL_S / 2];
    if (!(timeS[0] <= fromS)) return NaN;
    while (timeS[row + 1] <= fromS) row++;
    let area = 0;
    for (let i = row; timeS[i] < toS; i++)
      area += (Math.min(toS, timeS[i + 1] ?? toS) - Math.max(fromS, timeS[i])) * values[i];
    return area / CELL_S;
  });
}

export const withGapsOf = (other: Float64Array, signal: Float64Array): Float64Array =>
  signal.map((value, cell) => (Number.isNaN(other[cell]) ? NaN : value));

/** A centred moving mean of the cells that have data. */
export function smoothed(signal: Float64Array, widthS: number): Float64Array {
  const reach = Math.round(widthS / CELL_S / 2);
  const [sums, counts] = [new Float64Array(signal.length + 1), new Float64Array(signal.length + 1)];
  signal.forEach((value, cell) => {
    sums[cell + 1] = sums[cell] + (value || 0);
    counts[cell + 1] = counts[cell] + (Number.isNaN(value) ? 0 : 1);
  });
  return signal.map((value, cell) => {
    const [first, end] = [Math.max(0, cell - reach), Math.min(signal.length, cell + reach + 1)];
    return Number.isNaN(value) ? NaN : (sums[end] - sums[first]) / (counts[end] - counts[first]);
  });
}

export function highPassed(signal: Float64Array, widthS: number): Float64Array {
  const slow = smoothed(signal, widthS);
  return signal.map((value, cell) => value - slow[cell]);
}

/** A central difference over twice `reach` cells. */
export const rateOf = (signal: Float64Array, reach = 1): Float64Array =>
  signal.map((_, cell) => (signal[cell + reach] - signal[cell - reach]) / (2 * reach * CELL_S));

export const lengthOf = ([x, y, z]: readonly Float64Array[]): Float64Array =>
  x.map((_, cell) => Math.sqrt(x[cell] ** 2 + y[cell] ** 2 + z[cell] ** 2));

/** The spans of at least `leastS` over which a series repeats one value exactly. */
export function constantSpans({ timeS, values }: Series, leastS: number): Span[] {
  const spans: Span[] = [];
  for (let first = 0, row = 1; row <= values.length; row++) {
    if (values[row] === values[first]) continue;
    // Two equal rows across a gap are chance.
    if (timeS[row - 1] - timeS[first] >= leastS && row - first > 5)
      spans.push([timeS[first], timeS[row - 1]]);
    first = row;
  }
  return spans;
}

export const longest = (spans: readonly Span[]): Span | undefined =>
  greatest(spans, ([fromS, toS]) => toS - fromS);

export const describeSpan = ([fromS, toS]: Span): string => `from ${fromS.toFixed(0)} to ${toS.toFixed(0)} s`;
