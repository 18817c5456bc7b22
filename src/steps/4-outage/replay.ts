import { bisectCenter, max, range } from 'd3-array';
import { offsetNedM } from '../../earth/wgs84.js';
import type { FlightInput, Span } from '../../flight/flight.js';
import { isWithin } from '../../flight/spans.js';
import { positionAt, type Track } from '../../flight/track.js';
import { norm, type Vec3 } from '../../math/vector.js';
import type { Platform } from '../../model/platform.js';
import { LogReplay, nearOutage, type LoggedFlight } from '../../replay/log-replay.js';
import { epochsIn, FINE_PERIOD_S } from '../../navigation/common/regime.js';
import type { Solution, Start } from '../../navigation/common/solution.js';
import type { FlightReference, OutageRun } from '../results.js';
import { outageRoom, type OutageRoom } from './outage-span.js';

export const errorNedM = (reference: Track, { timeS, position }: Start): Vec3 =>
  offsetNedM(positionAt(reference, timeS), position);

export const loggedFlight = (reference: FlightReference, input: FlightInput): LoggedFlight => ({
  log: input.flight,
  flownS: reference.windowS,
  windowStartS: input.windowS?.[0],
  loading: input.loading,
});

/** The solutions nearest to each second of the outage, and to its end. */
export function rowEachSecond(solutions: readonly Solution[], [startS, endS]: Span): number[] {
  const timesS = solutions.map(({ timeS }) => timeS);
  return [...range(startS, endS - 0.5), endS].map((timeS) => bisectCenter(timesS, timeS));
}

/** A replay that is scored against the flight's reference. */
export class FlightReplay extends LogReplay {
  readonly room: OutageRoom;

  /** Given `onlyOutageS`, it is for that outage alone. */
  constructor(
    platform: Platform,
    readonly reference: FlightReference,
    input: FlightInput,
    onlyOutageS?: Span,
  ) {
    const flight = loggedFlight(reference, input);
    super(platform, onlyOutageS ? nearOutage(flight, onlyOutageS) : flight);
    this.room = outageRoom(input.flight, reference);
  }

  /** How many epochs last about this long. */
  epochsIn(durationS: number): number {
    return epochsIn(durationS, FINE_PERIOD_S);
  }

  /** Where the reference had no fixes, it is no better than the filter. */
  private scored(solutions: readonly Solution[]): Solution[] {
    return solutions.filter(({ timeS }) => !isWithin(this.room.unscoredS, timeS));
  }

  largestErrorM(solutions: readonly Solution[]): number {
    return max(this.scored(solutions), (solution) => norm(errorNedM(this.reference.track, solution))) ?? 0;
  }

  /** The series have a row for each second. An error is the largest since the row before, so that no peak is lost. */
  summarise(solutions: readonly Solution[], outageS: Span): OutageRun {
    const rows = rowEachSecond(solutions, outageS);
    const { track } = this.reference;
    const origin = positionAt(track, outageS[0]);
    const column = (read: (solution: Solution) => number): Float64Array =>
      Float64Array.from(rows, (row) => read(solutions[row]));
    const peaks = (read: (solution: Solution) => number): Float64Array =>
      Float64Array.from(
        rows,
        (row, i) => max(solutions.slice(Math.min(row, i ? rows[i - 1] + 1 : 0), row + 1), read) as number,
      );
    const horizontal = ([north, east]: readonly number[]): number => Math.hypot(north, east);
    return {
      horizontalErrorM: peaks((solution) => horizontal(errorNedM(track, solution))),
      errorM: peaks((solution) => norm(errorNedM(track, solution))),
      horizontalSigmaM: column(({ positionSigmaNedM }) => horizontal(positionSigmaNedM)),
      sigmaM: column(({ positionSigmaNedM }) => norm(positionSigmaNedM)),
      northM: column(({ position }) => offsetNedM(origin, position)[0]),
      eastM: column(({ position }) => offsetNedM(origin, position)[1]),
      maxErrorM: this.largestErrorM(solutions),
      maxHorizontalErrorM:
        max(this.scored(solutions), (solution) => horizontal(errorNedM(track, solution))) ?? 0,
      maxSigmaM: max(solutions, ({ positionSigmaNedM }) => norm(positionSigmaNedM)) ?? 0,
    };
  }
}
