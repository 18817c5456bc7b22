import { max } from 'd3-array';
import { offsetNedM } from '../../earth/wgs84.js';
import type { FlightInput, Span } from '../../flight/flight.js';
import { silencesOf } from '../../flight/silences.js';
import { isWithin } from '../../flight/spans.js';
import { positionAt, type Track } from '../../flight/track.js';
import { norm, type Vec3 } from '../../math/vector.js';
import type { Platform } from '../../model/platform.js';
import type { CompassJournal } from '../../navigation/compass-journal.js';
import { effectivePlatform } from '../../navigation/effective.js';
import { EpochNavigator } from '../../navigation/epoch-navigator.js';
import { epochsOf, type Aid, type Epoch } from '../../navigation/epochs.js';
import { forSensorsOf, lostStampsS, vdmStartS, withLeadIn } from '../../navigation/navigate.js';
import { epochsIn, navigationPeriodS } from '../../navigation/regime.js';
import type { FilterName, Solution, Start } from '../../navigation/solution.js';
import { flapSpansS } from '../../navigation/spare-channels.js';
import type { FlightReference, OutageRun } from '../results.js';
import { outageRoom, type OutageRoom } from './outage-span.js';

export const errorNedM = (reference: Track, { timeS, position }: Start): Vec3 =>
  offsetNedM(positionAt(reference, timeS), position);

/** The epoch without the fixes that are stamped at or after a time. */
export function withoutGnss(epoch: Epoch, fromS = -Infinity): Epoch {
  const isLost = (aid: Aid): boolean => 'fix' in aid && aid.fix.timeS >= fromS;
  return epoch.aids.some(isLost) ? { ...epoch, aids: epoch.aids.filter((aid) => !isLost(aid)) } : epoch;
}

/** One flight with its on-board sensors, cut into epochs exactly as `navigate` would, for many runs. */
export class FlightReplay {
  readonly platform: Platform;
  readonly epochs: readonly Epoch[];
  readonly room: OutageRoom;
  private readonly flapsS: readonly Span[];

  constructor(
    platform: Platform,
    readonly reference: FlightReference,
    private readonly input: FlightInput,
    /** Another replay of this flight, if its platform has the same actuators and GNSS timing. */
    like?: FlightReplay,
  ) {
    this.platform = effectivePlatform(forSensorsOf(platform, input.flight));
    const lastSilenceS =
      silencesOf(input.flight).findLast(([fromS]) => fromS < reference.windowS[0])?.[1] ?? -Infinity;
    const spanS = withLeadIn(input.flight, [input.windowS?.[0] ?? lastSilenceS, reference.windowS[1]]);
    this.epochs = like?.epochs ?? epochsOf(this.platform, input.flight, spanS);
    this.flapsS = like?.flapsS ?? flapSpansS(platform.actuators, input.flight, spanS, input.ignoredChannels);
    this.room = like?.room ?? outageRoom(input.flight, reference);
  }

  /** How many epochs last about this long. */
  epochsIn(durationS: number): number {
    return epochsIn(durationS, navigationPeriodS(this.platform));
  }

  /** Navigates to the outage's end, or the flight's. `after` is called after each epoch once it is aligned. */
  run(
    filter: FilterName,
    outageS: Span | undefined,
    after?: (navigator: EpochNavigator, index: number) => void,
    compassJournal?: CompassJournal,
  ): Solution[] {
    const { platform } = this;
    const solutions: Solution[] = [];
    const keep = (timeS: number, solve: () => Solution): unknown =>
      outageS && timeS >= outageS[0] && solutions.push(solve());
    const navigator = new EpochNavigator(
      platform,
      {
        filter,
        vdmFromS: vdmStartS(this.input.flight, this.input.windowS?.[0] ?? -Infinity),
        flapsS: this.flapsS,
        compassJournal,
      },
      keep,
    );
    const [lostFromS] = outageS ? lostStampsS(platform, outageS) : [Infinity];
    for (let index = 0; index < this.epochs.length; index++) {
      const epoch = this.epochs[index];
      if (outageS && epoch.timeS > outageS[1]) break;
      navigator.step(withoutGnss(epoch, lostFromS));
      if (navigator.active) after?.(navigator, index);
    }
    return solutions;
  }

  /** Where the reference had no fixes, it is no better than the filter. */
  private scored(solutions: readonly Solution[]): Solution[] {
    return solutions.filter(({ timeS }) => !isWithin(this.room.unscoredS, timeS));
  }

  largestErrorM(solutions: readonly Solution[]): number {
    return max(this.scored(solutions), (solution) => norm(errorNedM(this.reference.track, solution))) ?? 0;
  }

  /** `rows` picks the solutions that are kept as series; maxima are over all. */
  summarise(solutions: readonly Solution[], rows: readonly number[], outageS: Span): OutageRun {
    const { track } = this.reference;
    const origin = positionAt(track, outageS[0]);
    const column = (read: (solution: Solution) => number): Float64Array =>
      Float64Array.from(rows, (row) => read(solutions[row]));
    const horizontal = ([north, east]: readonly number[]): number => Math.hypot(north, east);
    return {
      horizontalErrorM: column((solution) => horizontal(errorNedM(track, solution))),
      errorM: column((solution) => norm(errorNedM(track, solution))),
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
