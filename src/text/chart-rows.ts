import { greatest, least, median, pairs, range } from 'd3-array';

// Which rows of a series a chart draws, in the report and in the terminal alike.

/** A step of so many usual ones is a time without data. */
const GAP_STEPS = 5;

interface Series {
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
}

/** The runs of rows between which no line may be drawn: values are missing there or, on a time axis, rows are. */
function unbroken({ x, y }: Series, isSampled: boolean): number[][] {
  const rows = range(y.length).filter((row) => !Number.isNaN(x[row] + y[row]));
  const usualStep = median(pairs(rows, (a, b) => x[b] - x[a]).filter((step) => step > 0));
  const longestStep = isSampled && usualStep ? GAP_STEPS * usualStep : Infinity;
  const runs: number[][] = [];
  rows.forEach((row, i) => {
    if (rows[i - 1] === row - 1 && !(x[row] - x[row - 1] > longestStep)) runs[runs.length - 1].push(row);
    else runs.push([row]);
  });
  return runs;
}

/** The unbroken runs of a series. Each is thinned to the extremes in about `buckets` buckets overall, which keeps the peaks. */
export function drawnRows(series: Series, buckets: number, xAxis: 'time' | 'place' | 'other'): number[][] {
  const size = Math.ceil(series.y.length / buckets);
  const columns = xAxis === 'place' ? [series.x, series.y] : [series.y];
  return unbroken(series, xAxis === 'time').map((rows) => {
    if (size <= 2) return rows;
    const extremes = range(0, rows.length, size).flatMap((first) => {
      const bucket = rows.slice(first, first + size);
      return columns.flatMap((values) =>
        [least, greatest].map((pick) => pick(bucket, (row: number) => values[row]) as number),
      );
    });
    return [...new Set([rows[0], ...extremes, rows[rows.length - 1]])].sort((a, b) => a - b);
  });
}
