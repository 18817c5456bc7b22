import { moved, type Geodetic } from '../earth/wgs84.js';
import { warning, type Finding } from '../errors/finding.js';
import type { LoggerSettings, Span } from '../flight/flight.js';
import { conversionOf } from '../flight/logger-settings.js';
import { GAP_S } from '../flight/thresholds.js';
import { scaled, ZERO3 } from '../math/vector.js';
import type { Platform } from '../model/platform.js';
import type { Source } from '../navigation/common/events.js';
import { isSound, type Solution } from '../navigation/common/solution.js';
import { withReceiver } from '../navigation/filters/effective.js';
import { loadingFindings, type KnownAir } from '../navigation/found-loading.js';
import { channelsOf } from '../navigation/input/actuation.js';
import { streamOf } from '../navigation/input/sample-values.js';
import type { Sample } from '../navigation/input/samples.js';
import type { NavigatorEvent } from '../navigation/journal.js';
import { Navigator, type NavigatorOptions } from '../navigation/navigator.js';
import type { GnssSample } from '../navigation/sensors/gnss.js';
import { AID_NAMES, type AidName } from '../navigation/sensors/list.js';
import { lostStampsS } from '../replay/navigate.js';
import { decimal, listed } from '../text/wording.js';
import type { SensorHealth, Status } from './status.js';

export interface TrackerOptions extends KnownAir {
  readonly without?: readonly ('imu' | AidName)[];
  /** On the track's clock. */
  readonly outageS?: Span;
  readonly loading?: NavigatorOptions['loading'];
  readonly fixesLateS?: number;
}

/** Whoever shows and keeps what happens. */
export interface Audience {
  tell(finding: Finding): void;
  /** On the track's clock. */
  keep(solution: Solution): void;
  /** About once for each second of the flight. */
  show(status: Status): void;
}

const NAMES = {
  imu: 'IMU',
  gnss: 'GNSS',
  commands: 'commands',
  baro: 'barometer',
  airspeed: 'pitot',
  mag: 'compass',
  model: 'model',
} as const;
const SHOWN_S = 1;
const SILENT_S = 2;

const groupOf = (source: Source): keyof typeof NAMES => (source in NAMES ? (source as 'gnss') : 'imu');

function textOf(event: Exclude<NavigatorEvent, { kind: 'miswired' }>): string {
  const name = 'source' in event ? (NAMES[event.source as 'gnss'] ?? event.source) : '';
  return {
    aligned: 'the navigator is aligned',
    'handed-over': 'the VDM has taken over',
    'set-aside': `the ${name} disagrees with the other sources, and is set aside`,
    'taken-back': `the ${name} is used again`,
    reset: `the filter has gone over to the ${name}`,
    diverged: 'the filter has diverged, and needs GNSS to align again',
    restarted: 'the navigator starts afresh, and needs GNSS to align',
  }[event.kind];
}

/** One navigator on one clock, with what it has heard and when. */
export class Tracker {
  readonly navigator: Navigator;
  /** The streams without which the model does not know what the aircraft does. */
  readonly vital: readonly string[];
  latest: Solution | undefined;
  lastFix: GnssSample | undefined;
  nowS = -Infinity;
  /** What the caller adds to the status. */
  feed: string | undefined;
  private readonly heardS = new Map<string, number>();
  private readonly platform: Platform;
  private reference: (Status['reference'] & { timeS: number }) | undefined;
  private shownS = -Infinity;
  private hasGnss = true;
  private hasToldLoading = false;

  constructor(
    given: Platform,
    settings: LoggerSettings | undefined,
    private readonly options: TrackerOptions,
    private readonly audience: Audience,
    /** From the samples' clock to the track's. It may change until it is first told that it `isFinal`. */
    private readonly offsetS: (nowS: number, isFinal: boolean) => number = () => 0,
  ) {
    const { without = [], loading, fixesLateS, temperatureK, isPressureAltitude } = options;
    const unused = AID_NAMES.filter((name) => without.includes(name) && given.sensors[name]).map((name) => [
      name,
      { ...given.sensors[name], use: false },
    ]);
    const platform: Platform = { ...given, sensors: { ...given.sensors, ...Object.fromEntries(unused) } };
    const { gnssShiftS, changes } = conversionOf(settings, platform.loggedWith);
    this.platform = withReceiver(platform, { delayS: platform.sensors.gnss.delayS - gnssShiftS });
    this.vital = [...(without.includes('imu') ? [] : ['imu']), ...channelsOf(platform.actuators)];
    this.navigator = new Navigator(platform, {
      settings,
      loading,
      fixesLateS,
      temperatureK,
      isPressureAltitude,
      onEvent: (event) => this.onEvent(event),
    });
    if (Object.keys(changes).length === 0) return;
    const message = `The autopilot has other settings than the calibration: ${listed(Object.values(changes))}. Its readings are converted.`;
    audience.tell({ severity: 'note', code: 'settings-converted', message });
  }

  silentS(stream: string): number {
    return this.nowS - (this.heardS.get(stream) ?? -Infinity);
  }

  push(sample: Sample): void {
    const { kind, timeS } = sample;
    if (this.options.without?.includes(kind as 'imu') || Number.isNaN(timeS)) return;
    if (sample.kind === 'gnss') {
      if (this.reference?.name !== 'autopilot') this.compare('GNSS', sample, timeS);
      const [fromS, toS] = this.options.outageS
        ? lostStampsS(this.platform, this.options.outageS)
        : [Infinity];
      const trackS = timeS + this.offsetS(timeS, false);
      if (trackS >= fromS && trackS <= toS!) return;
      this.lastFix = sample;
    }
    this.heardS.set(streamOf(sample), timeS);
    this.nowS = Math.max(this.nowS, timeS);
    this.keep(this.navigator.push(sample));
    if (this.nowS < this.shownS + SHOWN_S) return;
    this.shownS = this.nowS;
    this.noteGnss();
    this.noteLoading();
    this.audience.show(this.status());
  }

  compare(name: 'autopilot' | 'GNSS', position: Geodetic, timeS: number): void {
    this.reference = { name, position, timeS };
  }

  finish(): void {
    this.keep(this.navigator.finish());
    for (const finding of this.navigator.findings())
      if (/-samples$|^loading-/.test(finding.code)) this.audience.tell(finding);
  }

  /** With the time at which it happens. */
  tell({ message, ...rest }: Finding, timeS = this.nowS): void {
    const atS = timeS + this.offsetS(timeS, false);
    this.audience.tell({ ...rest, message: `At ${decimal(atS, 1)} s, ${message}` });
  }

  private keep(solutions: readonly Solution[]): void {
    for (const solution of solutions) {
      if (!isSound(solution)) continue;
      this.latest = solution;
      this.audience.keep({ ...solution, timeS: solution.timeS + this.offsetS(solution.timeS, true) });
    }
  }

  private onEvent(event: NavigatorEvent): void {
    // A channel may start late, and the status shows it as silent until then.
    if (event.kind === 'miswired')
      return event.finding.code === 'channel-missing' ? undefined : this.audience.tell(event.finding);
    if (event.kind === 'diverged' || event.kind === 'restarted') this.latest = undefined;
    const isGood = ['aligned', 'handed-over', 'taken-back'].includes(event.kind);
    this.tell(
      { severity: isGood ? 'note' : 'warning', code: event.kind, message: `${textOf(event)}.` },
      event.timeS,
    );
  }

  private noteGnss(): void {
    const hasGnss = !this.lastFix || this.silentS('gnss') < GAP_S;
    if (hasGnss && !this.hasGnss)
      this.tell({ severity: 'note', code: 'gnss-back', message: 'GNSS is back.' });
    if (!hasGnss && this.hasGnss)
      this.tell(
        warning('gnss-lost', 'GNSS was lost.', 'σ now says how good the position is.'),
        this.lastFix!.timeS,
      );
    this.hasGnss = hasGnss;
  }

  /** Told while the pilot can still land. The final figures follow at the end. */
  private noteLoading(): void {
    const found = this.hasToldLoading ? undefined : this.navigator.loading();
    if (!found?.differs) return;
    this.hasToldLoading = true;
    loadingFindings(found).forEach(this.audience.tell);
  }

  private status(): Status {
    const { latest, reference, nowS, feed, platform } = this;
    const aside = latest?.health?.setAside.map(groupOf) ?? [];
    const sensors = (Object.keys(NAMES) as (keyof typeof NAMES)[]).map((key): SensorHealth => {
      const streams = key === 'model' ? [] : key === 'commands' ? channelsOf(platform.actuators) : [key];
      const isUnused =
        key === 'model'
          ? latest?.filter !== 'vdm'
          : key === 'imu'
            ? !this.vital.includes(key)
            : AID_NAMES.includes(key as AidName) && !platform.sensors[key as AidName]?.use;
      const isSilent = streams.some((stream) => this.silentS(stream) > SILENT_S);
      return {
        name: NAMES[key],
        state: aside.includes(key) ? 'set aside' : isUnused ? 'not used' : isSilent ? 'silent' : 'sound',
      };
    });
    // The two positions are compared at one instant.
    const apartS = latest && reference ? latest.timeS - reference.timeS : Infinity;
    return {
      timeS: nowS + this.offsetS(nowS, false),
      solution: latest,
      reference:
        reference && Math.abs(apartS) < SILENT_S
          ? {
              ...reference,
              position: moved(reference.position, scaled(latest?.velocityNedMps ?? ZERO3, apartS)),
            }
          : undefined,
      sensors,
      feed,
    };
  }
}
