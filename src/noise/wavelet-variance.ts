import { mean } from 'd3-array';

/** Widths in samples: 2, 4, 8 and so on, up to a quarter of the recording. */
export const dyadicWidths = (samples: number): number[] =>
  Array.from({ length: Math.floor(Math.log2(samples)) - 2 }, (_, level) => 2 ** (level + 1));

/**
 * The Haar wavelet variance at each width, from all overlapping positions. Twice this is the overlapping Allan
 * variance (thesis, equation 1.3.11) for an averaging time of half the width.
 */
export function waveletVariance(values: Float64Array, widths: readonly number[]): number[] {
  // Without the mean, running sums stay small and their differences exact.
  const centre = mean(values) ?? 0;
  const running = new Float64Array(values.length + 1);
  for (let row = 0; row < values.length; row++) running[row + 1] = running[row] + (values[row] - centre);
  return widths.map((width) => {
    const half = width / 2;
    const positions = values.length - width + 1;
    let squares = 0;
    for (let start = 0; start < positions; start++)
      squares += (running[start + width] - 2 * running[start + half] + running[start]) ** 2;
    return squares / (positions * width * width);
  });
}
