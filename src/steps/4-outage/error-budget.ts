import { mean } from 'd3-array';
import type { Span } from '../../flight/flight.js';
import { interpolated3, rowsIn } from '../../flight/series.js';
import { minus, scaled, triple, ZERO3, type Vec3 } from '../../math/vector.js';
import type { Solution } from '../../navigation/solution.js';
import { VdmFilter } from '../../navigation/vdm-filter.js';
import type { ErrorBudget, WindHistory } from '../results.js';
import { errorNedM, type FlightReplay } from './replay.js';

/** About one circuit: a model's errors turn with the aircraft and average out, where the wind does not. */
const AVERAGING_S = 40;
const TOLD_WIND_SIGMA_MPS = 0.1;

function meanWind(wind: WindHistory, spanS: Span): Vec3 {
  const [first, end] = rowsIn(wind, spanS);
  // Where the model was suspended throughout, the wind is known only from before and after.
  const between = wind.timeS.length > 0 ? interpolated3(wind.timeS, wind.windNedMps, spanS[1]) : ZERO3;
  return triple((axis) => mean(wind.windNedMps[axis].subarray(first, end)) ?? between[axis]);
}

const horizontal = ([north, east]: Vec3): number => Math.hypot(north, east);

/** The outage again, told the mean wind that GNSS revealed afterwards. */
function withHindsight(replay: FlightReplay, wind: WindHistory, outageS: Span): Solution | undefined {
  const epochsPerSecond = replay.epochsIn(1);
  const solutions = replay.run('vdm', outageS, ({ active }, index) => {
    const { timeS } = replay.epochs[index];
    if (!(active instanceof VdmFilter) || timeS < outageS[0] || index % epochsPerSecond !== 0) return;
    active.tellWind(meanWind(wind, [timeS - AVERAGING_S / 2, timeS + AVERAGING_S / 2]), TOLD_WIND_SIGMA_MPS);
  });
  return solutions.at(-1);
}

/** What error is left with hindsight is not the wind's. */
export function errorBudget(
  replay: FlightReplay,
  wind: WindHistory,
  outageS: Span,
  totalM: number,
): ErrorBudget {
  const [startS, endS] = outageS;
  const windBeforeNedMps = meanWind(wind, [startS - AVERAGING_S, startS]);
  const windAfterNedMps = meanWind(wind, [endS - AVERAGING_S, endS]);
  const carriedM = scaled(minus(meanWind(wind, outageS), windBeforeNedMps), endS - startS);
  const last = withHindsight(replay, wind, outageS);
  const remainderM = last ? Math.min(totalM, horizontal(errorNedM(replay.reference.track, last))) : totalM;
  return {
    windBeforeNedMps,
    windAfterNedMps,
    windDriftM: horizontal(carriedM),
    totalM,
    windM: totalM - remainderM,
    remainderM,
  };
}
