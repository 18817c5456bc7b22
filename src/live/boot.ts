import type { Undulation } from '../earth/geoid.js';
import { warning } from '../errors/finding.js';
import { InputError } from '../errors/input-error.js';
import type { PlatformFile } from '../files/platform-file.js';
import type { Parameters } from '../logs/autopilot/parameters.js';
import { COPY_S } from '../logs/mavlink/boot-clock.js';
import { dialectOf, IMU_MESSAGES } from '../logs/mavlink/dialect.js';
import type { Echoes } from '../logs/mavlink/fixes.js';
import type { Message, MessageName, Outgoing } from '../logs/mavlink/messages.js';
import { Telemetry } from '../logs/mavlink/telemetry.js';
import type { ConfiguredVehicle, Vehicle } from '../logs/mavlink/vehicle.js';
import { DEGREE } from '../math/vector.js';
import { usedChannels } from '../navigation/input/wiring.js';
import { Feed } from './feed.js';
import { Lateness } from './lateness.js';
import { ParameterReader } from './parameter-reader.js';
import { Rates, WINDOW_S } from './rates.js';
import { checkedNames, requireFeedable, requireSetUp, requireStreamedChannels } from './set-up-check.js';
import { Tracker, type Audience, type TrackerOptions } from './tracker.js';

export interface BootOptions extends TrackerOptions {
  readonly feeds?: boolean;
}

/** What all the boots of a session share. */
export interface Surroundings {
  readonly file: PlatformFile;
  readonly options: BootOptions;
  readonly audience: Audience;
  readonly echoes: Echoes;
  readonly undulationM: Undulation;
  readonly send: (message: Outgoing) => void;
  /** From a boot's clock to the track's. It must be asked once with `isFinal`, before the first solution is kept. */
  readonly offsetS: (bootS: number, gpsAheadS: number | undefined, isFinal: boolean) => number;
}

/** Navigation starts without the parameters once none has come for this long, or once so many messages wait. */
const PATIENCE = { seconds: 3, messages: 50_000 };
/** A solution that is older than the first time is not sent. Beyond the second, the feed is withdrawn. */
const [LATEST_S, FAR_BEHIND_S] = [0.3, 1];
/** The longest that a fix waits in the autopilot to be sent. */
const FIX_WAIT_S = 0.06;
const MUDDLED_S = 2;

/** One autopilot, from the moment it is heard until it reboots: its parameters, the checks on them, and then navigation. */
export class Boot {
  isArmed = false;
  private readonly reader: ParameterReader;
  private readonly lateness = new Lateness();
  /** What came before the parameters that it takes to read it. */
  private waiting: [Message, number][] = [];
  private running: { telemetry: Telemetry; tracker: Tracker; feed?: Feed } | undefined;
  private rates: Rates | undefined;
  private isChecked = false;
  private nowS = NaN;
  private stampedWallS: number;
  private muddledS = -Infinity;
  private readonly imuS = new Map<MessageName, number>();

  /** A log's parameters are `known` beforehand, and nothing is asked of it. */
  constructor(
    private readonly vehicle: Vehicle,
    private readonly around: Surroundings,
    wallS: number,
    private readonly known?: Parameters,
  ) {
    this.reader = new ParameterReader(vehicle, around.send, this.lateness, wallS);
    this.stampedWallS = wallS;
    if (known) this.review(true);
    else this.reader.tick(wallS);
  }

  private get isFarBehind(): boolean {
    return this.lateness.seconds > FAR_BEHIND_S;
  }

  private get configured(): ConfiguredVehicle {
    return { ...this.vehicle, parameters: this.known ?? new Map(this.reader.values) };
  }

  takeParameter(message: Message<'PARAM_VALUE'>, wallS: number): void {
    if (this.known) return;
    const isNews = this.reader.take(message, wallS);
    if (this.reader.isComplete && (isNews || !this.isChecked)) this.review(true);
  }

  take(message: Message, timeS: number, wallS: number): void {
    if (!this.known) this.lateness.take(timeS, wallS);
    if (!(timeS <= this.nowS)) this.stampedWallS = wallS;
    if (this.running) this.rates?.count(message.name, timeS, wallS);
    if (this.running) this.follow(message, timeS, this.lateness.seconds > LATEST_S && !this.isFarBehind);
    else if (this.waiting.push([message, timeS]) > PATIENCE.messages) this.goOnUnchecked();
  }

  /** Two aircraft with one system id show as stamps that are out of step. */
  noteStray({ name }: Message): void {
    if (IMU_MESSAGES.includes(name as 'RAW_IMU')) this.muddledS = this.nowS;
  }

  /** The link is back, and anything may have happened meanwhile. */
  resume(wallS: number): void {
    this.lateness.forgetRequests();
    this.reader.doubt(wallS);
    this.rates?.askAll();
  }

  tick(wallS: number): void {
    this.reader.tick(wallS);
    if (!this.running && wallS - this.reader.progressS > PATIENCE.seconds) this.goOnUnchecked();
    if (wallS - this.stampedWallS < WINDOW_S) return;
    this.stampedWallS = wallS;
    this.rates?.judge(WINDOW_S, wallS);
  }

  finish(): void {
    if (!this.running && this.waiting.length > 0) this.goOnUnchecked();
    this.running?.tracker.finish();
  }

  private goOnUnchecked(): void {
    const message = `The autopilot has not given all its parameters, so its set-up is not fully checked${this.around.options.feeds ? ', and nothing is fed' : ''}.`;
    this.around.audience.tell(
      warning(
        'no-parameters',
        message,
        'Check that the link carries both ways, and whether it needs --signing-key.',
      ),
    );
    this.review(false);
  }

  /** Throws where the parameters forbid going on. */
  private review(isComplete: boolean): void {
    const [{ file, options, audience, send }, { configured, running }] = [this.around, this];
    const wasChecked = this.isChecked;
    requireSetUp(file, configured);
    if (isComplete || configured.system !== 'px4') requireStreamedChannels(file.platform, configured);
    const warnings = isComplete && options.feeds ? requireFeedable(configured) : [];
    if (!wasChecked) warnings.forEach(audience.tell);
    this.isChecked = isComplete;
    this.reader.watch(checkedNames(file, configured, !!options.feeds));
    if (!this.known && !wasChecked)
      this.rates = new Rates(configured, usedChannels(file.platform), send, audience.tell);
    // In flight a fresh start would cost far more than a changed filter or compass offset does.
    const isOutdated =
      running &&
      (!wasChecked || !this.isArmed) &&
      JSON.stringify(dialectOf(configured)) !== JSON.stringify(running.telemetry.dialect);
    if (isOutdated)
      running.tracker.tell({
        severity: 'note',
        code: 'settings-changed',
        message: "the sensors' parameters changed, so the navigator starts afresh.",
      });
    if (!running || isOutdated || (!wasChecked && configured.system === 'px4')) this.start(configured);
  }

  private start(configured: ConfiguredVehicle): void {
    const { file, options, audience, echoes, undulationM, send, offsetS } = this.around;
    this.running?.tracker.finish();
    const telemetry: Telemetry = new Telemetry(configured, echoes, (sample) => {
      const isAboveGeoid = sample.kind === 'gnss' && telemetry.fixes.separationM === undefined;
      tracker.push(
        isAboveGeoid
          ? { ...sample, heightM: sample.heightM + undulationM(sample.latitudeRad, sample.longitudeRad) }
          : sample,
      );
    });
    let finalS: number | undefined;
    const { settings, receiver } = telemetry.dialect;
    const tracker = new Tracker(
      file.platform,
      settings,
      { ...options, fixesLateS: receiver.latencyS + FIX_WAIT_S, isPressureAltitude: true },
      audience,
      (nowS, isFinal) =>
        isFinal
          ? (finalS ??= offsetS(nowS, telemetry.fixes.gpsAheadS, true))
          : (finalS ?? offsetS(nowS, telemetry.fixes.gpsAheadS, false)),
    );
    if (telemetry.dialect.hasOnlyFedFixes)
      audience.tell(
        warning(
          'fed-fixes',
          'All fixes are fed to the autopilot by another device.',
          "Trust the track only if that passes on a receiver's own.",
        ),
      );
    this.running = {
      telemetry,
      tracker,
      feed: options.feeds ? new Feed(configured, telemetry, tracker, undulationM, send) : undefined,
    };
    for (const [message, timeS] of this.waiting.splice(0)) this.follow(message, timeS, true);
  }

  private follow(message: Message, timeS: number, isPast: boolean): void {
    const { telemetry, tracker, feed } = this.running!;
    if (message.name === telemetry.dialect.fixes && this.around.echoes.persist('own', message) && feed)
      throw new InputError(
        "our own solution comes back as the autopilot's GNSS",
        'Make the real receiver the first and the feed the second, and reboot the autopilot.',
      );
    if (message.name === 'GLOBAL_POSITION_INT' && (message.lat || message.lon))
      tracker.compare(
        'autopilot',
        { latitudeRad: (message.lat / 1e7) * DEGREE, longitudeRad: (message.lon / 1e7) * DEGREE, heightM: 0 },
        timeS,
      );
    if (timeS < this.imuS.get(message.name)! - COPY_S) this.noteStray(message);
    this.imuS.set(message.name, timeS);
    telemetry.take(message, timeS);
    this.nowS = timeS;
    if (this.isChecked) feed?.advance(timeS, this.objection(), isPast);
  }

  private objection(): string | undefined {
    if (this.isFarBehind) return 'the messages are read late, so the link or this computer is too slow';
    if (!this.known && !this.reader.isCurrent) return "the autopilot's parameters are being read again";
    return this.nowS - this.muddledS < MUDDLED_S
      ? 'the stamps are out of step, as those of two vehicles with one system id are'
      : undefined;
  }
}
