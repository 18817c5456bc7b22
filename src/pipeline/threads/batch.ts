import type { Task } from '../../tasks/pool.js';

/** Tasks that several threads take from one counter. */
export interface Batch {
  readonly id: number;
  readonly team: number;
  readonly tasks: readonly Task[];
  /** The next task to take, and how many the other threads have answered. */
  readonly counters: Int32Array;
}

export const [NEXT, ANSWERED] = [0, 1];

export type PoolMessage =
  | { readonly team: number; readonly workerClass: string; readonly setting: unknown }
  | { readonly batch: Batch }
  | 'dismiss';

/** A task that failed has no result. It is done again by the caller, who then gets its error. */
export interface Answer {
  readonly batch: number;
  readonly index: number;
  readonly done?: { readonly result: unknown };
}

/** The index of each task that this thread gets, until none is left. */
export function* taken({ tasks, counters }: Batch): Generator<number> {
  for (
    let index = Atomics.add(counters, NEXT, 1);
    index < tasks.length;
    index = Atomics.add(counters, NEXT, 1)
  )
    yield index;
}
