import { range, sum } from 'd3-array';
import type { ImuStream, Span, Stream } from '../flight/flight.js';
import { meanAround, periodS, rowsIn } from '../flight/series.js';
import { triple, type Vec3 } from '../math/vector.js';

/** The rows of a stream that lie in these spans. */
export const rowsWithin = (stream: Stream, spans: readonly Span[]): number[] =>
  spans.flatMap((span) => range(...rowsIn(stream, span)));

/** Times without samples, for longer than five periods and than `leastS`. A late start and an early end count. */
export function gapsIn(stream: Stream, spans: readonly Span[], leastS = 0.1): Span[] {
  const usualS = periodS(stream);
  const limitS = Math.max(leastS, Number.isFinite(usualS) ? 5 * usualS : 0);
  const gapsS: Span[] = [];
  for (const span of spans) {
    const [first, end] = rowsIn(stream, span);
    let previousS = span[0];
    for (let row = first; row <= end; row++) {
      const atS = row < end ? stream.timeS[row] : span[1];
      if (atS - previousS > limitS) gapsS.push([previousS, atS]);
      previousS = atS;
    }
  }
  return gapsS;
}

/** Above what light turbulence causes, for roll, pitch and yaw. */
const BRISK_RATE_RADPS: Vec3 = [0.2, 0.1, 0.08];
const EXCITATION_STEP_S = 0.25;

/** For each of the IMU's axes, the time spent in brisk manoeuvres: vibration and steady turns do not count. */
export function excitedS({ timeS, angularRateRadps }: ImuStream, spans: readonly Span[]): Vec3 {
  const timesS = spans.flatMap(([startS, endS]) => range(startS, endS, EXCITATION_STEP_S));
  return triple((axis) => {
    const rate = { timeS, values: angularRateRadps[axis] };
    const isBrisk = (atS: number): boolean =>
      Math.abs(meanAround(rate, atS, EXCITATION_STEP_S / 2) - meanAround(rate, atS, 1)) >
      BRISK_RATE_RADPS[axis];
    return timesS.filter(isBrisk).length * EXCITATION_STEP_S;
  });
}

/** The smallest ranges that sensors have: ±2 g, and ±125°/s. */
const [LEAST_RANGE_MPS2, LEAST_RANGE_RADPS] = [19, 2.1];

/** Samples that sit on a flat top, which a sensor shows only at the end of its range. */
export function saturatedSamples(imu: ImuStream, spans: readonly Span[]): number {
  const flatTop = (values: Float64Array, leastRange: number, sign: number): number => {
    let [top, count] = [leastRange, 0];
    for (const span of spans) {
      const [first, end] = rowsIn(imu, span);
      for (let row = first; row < end; row++) {
        const size = sign * values[row];
        if (size > top) [top, count] = [size, 1];
        else if (size === top) count++;
      }
    }
    return count >= 5 ? count : 0;
  };
  // Calibration offsets make the two ends of a range differ.
  return sum(
    [1, -1],
    (sign) =>
      sum(imu.specificForceMps2, (values) => flatTop(values, LEAST_RANGE_MPS2, sign)) +
      sum(imu.angularRateRadps, (values) => flatTop(values, LEAST_RANGE_RADPS, sign)),
  );
}
