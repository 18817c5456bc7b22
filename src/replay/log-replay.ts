import { InputError } from '../errors/input-error.js';
import type { Log, Span } from '../flight/flight.js';
import type { Platform } from '../model/platform.js';
import { effectivePlatform } from '../navigation/filters/effective.js';
import { EpochNavigator, type EpochNavigatorOptions } from '../navigation/epoch-navigator.js';
import type { Aid, Epoch } from '../navigation/input/epochs.js';
import { forSensorsOf, LEAD_IN_S, lostStampsS, play, vdmStartS } from './navigate.js';
import { SampleInput } from '../navigation/input/sample-input.js';
import type { FilterName, Solution } from '../navigation/common/solution.js';
import type { Loading } from '../flight/loading.js';
import { withLoading } from '../model/with-loading.js';

/** The epoch without the fixes that are stamped at or after a time. */
function withoutGnss(epoch: Epoch, fromS = -Infinity): Epoch {
  const isLost = (aid: Aid): boolean => 'fix' in aid && aid.fix.timeS >= fromS;
  return epoch.aids.some(isLost) ? { ...epoch, aids: epoch.aids.filter((aid) => !isLost(aid)) } : epoch;
}

/** One flight in a log, as plain data. */
export interface LoggedFlight {
  readonly log: Log;
  readonly flownS: Span;
  /** The start of the user's window. Without one, the replay starts where the log does. */
  readonly windowStartS?: number;
  /** What has been added to the stamps of the log's fixes. */
  readonly gnssShiftS?: number;
  readonly loading?: Loading;
}

/** For many replays of one outage. Late in a long flight, they get only the lead-in that a window starting there would. */
export const nearOutage = (flight: LoggedFlight, [startS, endS]: Span): LoggedFlight => ({
  ...flight,
  flownS: [flight.flownS[0], endS],
  windowStartS: startS - flight.flownS[0] > LEAD_IN_S ? startS : flight.windowStartS,
});

export type CoefficientSettings = Pick<Platform, 'coefficients'> &
  Partial<Pick<Platform, 'correlation' | 'coefficientMode'>>;

interface RunOptions extends Pick<EpochNavigatorOptions, 'onEvent' | 'trustsModel' | 'tracers'> {
  /** Called after each epoch, once the navigator is aligned. */
  readonly after?: (navigator: EpochNavigator, index: number) => void;
  /** Called as each solution is kept. */
  readonly onSolution?: (navigator: EpochNavigator) => void;
  /** The time between the solutions that are wanted. Absent: all. */
  readonly periodS?: number;
}

/** One flight with its on-board sensors, cut into epochs exactly as `navigate` would, for many runs. */
export class LogReplay {
  readonly platform: Platform;
  readonly epochs: readonly Epoch[];
  /** The epochs with which the navigator starts afresh. */
  private readonly restarts: ReadonlySet<number>;

  constructor(
    platform: Platform,
    private readonly flight: LoggedFlight,
    like?: LogReplay,
  ) {
    const { log, flownS, windowStartS = -Infinity, loading } = flight;
    this.platform = withLoading(effectivePlatform(forSensorsOf(platform, log)), loading);
    if (like) {
      [this.epochs, this.restarts] = [like.epochs, like.restarts];
      return;
    }
    const [epochs, restarts] = [[] as Epoch[], new Set<number>()];
    const input = new SampleInput(this.platform, (epoch) => epochs.push(epoch), {
      onEvent({ kind, timeS }) {
        if (kind !== 'restarted') return;
        // What the navigator would forget before the flight need not be run at all.
        if (timeS <= flownS[0]) epochs.length = 0;
        else restarts.add(epochs.length);
      },
    });
    play(platform, log, [windowStartS, flownS[1]], (sample) => input.push(sample));
    input.finish();
    [this.epochs, this.restarts] = [epochs, restarts];
  }

  /** The VDM filter's outage with other coefficients. Undefined if they make it diverge. */
  withOther(coefficients: CoefficientSettings, outageS: Span, options?: RunOptions): Solution[] | undefined {
    try {
      return new LogReplay({ ...this.platform, ...coefficients }, this.flight, this).run(
        'vdm',
        outageS,
        options,
      );
    } catch (error) {
      // That a wrong coefficient makes the filter diverge is a result here, and no fault of the input.
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  /** Takes the navigator on from this epoch without GNSS, and then puts it back. Gives a solution for each time that is due. */
  coast(navigator: EpochNavigator, index: number, endS: number, dueS: (count: number) => number): Solution[] {
    const { epochs } = this;
    const solutions: Solution[] = [];
    navigator.explore(
      (timeS, solve) => {
        if (timeS >= dueS(solutions.length)) solutions.push(solve());
      },
      () => {
        for (let next = index + 1; epochs[next]?.timeS <= endS; next++)
          navigator.step(withoutGnss(epochs[next]));
      },
    );
    return solutions;
  }

  /** Navigates to the outage's end, or the flight's, and returns the solutions in the outage. */
  run(
    filter: FilterName,
    outageS: Span | undefined,
    { after, onSolution, periodS = 0, ...settings }: RunOptions = {},
  ): Solution[] {
    const { platform } = this;
    const { log, windowStartS = -Infinity, gnssShiftS } = this.flight;
    const solutions: Solution[] = [];
    const keep = (timeS: number, solve: () => Solution): void => {
      if (!outageS || timeS < outageS[0] + solutions.length * periodS) return;
      solutions.push(solve());
      onSolution?.(navigator);
    };
    const options = {
      filter,
      vdmFromS: vdmStartS(platform, log, windowStartS),
      stopsIfDiverged: true,
      ...settings,
    };
    let navigator: EpochNavigator = new EpochNavigator(platform, options, keep);
    const [lostFromS] = outageS ? lostStampsS(platform, outageS, gnssShiftS) : [Infinity];
    for (let index = 0; index < this.epochs.length; index++) {
      const epoch = this.epochs[index];
      if (outageS && epoch.timeS > outageS[1]) break;
      if (this.restarts.has(index)) navigator = new EpochNavigator(platform, options, keep);
      navigator.step(withoutGnss(epoch, lostFromS));
      if (navigator.active) after?.(navigator, index);
    }
    return solutions;
  }
}
