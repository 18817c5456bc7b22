import type { JobMessage, Jobs } from './job-worker.js';
import type { PipelineEvent } from './stages.js';
import { receivedError, startWorker } from './threads/start-worker.js';

interface RunningJob<Result> {
  /** `undefined` where it was cancelled. */
  readonly done: Promise<Result | undefined>;
  /** Stops at once. The stages that had finished are saved. */
  cancel(): void;
  /** Lets the program end without waiting for it. */
  unref(): void;
}

/** Long work in a thread of its own, so that the caller's stays free. */
export function startJob<Job extends keyof Jobs, Result = Awaited<ReturnType<Jobs[Job]>>>(
  job: Job,
  request: Parameters<Jobs[Job]>[0],
  onEvent?: (event: PipelineEvent) => void,
): RunningJob<Result> {
  const worker = startWorker(new URL('./job-worker.js', import.meta.url), { job, request });
  let cancelled = false;
  const done = new Promise<Result | undefined>((resolve, reject) => {
    worker.on('message', (message: JobMessage<Result>) => {
      if ('error' in message) reject(receivedError(message.error));
      else if ('result' in message) resolve(message.result);
      else if (!cancelled) onEvent?.(message.event);
    });
    worker.on('error', reject);
    worker.on('exit', () =>
      cancelled ? resolve(undefined) : reject(new Error('the worker ended without a result')),
    );
  });
  return {
    done,
    unref: () => worker.unref(),
    cancel() {
      cancelled = true;
      void worker.terminate();
    },
  };
}
