import { gpsSecondsOf, WEEK_S } from '../../earth/gps-time.js';
import type { Message } from './messages.js';

/** Even at a ground station's slowest rates, one stamp follows another within this time. */
export const IN_STEP_S = 3;
/** A stamp that is no newer than the last of its stream, by up to this, is a copy that came over a second link. */
export const COPY_S = 0.5;
/** Stamps that are out of step must go on for this long, with none in step between them, to move the clock. */
const CONFIRMING = { spanS: 0.3, count: 3 };
const MOST_STRAYS = 2000;
/** Where a later boot has no GPS time, its times are moved on by a multiple of this. */
const BOOT_SHIFT_S = 100;

/** How far GPS time is ahead of the boot clock, or NaN. */
export const gpsAheadIn = ({ time_unix_usec, time_boot_ms }: Message<'SYSTEM_TIME'>): number =>
  gpsSecondsOf(time_unix_usec / 1e6) - time_boot_ms / 1e3;

/** The boot time at which a message was sent, with a counter of 32 bits taken to be near `nowS`. */
function stampS(message: Message, nowS: number): number | undefined {
  const unwrapped = (count: number, perS: number): number =>
    (count + 2 ** 32 * (Math.round((nowS * perS - count) / 2 ** 32) || 0)) / perS;
  if (message.name === 'HIGHRES_IMU' || message.name === 'RAW_IMU') return message.time_usec / 1e6;
  if (message.name === 'SERVO_OUTPUT_RAW') return unwrapped(message.time_usec, 1e6);
  return 'time_boot_ms' in message ? unwrapped(message.time_boot_ms, 1e3) : undefined;
}

interface Listener {
  /** A message without a stamp gets the newest one, which is NaN at first. */
  take(message: Message, timeS: number): void;
  reboot(): void;
  /** Of a message that was dropped. */
  stray?(message: Message): void;
}

/** Puts one autopilot's messages on its boot clock, and tells when that starts again. No one stamp can move it far. */
export class BootClock {
  nowS = NaN;
  /** With the messages that came between them. */
  private strays: { readonly message: Message; readonly atS?: number }[] = [];
  private gpsAheadS = NaN;
  private hasJumped = false;

  constructor(private readonly listener: Listener) {}

  push(message: Message): void {
    const atS = stampS(message, this.nowS);
    // The servos' stamp wraps after 72 minutes, so it cannot tell the time by itself.
    const leads = atS !== undefined && message.name !== 'SERVO_OUTPUT_RAW';
    const isInStep = atS === undefined || !(Math.abs(atS - this.nowS) > IN_STEP_S);
    if (leads && isInStep) this.dropStrays();
    // A fix may be the first message after a gap, and must wait for the clock.
    const isEarly =
      'fix_type' in message &&
      message.time_usec / 1e6 > this.nowS + IN_STEP_S &&
      Number.isNaN(gpsSecondsOf(message.time_usec / 1e6));
    if (isInStep && !isEarly && this.strays.length === 0) return this.take(message, atS, leads);
    this.strays.push({ message, atS: leads ? atS : undefined });
    if (this.strays.length > MOST_STRAYS) this.dropStrays();
    else if (leads) this.considerMoving(atS);
  }

  private take(message: Message, atS: number | undefined, leads: boolean): void {
    if (leads && !(atS! < this.nowS)) this.nowS = atS!;
    const aheadS = message.name === 'SYSTEM_TIME' ? gpsAheadIn(message) : NaN;
    if (!Number.isNaN(aheadS)) {
      // During a long silence the autopilot may have rebooted, and have run for longer than before.
      if (this.hasJumped && Math.abs(aheadS - this.gpsAheadS) > IN_STEP_S) this.listener.reboot();
      [this.gpsAheadS, this.hasJumped] = [aheadS, false];
    }
    if (atS === undefined || !Number.isNaN(this.nowS)) this.listener.take(message, atS ?? this.nowS);
  }

  private considerMoving(newestS: number): void {
    const agreeing = this.strays.filter(({ atS }) => Math.abs(atS! - newestS) <= 2 * IN_STEP_S);
    if (agreeing.length < CONFIRMING.count || newestS - agreeing[0].atS! < CONFIRMING.spanS) return;
    const [strays, isReboot] = [this.strays, newestS < this.nowS];
    [this.strays, this.nowS, this.hasJumped] = [[], agreeing[0].atS!, !isReboot];
    if (isReboot) this.listener.reboot();
    this.settle(strays);
  }

  private dropStrays(): void {
    if (this.strays.length > 0) this.settle(this.strays.splice(0));
  }

  private settle(held: BootClock['strays']): void {
    for (const { message, atS: leadingS } of held) {
      const atS = stampS(message, this.nowS);
      if (Math.abs(atS! - this.nowS) > IN_STEP_S) this.listener.stray?.(message);
      else this.take(message, atS, leadingS !== undefined);
    }
  }
}

/** Lays one boot after another, in GPS seconds of the week in which the first begins, or else in boot seconds. */
export class Timeline {
  gpsWeek: number | undefined;
  private isFirst = true;

  copy(): Timeline {
    return Object.assign(new Timeline(), this);
  }

  /** What to add to the times of a boot, so that they follow the last time before it. */
  offsetS(firstBootS: number, gpsAheadS: number | undefined, lastS: number): number {
    if (this.isFirst && gpsAheadS !== undefined) this.gpsWeek = Math.floor((firstBootS + gpsAheadS) / WEEK_S);
    this.isFirst = false;
    const onGpsS = gpsAheadS! - this.gpsWeek! * WEEK_S;
    if (firstBootS + onGpsS > lastS) return onGpsS;
    return Math.max(0, BOOT_SHIFT_S * Math.ceil((lastS - firstBootS) / BOOT_SHIFT_S + 1));
  }
}
