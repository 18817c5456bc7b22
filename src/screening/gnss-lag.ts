import { cumsum, mean, range } from 'd3-array';
import { STANDARD_GRAVITY_MPS2 } from '../earth/wgs84.js';
import type { Correlation } from '../fit/correlation.js';
import { rowOf } from '../flight/series.js';
import { minus, norm, scaled } from '../math/vector.js';
import type { GroundMotion } from './ground-motion.js';
import type { ImuSignals } from './imu-readings.js';
import { clearlyBetter, logVarianceRatio, widePeakOf } from './lag.js';
import { CELL_S } from './signals.js';
import { LARGEST_LOAD_MPS2 } from './thresholds.js';

/**
 * Correlates the load from one fix to the next with the accelerometer's over exactly that time: interpolating the
 * fixes instead would alias manoeuvres that keep time with them.
 */
function loadMatch({ cellsS, forceMps2 }: ImuSignals, { timeS, velocityNedMps }: GroundMotion): Correlation {
  const intervals = range(1, timeS.length)
    .map((row) => {
      const durationS = timeS[row] - timeS[row - 1];
      const acceleration = scaled(
        minus(rowOf(velocityNedMps, row), rowOf(velocityNedMps, row - 1)),
        1 / durationS,
      );
      const [from, to] = [timeS[row - 1], timeS[row]].map((atS) =>
        Math.round((atS - cellsS[0]) / CELL_S - 0.5),
      );
      return { from, to, durationS, loadMps2: norm(minus(acceleration, [0, 0, STANDARD_GRAVITY_MPS2])) };
    })
    .filter(({ durationS, loadMps2 }) => durationS < 3 && loadMps2 < LARGEST_LOAD_MPS2);
  const [x, y, z] = forceMps2.map((signal) => cumsum(signal));
  const gaps = cumsum(forceMps2[0], (value: number) => Number(Number.isNaN(value)));
  const usualMps2 = mean(intervals, ({ loadMps2 }) => loadMps2) ?? 0;
  const power = intervals.reduce((sum, { loadMps2 }) => sum + (loadMps2 - usualMps2) ** 2, 0);
  return (lagCells) => {
    let [count, felts, squares, loads, products] = [0, 0, 0, 0, 0];
    for (const { from, to, loadMps2 } of intervals) {
      const [first, last] = [from - lagCells, to - lagCells];
      if (first < 0 || last >= x.length || gaps[last] !== gaps[first]) continue;
      const felt = norm([x[last] - x[first], y[last] - y[first], z[last] - z[first]]) / (last - first);
      count++;
      felts += felt;
      squares += felt * felt;
      loads += loadMps2 - usualMps2;
      products += felt * (loadMps2 - usualMps2);
    }
    return (products - (felts * loads) / count) / Math.sqrt((squares - felts ** 2 / count) * power) || 0;
  };
}

/** How much later than the IMU a receiver stamps the same motion; near `expectedS` unless the flight shows otherwise. */
export function gnssLag(
  imu: ImuSignals,
  ground: GroundMotion,
  expectedS: number,
): { readonly lagS: number; readonly certain: boolean } {
  const match = loadMatch(imu, ground);
  const cells = imu.cellsS.length;
  const peak = widePeakOf(match, cells, 2);
  const gain = (value: number): number => logVarianceRatio(Math.max(0, value));
  // Differenced positions are fewer, and share their errors from one to the next.
  const worthCells = ground.fromPositions ? cells / 4 : cells;
  const certain = clearlyBetter(gain(peak.score), gain(match(Math.round(expectedS / CELL_S))), worthCells);
  return { lagS: certain || Math.abs(peak.lagS - expectedS) < 0.3 ? peak.lagS : expectedS, certain };
}
