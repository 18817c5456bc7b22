import { range } from 'd3-array';
import { offsetNedM } from '../earth/wgs84.js';
import { InputError } from '../errors/input-error.js';
import type { Span } from '../flight/flight.js';
import { lengthS } from '../flight/spans.js';
import type { Vec3 } from '../math/vector.js';
import type { Coefficient, Platform } from '../model/platform.js';
import { LogReplay, type LoggedFlight } from '../navigation/log-replay.js';
import type { Solution } from '../navigation/solution.js';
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

function atInstants(solutions: readonly Solution[], outageS: Span): Solution[] {
  return range(1, INSTANTS + 1).map((instant) => {
    const atS = outageS[0] + (instant * lengthS(outageS)) / INSTANTS;
    return solutions.find(({ timeS }) => timeS >= atS) ?? solutions[solutions.length - 1];
  });
}

/** Flies the outage with each set of coefficients. The filter is not told that they are wrong. */
export function replayShifts(
  { platform, flight, outageS }: OutageTrial,
  sets: readonly (readonly Coefficient[])[],
  progress?: Progress,
): Replayed {
  const replay = new LogReplay(platform, flight);
  const solutions = replay.run('vdm', outageS);
  if (!solutions.some(({ filter }) => filter === 'vdm'))
    throw new InputError(
      'the VDM filter never uses the model in this outage',
      'Check that the platform is of this aircraft, and start the outage after a minute or so of flight with GNSS.',
      { file: flight.log.source },
    );
  const nominal = atInstants(solutions, outageS);
  const shifts = sets.map((coefficients, index) => {
    progress?.(index / sets.length, 'flying the outage with wrong coefficients');
    try {
      const moved = atInstants(replay.withCoefficients(coefficients).run('vdm', outageS), outageS);
      return moved.map((solution, instant) => offsetNedM(nominal[instant].position, solution.position));
    } catch (error) {
      // That a wrong coefficient makes the filter diverge is a result here, and no fault of the input.
      if (error instanceof InputError) return undefined;
      throw error;
    }
  });
  return { shifts, sigmaM: Math.hypot(...nominal[INSTANTS - 1].positionSigmaNedM) };
}
