import { range } from 'd3-array';
import type { Message, Outgoing } from '../logs/mavlink/messages.js';
import { parameterValue, type Vehicle } from '../logs/mavlink/vehicle.js';
import type { Lateness } from './lateness.js';

/** A list has ended when nothing has come for the first time, and a request is lost after the second. */
const [QUIET_S, LOST_S] = [0.3, 0.7];
/** ArduPilot queues twenty requests. */
const AT_ONCE = 16;
/** Each poll also times the link, and so comes sooner while that seems late. */
const POLL_S = { usual: 0.5, late: 0.09 };

/** Fetches all of an autopilot's parameters, and then keeps an eye on some. It only ever reads. */
export class ParameterReader {
  readonly values = new Map<string, number>();
  /** When the last new one came. */
  progressS: number;
  private readonly indices = new Set<number>();
  private count = Infinity;
  private askedS = -Infinity;
  private watched: string[] = [];
  private readonly doubted = new Set<string>();

  constructor(
    private readonly vehicle: Vehicle,
    private readonly send: (message: Outgoing) => void,
    private readonly lateness: Lateness,
    nowS: number,
  ) {
    this.progressS = nowS;
  }

  get isComplete(): boolean {
    return this.indices.size >= this.count;
  }

  /** Whether all are known, and none may have changed unheard. */
  get isCurrent(): boolean {
    return this.isComplete && this.doubted.size === 0;
  }

  /** Tells whether the value is news. */
  take(message: Message<'PARAM_VALUE'>, nowS: number): boolean {
    const { param_id: name, param_index: index, param_count: count } = message;
    // A parameter that enables others changes the count, and with it the indices.
    if (!this.isComplete && index < count) {
      if (count !== this.count) this.indices.clear();
      if (!this.indices.has(index)) this.progressS = nowS;
      this.indices.add(index);
      this.count = count;
    }
    this.doubted.delete(name);
    this.lateness.answer(name, nowS);
    const [value, before] = [parameterValue(this.vehicle, message), this.values.get(name)];
    if (Number.isFinite(value)) this.values.set(name, value);
    return before !== this.values.get(name);
  }

  watch(names: readonly string[]): void {
    this.watched = names.filter((name) => this.values.has(name));
  }

  /** After a time in which a change would not have been heard. They are read by name, since a list slows every stream. */
  doubt(nowS: number): void {
    for (const name of this.watched) this.doubted.add(name);
    this.askedS = -Infinity;
    this.tick(nowS);
  }

  tick(nowS: number): void {
    const target = { target_system: this.vehicle.systemId, target_component: this.vehicle.componentId };
    const read = (which: { param_index: number; param_id?: string }): void =>
      this.send({ name: 'PARAM_REQUEST_READ', ...target, ...which });
    const pollS = this.lateness.seconds > POLL_S.late ? POLL_S.late : POLL_S.usual;
    const sinceS =
      nowS - Math.max(this.askedS, this.isComplete || this.indices.size === 0 ? -Infinity : this.progressS);
    if (sinceS < (this.isCurrent ? pollS : this.indices.size === 0 ? LOST_S : QUIET_S)) return;
    this.askedS = nowS;
    if (this.isComplete) {
      if (this.watched.length > 0) this.watched.push(this.watched.shift()!);
      for (const name of this.doubted.size > 0
        ? [...this.doubted].slice(0, AT_ONCE)
        : this.watched.slice(0, 1)) {
        this.lateness.ask(name, nowS);
        read({ param_index: -1, param_id: name });
      }
    } else if (this.indices.size < this.count / 2) {
      if (this.indices.size === 0 || nowS - this.progressS > LOST_S)
        this.send({ name: 'PARAM_REQUEST_LIST', ...target });
    } else {
      const missing = range(this.count).filter((index) => !this.indices.has(index));
      for (const index of missing.slice(0, AT_ONCE)) read({ param_index: index });
    }
  }
}
