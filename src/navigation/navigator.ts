import type { Finding } from '../errors/finding.js';
import type { LoggerSettings, Span } from '../flight/flight.js';
import { conversionOf } from '../flight/logger-settings.js';
import { spanText } from '../flight/series.js';
import type { Platform } from '../model/platform.js';
import { effectivePlatform, withReceiver } from './filters/effective.js';
import { EpochNavigator } from './epoch-navigator.js';
import type { Epoch } from './input/epochs.js';
import { Journal, type NavigatorEvent } from './journal.js';
import { predicted } from './prediction.js';
import { flapFindings, turbulenceFindings, unflownFindings, wideningFindings } from './flight-notes.js';
import { SampleInput } from './input/sample-input.js';
import { copyOf } from './input/sample-values.js';
import type { Sample } from './input/samples.js';
import type { ImuSample } from './sensors/imu.js';
import type { FilterName, Solution } from './common/solution.js';
import { needsOf, type Need } from './input/wiring.js';
import type { Loading } from '../flight/loading.js';
import { withLoading } from '../model/with-loading.js';
import { foundLoading, loadingFindings, type FoundLoading, type KnownAir } from './found-loading.js';

export interface NavigatorOptions extends KnownAir {
  /** Only `vdm`, the default, hands over to the VDM. */
  readonly filter?: FilterName;
  /** The VDM does not take over before this time, such as the end of a hover. */
  readonly vdmFromS?: number;
  /** The autopilot's present settings. Samples are converted to those of the calibration. */
  readonly settings?: Partial<LoggerSettings>;
  /** The day's mass, balance and inertia, where they differ from the platform's. */
  readonly loading?: Loading;
  /** How long after its stamp a fix may be pushed. The solutions wait for it, so that it is used at its own instant. */
  readonly fixesLateS?: number;
  readonly onEvent?: (event: NavigatorEvent) => void;
}

/** After a gap, the steps across it are spread over the next calls of `push`. No gap leaves more than `waiting`. */
const MOST_EPOCHS = { atOnce: 25, waiting: 2000 };
/** A prediction uses the IMU's readings of this long. */
const RECENT_S = 1;
const MOST_NOTES = 30;

/**
 * Navigates from one sample at a time, in constant memory. It aligns itself on its first six seconds with GNSS,
 * runs on the INS, and hands over to the VDM in flight. An outage is simply a time without GNSS samples.
 */
export class Navigator {
  /** The streams and channels that the platform uses. */
  readonly needs: readonly Need[];
  private readonly platform: Platform;
  private readonly air: KnownAir;
  private readonly journal = new Journal();
  private readonly input: SampleInput;
  private readonly start: () => EpochNavigator;
  private navigator: EpochNavigator;
  private readonly epochs: Epoch[] = [];
  private readonly readings: ImuSample[] = [];
  /** Of the flights before a restart. */
  private pastNotes: Finding[] = [];
  private pastResets = 0;
  private flight: { fromS?: number; waitedS?: number } = {};
  private ready: Solution[] = [];
  private latest: Solution | undefined;
  private flapsOutS = -Infinity;

  constructor(
    platform: Platform,
    { filter = 'vdm', vdmFromS, settings, loading, fixesLateS, onEvent, ...air }: NavigatorOptions = {},
  ) {
    this.air = air;
    const conversion = conversionOf(settings, platform.loggedWith);
    const delayS = platform.sensors.gnss.delayS - conversion.gnssShiftS;
    this.platform = withLoading(effectivePlatform(withReceiver(platform, { delayS })), loading);
    this.needs = needsOf(this.platform);
    const tell = (event: NavigatorEvent): void => {
      if (event.kind === 'restarted') this.restart();
      if (event.kind === 'handed-over' && Math.abs(event.timeS - this.flapsOutS) < 1)
        this.flight.waitedS = event.timeS;
      this.journal.onEvent(event);
      onEvent?.(event);
    };
    this.start = () =>
      new EpochNavigator(this.platform, { filter, vdmFromS, onEvent: tell }, (_, solve) =>
        this.keep(solve()),
      );
    this.navigator = this.start();
    this.input = new SampleInput(this.platform, (epoch) => this.epochs.push(epoch), {
      needsCommands: filter === 'vdm',
      conversion,
      fixesLateS,
      onEvent: tell,
      onFix: this.journal.note,
      onSample: (sample) => {
        if (sample.kind !== 'imu') return;
        this.readings.push(copyOf(sample));
        while (this.readings[0].timeS < sample.timeS - RECENT_S) this.readings.shift();
      },
    });
  }

  /**
   * Takes the next sample, whatever it holds, and returns the solutions that it completes: about twelve a second,
   * running 0.14 s (or the GNSS delay and a step) behind, so that late fixes are used at their own instant.
   */
  push(sample: Sample): readonly Solution[] {
    this.input.push(sample);
    this.step(Math.max(MOST_EPOCHS.atOnce, this.epochs.length - MOST_EPOCHS.waiting));
    return this.collect();
  }

  /** Returns the last solutions, once there are no more samples. */
  finish(): readonly Solution[] {
    this.input.finish();
    this.step(Infinity);
    this.navigator.flush();
    return this.collect();
  }

  /** The last solution, carried forward to a time, or to that of the newest sample. Undefined until aligned. */
  predict(timeS?: number): Solution | undefined {
    const { clock } = this.input;
    const toS = timeS !== undefined && Number.isFinite(timeS) ? clock.unwrapped(timeS) : clock.nowS;
    const readings = this.journal.trustsImu() ? this.readings : [];
    return this.latest && predicted(this.latest, this.platform.sensors.imu, readings, toS);
  }

  /** The mass and balance that the flight has shown so far. Undefined until the VDM has taken over. */
  loading(): FoundLoading | undefined {
    return foundLoading(this.navigator.activeVdm, this.air);
  }

  /** What was wrong with the samples, which sources were set aside in the window, and what the day was like. An outage that was asked for is no gap. */
  findings(windowS: Span = [-Infinity, Infinity], outageS?: Span): Finding[] {
    const { input, journal, pastNotes } = this;
    return [
      ...input.findings(),
      ...journal.gapFindings(windowS, input.clock.nowS, outageS),
      ...journal.findings(windowS, input.clock.nowS),
      ...pastNotes,
      ...this.flightNotes(pastNotes.length > 0),
    ];
  }

  private flightNotes(isOneOfMany: boolean): Finding[] {
    const { navigator, flight, latest } = this;
    const where =
      isOneOfMany && latest ? ` That was from ${spanText([flight.fromS as number, latest.timeS])}.` : '';
    return [
      ...turbulenceFindings(navigator.turbulence()),
      ...wideningFindings(navigator.widening()),
      ...loadingFindings(this.loading()),
      ...unflownFindings(navigator.activeVdm),
      ...flapFindings(flight.waitedS),
    ].map((note) => ({ ...note, message: note.message + where }));
  }

  private step(count: number): void {
    if (this.epochs.length === 0) return;
    for (const epoch of this.epochs.splice(0, count)) {
      if (epoch.flapsOut) this.flapsOutS = epoch.timeS;
      this.navigator.step(epoch);
    }
  }

  private keep(solution: Solution): void {
    this.flight.fromS ??= solution.timeS;
    this.latest = { ...solution, resets: this.pastResets + (solution.resets ?? 0) };
    this.ready.push(this.latest);
  }

  private restart(): void {
    this.step(Infinity);
    this.navigator.flush();
    this.pastNotes = [...this.pastNotes, ...this.flightNotes(true)].slice(-MOST_NOTES);
    if (this.latest) {
      this.journal.closeAll(this.latest.timeS);
      this.pastResets = (this.latest.resets ?? 0) + 1;
    }
    [this.navigator, this.latest, this.flight, this.readings.length] = [this.start(), undefined, {}, 0];
  }

  private collect(): readonly Solution[] {
    const { ready } = this;
    this.ready = [];
    return ready;
  }
}
