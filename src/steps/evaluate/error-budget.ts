import { mean } from 'd3-array';
import type { Span } from '../../flight/flight.js';
import { rowsIn } from '../../flight/series.js';
import { minus, scaled, triple, ZERO3, type Vec3 } from '../../math/vector.js';
import type { FilterSnapshot } from '../../navigation/navigation-filter.js';
import type { VdmFilter } from '../../navigation/vdm-filter.js';
import type { ErrorBudget, WindHistory } from '../results.js';
import { errorNedM, type Trial } from './trial.js';

/** About one circuit: a model's errors turn with the aircraft and average out, where the wind does not. */
const AVERAGING_S = 40;
const TOLD_WIND_SIGMA_MPS = 0.1;

/** The VDM filter as it was when the outage began. */
export interface Departure {
  readonly filter: VdmFilter;
  readonly snapshot: FilterSnapshot;
  readonly index: number;
}

function meanWind(wind: WindHistory, spanS: Span): Vec3 {
  const [first, end] = rowsIn(wind, spanS);
  return triple((axis) => mean(wind.windNedMps[axis].subarray(first, end)) ?? 0);
}

const horizontal = ([north, east]: Vec3): number => Math.hypot(north, east);

/** Flies the outage again with the mean wind that GNSS revealed afterwards. What error is left is not the wind's. */
export function errorBudget(
  trial: Trial,
  departure: Departure | undefined,
  wind: WindHistory,
  outageS: Span,
  totalM: number,
): ErrorBudget {
  const [startS, endS] = outageS;
  const windBeforeNedMps = meanWind(wind, [startS - AVERAGING_S, startS]);
  const windAfterNedMps = meanWind(wind, [endS - AVERAGING_S, endS]);
  const carriedM = departure
    ? scaled(minus(meanWind(wind, outageS), windBeforeNedMps), endS - startS)
    : ZERO3;
  let remainderM = totalM;
  if (departure) {
    const { filter, snapshot } = departure;
    const epochsPerSecond = trial.epochsIn(1);
    filter.restore(snapshot);
    for (let index = departure.index + 1; trial.epochs[index]?.timeS <= endS; index++) {
      const { timeS } = trial.epochs[index];
      filter.step(trial.epochs[index], -Infinity);
      if (index % epochsPerSecond !== 0) continue;
      filter.tellWind(
        meanWind(wind, [timeS - AVERAGING_S / 2, timeS + AVERAGING_S / 2]),
        TOLD_WIND_SIGMA_MPS,
      );
    }
    remainderM = Math.min(totalM, horizontal(errorNedM(trial.reference.track, filter.solution())));
  }
  return {
    windBeforeNedMps,
    windAfterNedMps,
    windDriftM: horizontal(carriedM),
    totalM,
    windM: totalM - remainderM,
    remainderM,
  };
}
