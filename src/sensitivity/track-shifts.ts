import { max, transpose } from 'd3-array';
import { offsetNedM } from '../earth/wgs84.js';
import { InputError } from '../errors/input-error.js';
import type { Span } from '../flight/flight.js';
import { lengthS } from '../flight/spans.js';
import { norm, ZERO3, type Vec3 } from '../math/vector.js';
import type { Coefficient, Platform } from '../model/platform.js';
import type { EpochNavigator } from '../navigation/epoch-navigator.js';
import { LogReplay, type LoggedFlight } from '../navigation/log-replay.js';
import type { Solution } from '../navigation/solution.js';
import { VdmFilter } from '../navigation/vdm-filter.js';
import { ONE_THREAD, resultsOf, type Pool } from '../tasks/pool.js';
import type { Progress } from '../text/progress.js';

/** A track's shift changes smoothly, so this many instants find its largest. */
const INSTANTS = 6;

/** One outage on one flight, as plain data that can go to another thread. */
export interface OutageTrial {
  readonly platform: Platform;
  readonly flight: LoggedFlight;
  readonly outageS: Span;
}

/** How far one track is from another at a few instants, evenly spread over the outage. */
export type ShiftsNedM = readonly Vec3[];

export const largestM = (shifts: ShiftsNedM): number => max(shifts, norm) ?? 0;

/** A replay that also tells its derivatives. */
export interface Traced {
  readonly shifts: ShiftsNedM;
  /** For each coefficient, the further shifts for each unit of it. */
  readonly slopes: readonly ShiftsNedM[];
}

type CoefficientSets = readonly (readonly Coefficient[])[];

/** An outage that can be flown with other coefficients. */
export interface Replayer {
  /** One for each set of coefficients. Undefined where the filter diverged. */
  shifts(sets: CoefficientSets, progress?: Progress): (ShiftsNedM | undefined)[];
  /** The same with slopes, which takes nearly twice as long. */
  traced(sets: CoefficientSets, progress?: Progress): (Traced | undefined)[];
  /** With the platform's own coefficients, at the outage's end. */
  readonly sigmaM: number;
}

/** The navigator gives a solution about this often. */
const OUTPUT_GAP_S = 0.1;

/** One outage with other coefficients, as tasks that threads can share. The filter is not told that they are wrong. */
export class OutageReplays {
  private readonly replay: LogReplay;
  private readonly outageS: Span;
  private readonly periodS: number;

  constructor({ platform, flight, outageS }: OutageTrial) {
    [this.replay, this.outageS] = [new LogReplay(platform, flight), outageS];
    this.periodS = (lengthS(outageS) - OUTPUT_GAP_S) / INSTANTS;
  }

  /** Undefined if the filter diverges. */
  moved(coefficients: readonly Coefficient[]): Solution[] | undefined {
    return this.replay.withOther({ coefficients }, this.outageS, { periodS: this.periodS });
  }

  /** With each coefficient's slopes at the same instants. */
  traced(coefficients: readonly Coefficient[]): { moved: Solution[]; slopes: ShiftsNedM[] } | undefined {
    const { replay, outageS, periodS } = this;
    const byInstant: Vec3[][] = [];
    const onSolution = ({ active }: EpochNavigator): unknown =>
      byInstant.push(
        coefficients.map(({ name }) =>
          active instanceof VdmFilter ? active.positionSlopeNedM(name) : ZERO3,
        ),
      );
    const moved = replay.withOther({ coefficients }, outageS, { periodS, tracers: true, onSolution });
    return moved && { moved, slopes: transpose(byInstant) };
  }

  /** At the same instants. Undefined if the filter never uses the model. */
  nominal(): Solution[] | undefined {
    const { replay, outageS, periodS } = this;
    const [all, kept] = [replay.run('vdm', outageS), [] as Solution[]];
    for (const solution of all) if (solution.timeS >= outageS[0] + kept.length * periodS) kept.push(solution);
    return all.some(({ filter }) => filter === 'vdm') ? kept : undefined;
  }
}

export function replayerOf(trial: OutageTrial, pool: Pool = ONE_THREAD): Replayer {
  const team = pool.team(OutageReplays, trial);
  const nominal = team.own.nominal();
  if (!nominal)
    throw new InputError(
      'the VDM filter never uses the model in this outage',
      'Check that the platform is of this aircraft, and start the outage after a minute or so of flight with GNSS.',
      { file: trial.flight.log.source },
    );
  const atInstants = <Item>(items: readonly Item[]): Item[] =>
    nominal.map((_, instant) => items[Math.min(instant, items.length - 1)]);
  const shiftsOf = (moved: readonly Solution[]): ShiftsNedM =>
    atInstants(moved).map(({ position }, instant) => offsetNedM(nominal[instant].position, position));
  const flown = <Result>(asked: readonly (() => Result)[], progress?: Progress): Result[] => {
    team.onTask = (share) => progress?.(share, 'flying the outage with wrong coefficients');
    return resultsOf(asked);
  };
  return {
    sigmaM: Math.hypot(...nominal[nominal.length - 1].positionSigmaNedM),
    shifts: (sets, progress) =>
      flown(
        sets.map((set) => team.ask('moved', set)),
        progress,
      ).map((moved) => moved && shiftsOf(moved)),
    traced: (sets, progress) =>
      flown(
        sets.map((set) => team.ask('traced', set)),
        progress,
      ).map((each) => each && { shifts: shiftsOf(each.moved), slopes: each.slopes.map(atInstants) }),
  };
}
