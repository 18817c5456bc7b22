import { max, median } from 'd3-array';
import { offsetNedM } from '../../earth/wgs84.js';
import type { Span } from '../../flight/flight.js';
import { missedByM, type RealGap } from '../../flight/real-gaps.js';
import { isWithin, lengthS } from '../../flight/spans.js';
import { positionAt, type Positions } from '../../flight/track.js';
import { norm } from '../../math/vector.js';
import type { EpochNavigator, EpochNavigatorOptions } from '../../navigation/epoch-navigator.js';
import { trackOf, type FilterName, type Solution } from '../../navigation/common/solution.js';
import type { LogReplay } from '../../replay/log-replay.js';
import type { ByFilter, SweepFigures, SweepRow } from '../results.js';
import { isFairOutage, type OutageRoom } from './outage-span.js';

/** Of the rows of the sweep's table. */
const DURATIONS_S = [60, 120, 180];
const CHECK_PERIOD_S = 1;
/** More than the time between solutions, so that the last check falls inside the outage. */
const CHECK_LEAD_S = 0.15;
/** Only so much of a track before a returning fix is needed. */
const KEPT_S = 1;

/** A flight, the outages to fly in it, and what they are scored against. */
export interface Course {
  readonly replay: LogReplay;
  readonly room: OutageRoom;
  readonly reference: Positions;
  /** In order of their starts. */
  readonly cutsS: readonly Span[];
  readonly gaps: readonly RealGap[];
}

/** One filter through one outage, horizontally, after each second. A real gap has its one error, at the end. */
export interface Strayed {
  readonly largestM: Float64Array;
  readonly sigmaM: Float64Array;
}

interface Coasted {
  readonly durationS: number;
  readonly largestErrorM: number;
  readonly errorOverSigma: number;
}

/** One filter through a course, in the order of its cuts and its gaps. Those before the filter was aligned are absent. */
export interface Swept {
  readonly cuts: readonly (Strayed | undefined)[];
  readonly gaps: readonly (Strayed | undefined)[];
  readonly coasted: readonly Coasted[];
}

const horizontal = ([north, east]: readonly number[]): number => Math.hypot(north, east);

export function largestSoFar(values: ArrayLike<number>): Float64Array {
  let largest = 0;
  return Float64Array.from(values, (value) => (largest = Math.max(largest, value)));
}

/** Follows a run with GNSS. At each cut the navigator goes on without it, and is then put back. */
class Sweep {
  private readonly cuts: (Strayed | undefined)[] = [];
  private readonly coasted: Coasted[] = [];
  private readonly inGaps: { sigmaM: number[]; last: Solution[] }[];

  constructor(private readonly course: Course) {
    this.inGaps = course.gaps.map(() => ({ sigmaM: [], last: [] }));
  }

  /** To be called after each epoch. */
  visit(navigator: EpochNavigator, index: number): void {
    const { replay, cutsS, gaps } = this.course;
    const { timeS } = replay.epochs[index];
    gaps.forEach(({ spanS: [startS], fixS }, gap) => {
      if (timeS >= fixS || !navigator.active) return;
      const { sigmaM, last } = this.inGaps[gap];
      while (timeS >= startS + CHECK_PERIOD_S * (sigmaM.length + 1))
        sigmaM.push(horizontal(navigator.active.solution().positionSigmaNedM));
      if (timeS > fixS - KEPT_S) last.push(navigator.active.solution());
    });
    while (timeS >= cutsS[this.cuts.length]?.[0]) {
      const [startS, endS] = cutsS[this.cuts.length];
      const dueS = (count: number): number => startS + CHECK_PERIOD_S * (count + 1) - CHECK_LEAD_S;
      const solutions = timeS < dueS(0) ? replay.coast(navigator, index, endS, dueS) : [];
      this.cuts.push(solutions.length > 0 ? this.scored(solutions, [startS, endS]) : undefined);
    }
  }

  private scored(solutions: readonly Solution[], cutS: Span): Strayed {
    const { room, reference } = this.course;
    // Where the reference had no fixes, it is no better than the filter.
    const errorsM = solutions.map(({ timeS, position }) =>
      isWithin(room.unscoredS, timeS)
        ? ([0, 0, 0] as const)
        : offsetNedM(positionAt(reference, timeS), position),
    );
    for (const durationS of DURATIONS_S) {
      if (durationS > Math.round(lengthS(cutS)) || !isFairOutage(room, [cutS[0], cutS[0] + durationS]))
        continue;
      const last = Math.min(durationS / CHECK_PERIOD_S, solutions.length) - 1;
      this.coasted.push({
        durationS,
        largestErrorM: max(errorsM.slice(0, last + 1), norm) as number,
        errorOverSigma: norm(errorsM[last]) / norm(solutions[last].positionSigmaNedM),
      });
    }
    return {
      largestM: largestSoFar(errorsM.map(horizontal)),
      sigmaM: Float64Array.from(solutions, ({ positionSigmaNedM }) => horizontal(positionSigmaNedM)),
    };
  }

  get results(): Swept {
    const gaps = this.inGaps.map(({ sigmaM, last }, gap) => {
      const errorM = missedByM(trackOf(last), this.course.gaps[gap]);
      return errorM === undefined
        ? undefined
        : { largestM: Float64Array.of(errorM), sigmaM: Float64Array.from(sigmaM) };
    });
    return { cuts: this.cuts, gaps, coasted: this.coasted };
  }
}

/** One run of one filter. `after` and `onEvent` may watch the same run. */
export function sweepCourse(
  course: Course,
  filter: FilterName,
  after?: Sweep['visit'],
  onEvent?: EpochNavigatorOptions['onEvent'],
): Swept {
  const sweep = new Sweep(course);
  if (after || course.cutsS.length + course.gaps.length > 0)
    course.replay.run(filter, undefined, {
      onEvent,
      after(navigator, index) {
        sweep.visit(navigator, index);
        after?.(navigator, index);
      },
    });
  return sweep.results;
}

const figuresOf = (results: readonly Coasted[]): SweepFigures => ({
  medianM: median(results, ({ largestErrorM }) => largestErrorM) ?? 0,
  worstM: max(results, ({ largestErrorM }) => largestErrorM) ?? 0,
  errorOverSigma: median(results, ({ errorOverSigma }) => errorOverSigma) ?? 0,
});

export function sweepRows(swept: Required<ByFilter<Swept>>): SweepRow[] {
  const byFilter = [swept.vdm, swept.deadReckoning, swept.ins];
  return DURATIONS_S.flatMap((durationS) => {
    const lasting = byFilter.map(({ coasted }) => coasted.filter((result) => result.durationS === durationS));
    if (lasting.some(({ length }) => length === 0)) return [];
    const [vdm, deadReckoning, ins] = lasting.map(figuresOf);
    return [{ durationS, outages: lasting[0].length, vdm, ins, deadReckoning }];
  });
}
