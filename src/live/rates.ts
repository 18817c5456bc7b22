import { warning, type Finding } from '../errors/finding.js';
import { BATTERY_CHANNELS } from '../flight/flight.js';
import { dialectOf } from '../logs/mavlink/dialect.js';
import { idOf, type MessageName, type Outgoing } from '../logs/mavlink/messages.js';
import type { ConfiguredVehicle } from '../logs/mavlink/vehicle.js';
import { listed } from '../text/wording.js';

const SET_MESSAGE_INTERVAL = 511;
/** ArduPlane denies more than this share of its loop's rate, which is 50 Hz at least. */
const LOOP_SHARE = 0.8;
const ALWAYS_GRANTED_HZ = 40;
/** Rates are judged over this long. */
export const WINDOW_S = 2;
/** On the wall, since a simulator may run through many windows before a request has reached it. */
const [AGAIN_S, WARNED_S] = [0.3, 3];

interface Stream {
  /** The first is asked for, and the others if that does not come. */
  readonly names: readonly MessageName[];
  readonly rateHz: number;
  /** Without it, the stream is asked for once, since an aircraft may lack it. */
  readonly leastHz?: number;
}

function speedMessages(channels: readonly string[], isPx4: boolean): MessageName[] {
  const names = channels.flatMap((channel): MessageName[] => {
    if (/^rpm\d/.test(channel)) return [isPx4 ? 'RAW_RPM' : 'RPM'];
    return /^esc\d+_rpm$/.test(channel) ? [isPx4 ? 'ESC_STATUS' : 'ESC_TELEMETRY_1_TO_4'] : [];
  });
  return [...new Set(names)];
}

function streamsFor(vehicle: ConfiguredVehicle, channels: readonly string[]): Stream[] {
  const [{ imus, fixes, pitot }, isPx4] = [dialectOf(vehicle), vehicle.system === 'px4'];
  const fastHz = Math.min(
    50,
    isPx4 ? Infinity : LOOP_SHARE * (vehicle.parameters.get('SCHED_LOOP_RATE') ?? 50),
  );
  return [
    // PX4's samples have not been low-passed, so more of them are averaged here.
    { names: imus.slice(0, 2), rateHz: isPx4 ? 100 : fastHz, leastHz: 25 },
    ...(isPx4 ? [{ names: ['HIGHRES_IMU'] as const, rateHz: 50 }] : []),
    { names: ['SERVO_OUTPUT_RAW'], rateHz: fastHz, leastHz: 18 },
    // Asked for faster than they come, fixes and pressures wait less to be sent.
    { names: [fixes], rateHz: 20, leastHz: isPx4 ? undefined : 0.9 },
    ...[...new Set(['SCALED_PRESSURE', pitot] as const)].map((name) => ({
      names: [name],
      rateHz: 20,
      leastHz: 5,
    })),
    ...speedMessages(channels, isPx4).map((name) => ({ names: [name], rateHz: 25, leastHz: 5 })),
    {
      names: ['SYS_STATUS'],
      rateHz: channels.some((channel) => BATTERY_CHANNELS.includes(channel)) ? 10 : 2,
    },
    { names: ['GLOBAL_POSITION_INT'], rateHz: 5 },
    { names: ['SYSTEM_TIME'], rateHz: 2, leastHz: 0.4 },
  ];
}

/** Asks for the messages that are needed, and again when a reboot or a ground station has changed their rates. */
export class Rates {
  private readonly streams: readonly Stream[];
  private readonly counts = new Map<MessageName, number>();
  /** Of the streams that are too slow. */
  private readonly failures = new Map<Stream, { sinceS: number; askedS: number; isTold?: boolean }>();
  private fromS = NaN;

  constructor(
    private readonly vehicle: ConfiguredVehicle,
    channels: readonly string[],
    private readonly send: (message: Outgoing) => void,
    private readonly tell: (finding: Finding) => void,
  ) {
    this.streams = streamsFor(vehicle, channels);
    this.askAll();
  }

  askAll(): void {
    for (const { names, rateHz } of this.streams) this.ask(names[0], rateHz);
    this.fromS = NaN;
  }

  count(name: MessageName, nowS: number, wallS: number): void {
    const spanS = nowS - this.fromS;
    // A gap in the link says nothing of the rates.
    if (spanS >= WINDOW_S && spanS < 2 * WINDOW_S) this.judge(spanS, wallS);
    if (!(spanS < WINDOW_S)) {
      this.counts.clear();
      this.fromS = nowS;
    }
    this.counts.set(name, (this.counts.get(name) ?? 0) + 1);
  }

  /** Also for when nothing with a stamp comes at all. */
  judge(spanS: number, wallS: number): void {
    for (const stream of this.streams) {
      const { names, rateHz, leastHz = 0 } = stream;
      const gotHz = Math.max(...names.map((name) => this.counts.get(name) ?? 0)) / spanS;
      const failure = this.failures.get(stream);
      if (gotHz >= leastHz) this.failures.delete(stream);
      else if (!failure) {
        this.failures.set(stream, { sinceS: wallS, askedS: wallS });
        this.ask(names[0], rateHz);
      }
      if (gotHz >= leastHz || !failure || wallS - failure.askedS < AGAIN_S) continue;
      failure.askedS = wallS;
      for (const name of names) this.ask(name, Math.min(rateHz, ALWAYS_GRANTED_HZ));
      if (failure.isTold || wallS - failure.sinceS < WARNED_S) continue;
      failure.isTold = true;
      const message = `${listed(names)} ${names.length > 1 ? 'come' : 'comes'} at ${gotHz.toFixed(0)} Hz, although ${rateHz} Hz was asked for.`;
      this.tell(
        warning(
          'slow-stream',
          message,
          'Use a faster link, and one on which no ground station sets the rates.',
        ),
      );
    }
    this.counts.clear();
  }

  private ask(name: MessageName, rateHz: number): void {
    const { systemId, componentId } = this.vehicle;
    this.send({
      name: 'COMMAND_LONG',
      target_system: systemId,
      target_component: componentId,
      command: SET_MESSAGE_INTERVAL,
      param1: idOf(name),
      param2: Math.ceil(1e6 / rateHz),
    });
  }
}
