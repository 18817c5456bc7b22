import { offsetNedM } from '../earth/wgs84.js';
import { InputError } from '../errors/input-error.js';
import type { Span } from '../flight/flight.js';
import { lengthS } from '../flight/spans.js';
import type { Vec3 } from '../math/vector.js';
import type { Coefficient, Platform } from '../model/platform.js';
import { LogReplay, type LoggedFlight } from '../navigation/log-replay.js';
import type { Solution } from '../navigation/solution.js';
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

/** How far one track is from another at a few instants, evenly spread to the outage's end. */
export type ShiftsNedM = readonly Vec3[];

export interface Replayed {
  /** One for each set of coefficients. Undefined where the filter diverged. */
  readonly shifts: readonly (ShiftsNedM | undefined)[];
  /** With the platform's own coefficients, at the outage's end. */
  readonly sigmaM: number;
}

/** The navigator gives a solution about this often. */
const OUTPUT_GAP_S = 0.1;

/** One outage with other coefficients, as tasks that threads can share. The filter is not told that they are wrong. */
export class OutageReplays {
  private readonly replay: LogReplay;
  private readonly outageS: Span;

  constructor({ platform, flight, outageS }: OutageTrial) {
    [this.replay, this.outageS] = [new LogReplay(platform, flight), outageS];
  }

  /** From the outage's start on. Undefined if the filter diverges. */
  atInstants(coefficients: readonly Coefficient[]): Solution[] | undefined {
    return this.replay.withOther(
      { coefficients },
      this.outageS,
      (lengthS(this.outageS) - OUTPUT_GAP_S) / INSTANTS,
    );
  }

  /** With the platform's own coefficients. */
  usesModel(): boolean {
    return this.replay.run('vdm', this.outageS).some(({ filter }) => filter === 'vdm');
  }
}

/** Flies the outage with each set of coefficients. */
export function replayShifts(
  trial: OutageTrial,
  sets: readonly (readonly Coefficient[])[],
  progress: Progress = () => {},
  pool: Pool = ONE_THREAD,
): Replayed {
  const team = pool.team(OutageReplays, trial);
  team.onTask = (share) => progress(share, 'flying the outage with wrong coefficients');
  const [nominal, ...moved] = resultsOf(
    [trial.platform.coefficients, ...sets].map((set) => team.ask('atInstants', set)),
  );
  if ((!nominal?.some(({ filter }) => filter === 'vdm') && !team.own.usesModel()) || !nominal)
    throw new InputError(
      'the VDM filter never uses the model in this outage',
      'Check that the platform is of this aircraft, and start the outage after a minute or so of flight with GNSS.',
      { file: trial.flight.log.source },
    );
  const shiftsOf = (solutions: readonly Solution[]): ShiftsNedM =>
    nominal.map(({ position }, instant) =>
      offsetNedM(position, (solutions[instant] ?? nominal[instant]).position),
    );
  return {
    shifts: moved.map((solutions) => solutions && shiftsOf(solutions)),
    sigmaM: Math.hypot(...nominal[nominal.length - 1].positionSigmaNedM),
  };
}
