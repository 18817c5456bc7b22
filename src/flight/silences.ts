import type { Log, Span } from './flight.js';
import { rowsIn } from './series.js';
import { SILENCE_S } from './thresholds.js';

/** The times in which neither IMU nor receiver is logged, as between two armings. Nothing carries over them. */
export function silencesOf({ imu, gnss }: Log): Span[] {
  const silences: Span[] = [];
  const timeS = imu?.timeS ?? [];
  for (let row = 1; row < timeS.length; row++) {
    if (timeS[row] - timeS[row - 1] < SILENCE_S) continue;
    const [first, end] = gnss ? rowsIn(gnss, [timeS[row - 1] + 1, timeS[row] - 1]) : [0, 0];
    if (end <= first) silences.push([timeS[row - 1], timeS[row]]);
  }
  return silences;
}
