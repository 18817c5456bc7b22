import { SILENCE_S } from '../../flight/thresholds.js';
import { copyOf, streamOf } from './sample-values.js';
import type { Sample } from './samples.js';

/** A sample is in step from this far behind the newest, as a slow receiver's is, to this far ahead of it. */
const LATE_S = 1;
const AHEAD_S = 0.25;
/** Samples that are out of step must go on this long to move the clock, and this long to end the flight. */
const CONFIRMING_S = { gap: 0.3, restart: 2 };
const MOST = { groups: 8, strays: 10_000 };
/** Counters of 32 bits in microseconds and in milliseconds, the time of day, and GPS's time of week. */
const WRAPS_S = [2 ** 32 / 1e6, 2 ** 32 / 1e3, 86_400, 604_800];

export type RestartCause = 'silence' | 'clock';

interface Listener {
  take(sample: Sample): void;
  drop(sample: Sample, cause: 'order' | 'stamp'): void;
  restart(timeS: number, cause: RestartCause): void;
}

/** Keeps the time. No one sample can move it far: strays wait, until the others either follow them or go on without. */
export class SampleClock {
  /** The newest stamp that is believed. */
  nowS = NaN;
  private wrappedS = 0;
  /** The samples that are out of step, in groups that are in step among themselves. */
  private readonly groups: { readonly strays: Sample[]; hasSeveralStreams?: boolean }[] = [];
  private readonly lastS = new Map<string, number>();

  constructor(private readonly listener: Listener) {}

  /** A stamp, counted on over the wraps of its clock. */
  unwrapped(stampS: number): number {
    const timeS = stampS + this.wrappedS;
    const offS = this.nowS - timeS;
    if (!(Math.abs(offS) > SILENCE_S)) return timeS;
    return (
      timeS + Math.sign(offS) * (WRAPS_S.find((wrapS) => Math.abs(Math.abs(offS) - wrapS) < LATE_S) ?? 0)
    );
  }

  push(sample: Sample): void {
    const timeS = this.unwrapped(sample.timeS);
    if (timeS - sample.timeS > this.wrappedS + SILENCE_S) this.wrappedS = timeS - sample.timeS;
    this.place(timeS === sample.timeS ? sample : { ...sample, timeS });
  }

  private place(sample: Sample): void {
    const { timeS } = sample;
    if (!(timeS >= this.nowS - LATE_S && timeS <= this.nowS + AHEAD_S)) return this.hold(sample);
    const stream = streamOf(sample);
    const lastS = this.lastS.get(stream) ?? -Infinity;
    // Of two commands at one instant, the second holds.
    if (timeS < lastS || (timeS === lastS && sample.kind !== 'command'))
      return this.listener.drop(sample, 'order');
    this.lastS.set(stream, timeS);
    if (timeS > this.nowS) {
      this.nowS = timeS;
      if (this.groups.length > 0) this.dropStrays();
    }
    this.listener.take(sample);
  }

  private hold(sample: Sample): void {
    const { groups } = this;
    let group = groups.find(({ strays }) => {
      const stepS = sample.timeS - strays[strays.length - 1].timeS;
      return stepS >= -LATE_S && stepS <= SILENCE_S;
    });
    if (!group) groups.push((group = { strays: [] }));
    const { strays } = group;
    strays.push(copyOf(sample));
    if (groups.length > MOST.groups || strays.length > MOST.strays) return this.dropStrays();
    group.hasSeveralStreams ||= streamOf(sample) !== streamOf(strays[0]);
    const jumpS = strays[0].timeS - this.nowS;
    const cause = jumpS < 0 ? 'clock' : jumpS >= SILENCE_S ? 'silence' : undefined;
    const isConfirmed =
      sample.timeS - strays[0].timeS >= CONFIRMING_S[cause ? 'restart' : 'gap'] &&
      groups.every((other) => strays.length >= Math.max(3, other.strays.length)) &&
      // One stream that empties an old buffer must not end the flight.
      (!cause || group.hasSeveralStreams);
    if (!isConfirmed) return;
    groups.splice(groups.indexOf(group), 1);
    this.dropStrays();
    this.nowS = strays[0].timeS;
    if (cause) {
      this.lastS.clear();
      this.listener.restart(this.nowS, cause);
    }
    for (const stray of strays) this.place(stray);
  }

  private dropStrays(): void {
    for (const { strays } of this.groups.splice(0))
      for (const stray of strays) this.listener.drop(stray, 'stamp');
  }
}
