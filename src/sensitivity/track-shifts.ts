import { max, transpose } from 'd3-array';
import { offsetNedM } from '../earth/wgs84.js';
import { InputError } from '../errors/input-error.js';
import type { Span } from '../flight/flight.js';
import { lengthS } from '../flight/spans.js';
import { norm, ZERO3, type Vec3 } from '../math/vector.js';
import type { Coefficient, Platform } from '../model/platform.js';
import type { EpochNavigator } from '../navigation/epoch-navigator.js';
import { LogReplay, type LoggedFlight } from '../replay/log-replay.js';
import type { Solution } from '../navigation/common/solution.js';
import { VdmFilter } from '../navigation/filters/vdm-filter.js';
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

/** An outage that can be flown with other coefficients. */
export interface Replayer {
  /** One for each set of coefficients. Undefined where the filter diverged. */
  shifts(sets: readonly (readonly Coefficient[])[], progress?: Progress): (ShiftsNedM | undefined)[];
  /** For each coefficient, the shifts for each unit of it, at the platform's own values. */
  readonly slopes: readonly ShiftsNedM[];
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

  /** With the platform's own coefficients, and the slopes for each. Undefined if the filter never uses the model. */
  nominal(): { solutions: Solution[]; slopes: ShiftsNedM[] } | undefined {
    const { replay, outageS, periodS } = this;
    const byInstant: Vec3[][] = [];
    let usesModel = false;
    const after = ({ active }: EpochNavigator, index: number): unknown =>
      (usesModel ||=
        replay.epochs[index].timeS >= outageS[0] && active instanceof VdmFilter && !active.suspended);
    const onSolution = ({ active }: EpochNavigator): unknown =>
      byInstant.push(
        replay.platform.coefficients.map(({ name }) =>
          active instanceof VdmFilter ? active.positionSlopeNedM(name) : ZERO3,
        ),
      );
    const solutions = replay.run('vdm', outageS, { periodS, tracers: true, after, onSolution });
    return usesModel ? { solutions, slopes: transpose(byInstant) } : undefined;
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
  const { solutions, slopes } = nominal;
  const shiftsOf = (moved: readonly Solution[]): ShiftsNedM =>
    solutions.map(({ position }, i) => offsetNedM(position, moved[Math.min(i, moved.length - 1)].position));
  return {
    slopes,
    sigmaM: Math.hypot(...solutions[solutions.length - 1].positionSigmaNedM),
    shifts(sets, progress) {
      team.onTask = (share) => progress?.(share, 'flying the outage with wrong coefficients');
      return resultsOf(sets.map((set) => team.ask('moved', set))).map((moved) => moved && shiftsOf(moved));
    },
  };
}
