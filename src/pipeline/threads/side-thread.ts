import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import type { Worker } from 'node:worker_threads';
import type { PostPasses } from './shared-passes.js';
import { SIDE_JOBS, type SideJobs, type SideMessage, type SideReply } from './side-jobs.js';
import { receivedError, startWorker } from './start-worker.js';

/** A second thread, kept between jobs so that its compiled code stays warm. */
export class SideThread {
  private worker?: Worker;

  private started(): Worker {
    return (this.worker ??= startWorker(new URL('./side-worker.js', import.meta.url)));
  }

  /** For step 3's passes; undefined with one core. Asking early lets the thread load meanwhile. */
  postPasses(): PostPasses | undefined {
    if (availableParallelism() < 2) return undefined;
    const worker = this.started();
    return (passes) => worker.postMessage({ passes } satisfies SideMessage);
  }

  /** Runs a job twice at once, the first time on the other thread. With one core, the two take turns. */
  async both<Job extends keyof SideJobs>(
    job: Job,
    there: Parameters<SideJobs[Job]>,
    here: Parameters<SideJobs[Job]>,
  ): Promise<ReturnType<SideJobs[Job]>[]> {
    type Result = ReturnType<SideJobs[Job]>;
    const run = (parameters: readonly unknown[]): Result =>
      Reflect.apply(SIDE_JOBS[job], undefined, parameters);
    if (availableParallelism() < 2) return [run(there), run(here)];

    const worker = this.started();
    worker.postMessage({ job, parameters: there } satisfies SideMessage);
    // No event can arrive before this thread has done its own half.
    const own = run(here);
    const [reply] = (await once(worker, 'message')) as [SideReply];
    if ('error' in reply) throw receivedError(reply.error);
    return [reply.result as Result, own];
  }

  async close(): Promise<void> {
    await this.worker?.terminate();
  }
}
