import { MessageChannel, receiveMessageOnPort, type MessagePort, type Worker } from 'node:worker_threads';
import { perform, Team, type Pool, type RunTasks, type WorkerClass } from '../../tasks/pool.js';
import { ANSWERED, taken, type Answer, type Batch, type PoolMessage } from './batch.js';
import { usableCores } from './cores.js';
import { startWorker } from './start-worker.js';

/** Each thread holds its own epochs of a flight, and a run has too much serial work to gain from more. */
const MOST_THREADS = 8;
/** If no other thread answers for this long, this one does the rest itself. */
const PATIENCE_MS = 120_000;

/**
 * Shares tasks between this thread and others, which are kept so that their compiled code stays warm. The caller
 * blocks until all are done, so the numerical core needs no promises.
 */
export class ThreadPool implements Pool {
  private readonly threads: { readonly worker: Worker; readonly port: MessagePort }[];
  private nextId = 0;

  constructor(threadCount = Math.min(MOST_THREADS, usableCores())) {
    this.threads = Array.from({ length: threadCount - 1 }, () => {
      const { port1, port2 } = new MessageChannel();
      return {
        port: port1,
        worker: startWorker(new URL('./pool-worker.js', import.meta.url), port2, [port2]),
      };
    });
  }

  private post(message: PoolMessage): void {
    for (const { port } of this.threads) port.postMessage(message);
  }

  team<Setting, Worker extends object>(
    workerClass: WorkerClass<Setting, Worker>,
    setting: Setting,
  ): Team<Worker> {
    const team = this.nextId++;
    this.post({ team, workerClass: workerClass.name, setting });
    const own = new workerClass(setting);
    const runTasks: RunTasks = (tasks, onTask) => {
      const counters = new Int32Array(new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT));
      const batch = { id: this.nextId++, team, tasks, counters };
      if (tasks.length > 1) this.post({ batch });
      const results = new Map<number, unknown>();
      for (const index of taken(batch)) {
        onTask(index / tasks.length);
        results.set(index, perform(own, tasks[index]));
      }
      this.gather(batch, tasks.length - results.size, results);
      return tasks.map((task, index) => (results.has(index) ? results.get(index) : perform(own, task)));
    };
    return new Team(own, 1 + this.threads.length, runTasks);
  }

  private gather({ id, counters }: Batch, expected: number, results: Map<number, unknown>): void {
    for (
      let count = Atomics.load(counters, ANSWERED);
      count < expected;
      count = Atomics.load(counters, ANSWERED)
    )
      if (Atomics.wait(counters, ANSWERED, count, PATIENCE_MS) === 'timed-out') break;
    for (const { port } of this.threads)
      for (let received = receiveMessageOnPort(port); received; received = receiveMessageOnPort(port)) {
        const { batch, index, done } = received.message as Answer;
        if (batch === id && done) results.set(index, done.result);
      }
  }

  /** Frees what the other threads hold for the teams so far. */
  dismiss(): void {
    this.post('dismiss');
  }

  async close(): Promise<void> {
    await Promise.all(this.threads.map(({ worker }) => worker.terminate()));
  }
}
