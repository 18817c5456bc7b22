import type { NavigationEvent, Source } from '../common/events.js';

/** Mean squares of a normalised disagreement, over what is usual for the source on this flight. */
const [SET_ASIDE, TAKEN_BACK] = [6, 2.5];
/** With these, no one reading can set a source aside. */
const [LARGEST_SURPRISE, LARGEST_WEIGHT] = [15, 1 / 3];
const USUAL_TIME_S = 30;

interface Standing {
  recent: number;
  /** At least 1. Real sensors are often noisier than their figures, and that is no fault. */
  usual: number;
  firstS: number;
  lastS: number;
  isAside: boolean;
}

export interface HealthSnapshot {
  readonly standings: readonly (readonly [Source, Standing])[];
  readonly resets: number;
  readonly judgesFromS: number;
}

/** Which sources disagree with what all the others make the filter expect. */
export class Health {
  /** Of position, heading or a sensor's bias: each is a step in the solution that no motion made. */
  resets = 0;
  /** A filter that has not yet settled in flight is no judge of its sources. */
  judgesFromS = Infinity;
  onEvent: ((event: NavigationEvent) => void) | undefined;
  private standings = new Map<Source, Standing>();

  private standingOf(source: Source, timeS: number): Standing {
    let standing = this.standings.get(source);
    if (!standing)
      this.standings.set(
        source,
        (standing = { recent: 1, usual: 1, firstS: timeS, lastS: timeS, isAside: false }),
      );
    return standing;
  }

  /**
   * Takes a `surprise` that is 1 in the mean for a sound source, averages it over `timeConstantS`, and tells whether the
   * source is now set aside. `mayChange` is false where something else forbids that to change.
   */
  judge(source: Source, timeS: number, surprise: number, timeConstantS: number, mayChange = true): boolean {
    const standing = this.standingOf(source, timeS);
    const sinceS = timeS - standing.lastS;
    standing.lastS = timeS;
    const relative =
      surprise < LARGEST_SURPRISE * standing.usual ? surprise / standing.usual : LARGEST_SURPRISE;
    standing.recent += Math.min(sinceS / timeConstantS, LARGEST_WEIGHT) * (relative - standing.recent);
    // The usual follows slowly, or it would catch up with a fault.
    if (!standing.isAside && sinceS > 0) {
      const weight = Math.min(sinceS, 1) / Math.min(USUAL_TIME_S, timeS - standing.firstS + 1);
      standing.usual = Math.max(1, standing.usual * (1 + weight * (Math.min(relative, TAKEN_BACK) - 1)));
    }
    if (mayChange && timeS >= this.judgesFromS)
      this.mark(source, timeS, standing.recent > (standing.isAside ? TAKEN_BACK : SET_ASIDE));
    return standing.isAside;
  }

  mark(source: Source, timeS: number, isAside: boolean): void {
    const standing = this.standingOf(source, timeS);
    if (standing.isAside === isAside) return;
    standing.isAside = isAside;
    this.onEvent?.({ kind: isAside ? 'set-aside' : 'taken-back', source, timeS });
  }

  /** The filter has gone over to the source. */
  reset(source: Source, timeS: number): void {
    this.resets++;
    this.standingOf(source, timeS).recent = 1;
    this.onEvent?.({ kind: 'reset', source, timeS });
    this.mark(source, timeS, false);
  }

  /** A source that cannot be judged while it is out of use gets a trial: a second of agreement takes it back. */
  putOnTrial(source: Source, timeS: number): void {
    Object.assign(this.standingOf(source, timeS), { recent: 2 * TAKEN_BACK, lastS: timeS });
  }

  disagrees(source: Source): boolean {
    return this.isAside(source) && (this.standings.get(source) as Standing).recent > SET_ASIDE;
  }

  isAside(source: Source): boolean {
    return this.standings.get(source)?.isAside ?? false;
  }

  setAside(): Source[] {
    return [...this.standings.keys()].filter((source) => this.isAside(source));
  }

  snapshot(): HealthSnapshot {
    return {
      standings: [...this.standings].map(([source, standing]) => [source, { ...standing }]),
      resets: this.resets,
      judgesFromS: this.judgesFromS,
    };
  }

  restore({ standings, resets, judgesFromS }: HealthSnapshot): void {
    [this.standings, this.resets, this.judgesFromS] = [new Map(standings), resets, judgesFromS];
  }
}
