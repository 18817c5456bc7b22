import { max, median, range } from 'd3-array';
import { norm } from '../../math/vector.js';
import type { NavigationFilter } from '../../navigation/navigation-filter.js';
import type { SweepFigures, SweepRow } from '../results.js';
import { aside, errorNedM, type Trial } from './trial.js';

const DURATIONS_S = [60, 120, 180];
/** Both filters need this long with GNSS to find the IMU's errors and the wind. */
export const WARM_UP_S = 40;
const LEAST_SPACING_S = 15;
const MOST_STARTS = 16;
const CHECK_PERIOD_S = 1;

interface Coasted {
  readonly durationS: number;
  readonly largestErrorM: number;
  readonly errorOverSigma: number;
}

/** Outages started all along a flight: at each start the filter coasts on, and is then put back. */
export class Sweep {
  private readonly startsS: number[];
  private readonly results: Coasted[] = [];

  constructor(private readonly trial: Trial) {
    const [startS, endS] = trial.reference.windowS;
    const [firstS, lastS] = [startS + WARM_UP_S, endS - DURATIONS_S[0]];
    this.startsS = range(firstS, lastS, Math.max(LEAST_SPACING_S, (lastS - firstS) / MOST_STARTS));
  }

  /** To be called after each epoch of a run with GNSS. */
  visit(filter: NavigationFilter, index: number): void {
    if (!(this.trial.epochs[index].timeS >= this.startsS[0])) return;
    this.startsS.shift();
    aside(filter, () => this.coast(filter, index));
  }

  private coast(filter: NavigationFilter, first: number): void {
    const { epochs, reference } = this.trial;
    const startS = epochs[first].timeS;
    const durationsS = DURATIONS_S.filter(
      (durationS) => startS + durationS <= epochs[epochs.length - 1].timeS,
    );
    const epochsPerCheck = this.trial.epochsIn(CHECK_PERIOD_S);
    let largestErrorM = 0;
    for (let index = first + 1; durationsS.length > 0; index++) {
      filter.step(epochs[index], -Infinity);
      const over = epochs[index].timeS >= startS + durationsS[0];
      if (!over && index % epochsPerCheck !== 0) continue;
      const solution = filter.solution();
      const errorM = norm(errorNedM(reference.track, solution));
      largestErrorM = Math.max(largestErrorM, errorM);
      if (!over) continue;
      this.results.push({
        durationS: durationsS.shift() as number,
        largestErrorM,
        errorOverSigma: errorM / norm(solution.positionSigmaNedM),
      });
    }
  }

  private figures(durationS: number): SweepFigures & { outages: number } {
    const results = this.results.filter((result) => result.durationS === durationS);
    return {
      outages: results.length,
      medianM: median(results, ({ largestErrorM }) => largestErrorM) ?? 0,
      worstM: max(results, ({ largestErrorM }) => largestErrorM) ?? 0,
      errorOverSigma: median(results, ({ errorOverSigma }) => errorOverSigma) ?? 0,
    };
  }

  static rows(vdmSweep: Sweep, insSweep: Sweep): SweepRow[] {
    return DURATIONS_S.flatMap((durationS) => {
      const [{ outages, ...vdm }, { outages: insOutages, ...ins }] = [vdmSweep, insSweep].map((sweep) =>
        sweep.figures(durationS),
      );
      return outages > 0 && insOutages > 0 ? [{ durationS, outages, vdm, ins }] : [];
    });
  }
}
