import type { Undulation } from '../earth/geoid.js';
import { warning } from '../errors/finding.js';
import { InputError } from '../errors/input-error.js';
import type { PlatformFile } from '../files/platform-file.js';
import type { Parameters } from '../logs/autopilot/parameters.js';
import { BootClock, Timeline } from '../logs/mavlink/boot-clock.js';
import { Echoes } from '../logs/mavlink/fixes.js';
import { encodeFrame, messageIn, type Frame } from '../logs/mavlink/frames.js';
import type { Message, Outgoing } from '../logs/mavlink/messages.js';
import { isFrom, SYSTEM_TITLES, vehicleIn, type Vehicle } from '../logs/mavlink/vehicle.js';
import { Boot, type BootOptions, type Surroundings } from './boot.js';
import { withdrawal } from './feed.js';
import type { Signer } from './signing.js';
import type { Audience } from './tracker.js';

export interface SessionOptions extends BootOptions {
  /** The system to follow. Absent: the first autopilot that is heard. */
  readonly systemId?: number;
  readonly signer?: Signer;
}

/** A session knows no sockets and no clock. Its driver gives the time on the wall, in seconds. */
export interface Wire {
  send(frame: Uint8Array): void;
  /** Told of each frame that is worth keeping, in either direction. */
  record(frame: Uint8Array): void;
}

const ONBOARD_COMPUTER = 191;
/** Its mode spells "vdmc", by which a recording is known. As no ground station, it keeps no failsafe from acting. */
const HEARTBEAT: Outgoing = {
  name: 'HEARTBEAT',
  custom_mode: 0x636d6476,
  type: 18,
  autopilot: 8,
  system_status: 4,
  mavlink_version: 3,
};
const ARMED_FLAG = 128;
/** SETUP_SIGNING holds a key, and a file transfer may. */
const SECRET_IDS = [110, 256];
/** Without new stamps the feed is withdrawn after the first time. Without any frame the link is lost after the second. */
const [STALLED_S, LOST_S] = [1, 2.5];
const MOST_EARLY_FRAMES = 2000;

/** Follows one autopilot on a link, through its reboots and silences. */
export class Session {
  vehicle: Vehicle | undefined;
  /** When a frame last came from it. */
  heardS = -Infinity;
  private boot: Boot | undefined;
  private readonly around: Surroundings;
  private readonly clock: BootClock;
  private readonly others = new Set<number>();
  /** From before the first heartbeat. */
  private readonly early: Frame[] = [];
  private wallS = 0;
  private beatS = -Infinity;
  private advancedS = -Infinity;
  private isLost = false;
  private hasFed = false;
  private sequence = 0;

  /** A log's parameters are `known` beforehand. */
  constructor(
    file: PlatformFile,
    private readonly options: SessionOptions,
    private readonly audience: Audience,
    private readonly wire: Wire,
    undulationM: Undulation,
    private readonly known?: Parameters,
  ) {
    const timeline = new Timeline();
    let lastS = -Infinity;
    this.around = {
      file,
      options,
      undulationM,
      echoes: new Echoes(),
      send: (message) => this.send(message),
      audience: {
        tell: audience.tell,
        show: audience.show,
        keep: (solution) => ((lastS = solution.timeS), audience.keep(solution)),
      },
      offsetS: (bootS, gpsAheadS, isFinal) =>
        (isFinal ? timeline : timeline.copy()).offsetS(bootS, gpsAheadS, lastS),
    };
    this.clock = new BootClock({
      take: (message, timeS) => this.boot!.take(message, timeS, this.wallS),
      stray: (message) => this.boot!.noteStray(message),
      reboot: () => this.reboot(),
    });
    this.send(HEARTBEAT);
  }

  /** The newest stamp. */
  get nowS(): number {
    return this.clock.nowS;
  }

  /** Whether this frame is of the autopilot that is followed, or makes it the one. */
  wants(frame: Frame): boolean {
    if (this.vehicle) return isFrom(frame, this.vehicle);
    return (
      (this.options.systemId ?? frame.systemId) === frame.systemId && !!vehicleIn(frame, messageIn(frame))
    );
  }

  /** Throws an `InputError` where it is not safe to go on. */
  receive(frame: Frame, wallS: number): void {
    this.wallS = wallS;
    if (!this.vehicle && this.wants(frame)) this.follow(vehicleIn(frame, messageIn(frame))!);
    if (!this.vehicle && this.early.push(frame) > MOST_EARLY_FRAMES) this.early.shift();
    const isOurs = frame.systemId === (this.vehicle?.systemId ?? this.options.systemId ?? frame.systemId);
    if (this.vehicle && isOurs && !SECRET_IDS.includes(frame.id)) this.wire.record(frame.bytes);
    const message = messageIn(frame);
    if (!message) return;
    if (!isOurs) this.noteOther(frame, message);
    if (message.name === 'GPS_INPUT') return this.around.echoes.note(message);
    if (!this.vehicle || !isFrom(frame, this.vehicle)) return;

    if (this.isLost) {
      this.audience.tell({ severity: 'note', code: 'link-back', message: 'The link is back.' });
      this.boot!.resume(wallS);
    }
    [this.isLost, this.heardS] = [false, wallS];
    if (message.name === 'HEARTBEAT') this.boot!.isArmed = (message.base_mode & ARMED_FLAG) !== 0;
    else if (message.name === 'PARAM_VALUE') this.boot!.takeParameter(message, wallS);
    else {
      const beforeS = this.clock.nowS;
      this.clock.push(message);
      if (this.clock.nowS !== beforeS) this.advancedS = wallS;
    }
  }

  /** To be called about ten times a second on a live link. */
  tick(wallS: number): void {
    this.wallS = wallS;
    if (wallS - this.beatS >= 1) {
      this.beatS = wallS;
      this.send(HEARTBEAT);
    }
    if (wallS - this.advancedS > STALLED_S) this.withdraw();
    if (wallS - this.heardS > LOST_S) this.lose(`nothing has come for ${LOST_S} s`);
    if (!this.isLost) this.boot?.tick(wallS);
  }

  lose(reason: string): void {
    if (this.isLost || !this.vehicle) return;
    this.isLost = true;
    this.audience.tell(
      warning(
        'link-lost',
        `The link to the autopilot is lost: ${reason}.`,
        'No solution is sent until it is back.',
      ),
    );
  }

  /** Takes back the fix that the autopilot holds, if it holds one of ours. */
  withdraw(): void {
    if (this.hasFed) withdrawal(this.vehicle!).forEach((message) => this.send(message));
  }

  finish(): void {
    this.withdraw();
    this.boot?.finish();
  }

  private follow(vehicle: Vehicle): void {
    this.vehicle = vehicle;
    this.audience.tell({
      severity: 'note',
      code: 'connected',
      message: `Following ${SYSTEM_TITLES[vehicle.system]}, system ${vehicle.systemId}.`,
    });
    this.send(HEARTBEAT);
    this.boot = new Boot(vehicle, this.around, this.wallS, this.known);
    for (const frame of this.early.splice(0)) this.receive(frame, this.wallS);
  }

  private reboot(): void {
    this.finish();
    this.hasFed = false;
    const message =
      'The autopilot has rebooted, so its set-up is checked again and the navigator starts afresh.';
    this.audience.tell(warning('rebooted', message, 'There is no solution until GNSS gives one.'));
    this.boot = new Boot(this.vehicle!, this.around, this.wallS, this.known);
  }

  /** GPS_INPUT names no addressee, so a router hands it to every aircraft on the link. */
  private noteOther(frame: Frame, message: Message): void {
    const { systemId } = frame;
    if (
      (message.name === 'GPS_RAW_INT' || message.name === 'GPS2_RAW') &&
      this.options.feeds &&
      this.around.echoes.persist(`${systemId} ${message.name}`, message)
    )
      throw new InputError(
        `another vehicle, system ${systemId}, takes our feed as its GNSS`,
        'Give the companion computer a link that reaches only its own autopilot.',
      );
    if (this.others.has(systemId) || !vehicleIn(frame, message)) return;
    this.others.add(systemId);
    const cure = this.options.feeds
      ? 'The feed may reach it too, so give the companion computer a link of its own.'
      : 'Choose the one to follow with --system.';
    this.audience.tell(
      warning('other-vehicle', `A second vehicle, system ${systemId}, is on the link, and is ignored.`, cure),
    );
  }

  private send(message: Outgoing): void {
    const { signer, systemId = 1 } = this.options;
    const sender = { systemId: this.vehicle?.systemId ?? systemId, componentId: ONBOARD_COMPUTER };
    const frame = encodeFrame(message, sender, this.sequence++, !!signer);
    signer?.sign(frame);
    if (message.name === 'GPS_INPUT') {
      this.hasFed = true;
      this.around.echoes.note(message as Message<'GPS_INPUT'>);
    }
    this.wire.send(frame);
    this.wire.record(frame);
  }
}
