import { bisectRight, extent, median, range } from 'd3-array';
import { linearFit } from '../../fit/least-squares.js';
import type { Series } from '../../flight/flight.js';
import { interpolated, periodS, picked } from '../../flight/series.js';
import { inner } from '../../math/symmetric.js';
import { clamp } from '../../math/vector.js';

export const TARGET_PERIOD_S = 0.02;
/** Nothing is known of a command across a longer gap. */
const LONGEST_GAP_S = 1.1;
const MOST_FITTED_SAMPLES = 5000;

/** Fills in samples of a command that changed faster than it was logged; held, they would lag and jump. */
export function resampled(series: Series): Series {
  const { timeS, values } = series;
  if (periodS(series) < 1.5 * TARGET_PERIOD_S) return series;
  const partsAfter = (row: number): number => {
    const gapS = timeS[row + 1] - timeS[row];
    return gapS < LONGEST_GAP_S ? Math.max(1, Math.round(gapS / TARGET_PERIOD_S)) : 1;
  };
  const length = timeS.reduce((count, _, row) => count + partsAfter(row), 0);
  const dense = { timeS: new Float64Array(length), values: new Float64Array(length) };
  for (let [row, at] = [0, 0]; row < timeS.length; row++) {
    const parts = partsAfter(row);
    for (let part = 0; part < parts; part++, at++) {
      dense.timeS[at] = part === 0 ? timeS[row] : timeS[row] + ((timeS[row + 1] - timeS[row]) * part) / parts;
      dense.values[at] =
        part === 0 ? values[row] : values[row] + ((values[row + 1] - values[row]) * part) / parts;
    }
  }
  return dense;
}

/**
 * An output at the rate of the demands from which it was mixed, or undefined if they are no faster or do not
 * explain it. What the mixing leaves over, such as trim and flaps, is interpolated, so every logged sample is met.
 */
export function rebuilt(output: Series, demands: readonly Series[]): Series | undefined {
  const fast = demands.filter((demand) => periodS(demand) < 0.6 * periodS(output));
  if (fast.length === 0 || periodS(output) < 1.5 * TARGET_PERIOD_S) return undefined;
  const demandsAt = (atS: number): number[] =>
    fast.map(({ timeS, values }) => interpolated(timeS, values, atS));
  // Only samples in motion tell the mixing: disarmed or saturated outputs stand still whatever the demand.
  const moving = range(1, output.timeS.length).filter((row) => output.values[row] !== output.values[row - 1]);
  if (moving.length < 50) return undefined;
  const rows = moving.filter((_, at) => at % Math.ceil(moving.length / MOST_FITTED_SAMPLES) === 0);
  const { slopes, constant } = linearFit(
    rows.map((row) => demandsAt(output.timeS[row])),
    rows.map((row) => output.values[row]),
    1e-6,
  );
  const mixed = (atS: number): number => constant + inner(slopes, demandsAt(atS));
  const leftOver = output.values.map((value, row) => value - mixed(output.timeS[row]));
  const typicalStep = (values: Float64Array): number =>
    median(rows, (row) => Math.abs(values[row] - values[row - 1]))!;
  if (typicalStep(leftOver) > 0.5 * typicalStep(output.values)) return undefined;

  const inside = Uint32Array.from(fast[0].timeS.keys()).filter((row) => {
    const after = bisectRight(output.timeS, fast[0].timeS[row]);
    return after > 0 && (output.timeS[after] ?? fast[0].timeS[row]) - output.timeS[after - 1] < LONGEST_GAP_S;
  });
  if (inside.length < output.timeS.length) return undefined;
  const timeS = picked(fast[0].timeS, inside);
  const [low, high] = extent(output.values) as [number, number];
  const margin = 0.05 * (high - low);
  const values = timeS.map((atS) =>
    clamp(mixed(atS) + interpolated(output.timeS, leftOver, atS), low - margin, high + margin),
  );
  return { timeS, values };
}
