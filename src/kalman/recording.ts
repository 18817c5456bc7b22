import type { Machine } from '../math/program.js';
import type { FilterRecorder } from './filter.js';

const [SET, ADD, RUN] = [0, 1, 2];
const KINDS = 3;

/** Told of each program of a replay. */
export interface ReplayListener {
  before(program: number): void;
  after(program: number): void;
}

/** What a filter was given and did over some steps. Two filters with nearly its settings can then do the same at once. */
export class Recording implements FilterRecorder {
  /** Each holds its kind, and its slot or program. */
  private readonly events: number[] = [];
  private readonly values: number[] = [];

  set(slot: number, value: number): void {
    this.events.push(KINDS * slot + SET);
    this.values.push(value);
  }

  added(slot: number, amount: number): void {
    this.events.push(KINDS * slot + ADD);
    this.values.push(amount);
  }

  ran(program: number): void {
    this.events.push(KINDS * program + RUN);
  }

  /** On a machine with two lanes. */
  replay({ memory, run }: Machine, listener: ReplayListener): void {
    const { events, values } = this;
    for (let i = 0, next = 0; i < events.length; i++) {
      const kind = events[i] % KINDS;
      const subject = (events[i] - kind) / KINDS;
      if (kind === SET) memory[2 * subject] = memory[2 * subject + 1] = values[next++];
      else if (kind === ADD) {
        memory[2 * subject] += values[next];
        memory[2 * subject + 1] += values[next++];
      } else {
        listener.before(subject);
        run[subject]();
        listener.after(subject);
      }
    }
  }
}
