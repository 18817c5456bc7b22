import { max, median, range } from 'd3-array';
import type { Span } from '../../flight/flight.js';
import { norm } from '../../math/vector.js';
import type { EpochNavigator } from '../../navigation/epoch-navigator.js';
import type { Solution } from '../../navigation/common/solution.js';
import type { SweepFigures, SweepRow } from '../results.js';
import { isFairOutage } from './outage-span.js';
import { errorNedM, type FlightReplay } from './replay.js';
import { WARM_UP_S } from './thresholds.js';

const DURATIONS_S = [60, 120, 180];
const LEAST_SPACING_S = 15;
const MOST_STARTS = 16;
const CHECK_PERIOD_S = 1;
/** More than the time between solutions, so that the last check falls inside the outage. */
const CHECK_LEAD_S = 0.15;

export interface Coasted {
  readonly durationS: number;
  readonly largestErrorM: number;
  readonly errorOverSigma: number;
}

/** Outages started all along a flight: at each start the navigator goes on without GNSS, and is then put back. */
export class Sweep {
  private readonly startsS: number[];
  readonly results: Coasted[] = [];

  constructor(private readonly replay: FlightReplay) {
    const { windowS, lastS: endS } = replay.room;
    const [firstS, lastS] = [windowS[0] + WARM_UP_S, endS - DURATIONS_S[0]];
    this.startsS = range(firstS, lastS, Math.max(LEAST_SPACING_S, (lastS - firstS) / MOST_STARTS));
  }

  /** To be called after each epoch of a run with GNSS. */
  visit(navigator: EpochNavigator, index: number): void {
    const { epochs, room } = this.replay;
    const startS = epochs[index].timeS;
    if (!(startS >= this.startsS[0])) return;
    this.startsS.shift();
    const outages = DURATIONS_S.map((durationS): Span => [startS, startS + durationS]).filter((outageS) =>
      isFairOutage(room, outageS),
    );
    const endS = max(outages, ([, untilS]) => untilS) ?? startS;
    const dueS = (count: number): number => startS + CHECK_PERIOD_S * (count + 1) - CHECK_LEAD_S;
    const solutions = this.replay.coast(navigator, index, endS, dueS);
    for (const outageS of outages) this.score(solutions, outageS);
  }

  private score(all: readonly Solution[], [startS, endS]: Span): void {
    const solutions = all.filter(({ timeS }) => timeS <= endS);
    const last = solutions.at(-1);
    if (!last) return;
    this.results.push({
      durationS: Math.round(endS - startS),
      largestErrorM: this.replay.largestErrorM(solutions),
      errorOverSigma: norm(errorNedM(this.replay.reference.track, last)) / norm(last.positionSigmaNedM),
    });
  }
}

const figuresOf = (results: readonly Coasted[]): SweepFigures => ({
  medianM: median(results, ({ largestErrorM }) => largestErrorM) ?? 0,
  worstM: max(results, ({ largestErrorM }) => largestErrorM) ?? 0,
  errorOverSigma: median(results, ({ errorOverSigma }) => errorOverSigma) ?? 0,
});

/** From the results of the VDM filter, the dead reckoning and the INS, in that order. */
export function sweepRows(byFilter: readonly (readonly Coasted[])[]): SweepRow[] {
  return DURATIONS_S.flatMap((durationS) => {
    const lasting = byFilter.map((results) => results.filter((result) => result.durationS === durationS));
    if (lasting.some(({ length }) => length === 0)) return [];
    const [vdm, deadReckoning, ins] = lasting.map(figuresOf);
    return [{ durationS, outages: lasting[0].length, vdm, ins, deadReckoning }];
  });
}
