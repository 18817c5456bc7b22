import type { PipelineEvent, PipelineRequest, Results } from './stages.js';
import { receivedError, startWorker, type SentError } from './threads/start-worker.js';

export type PipelineMessage =
  { readonly event: PipelineEvent } | { readonly results: Results } | { readonly error: SentError };

export interface RunningPipeline {
  /** `undefined` where it was cancelled. */
  readonly done: Promise<Results | undefined>;
  /** Stops at once. The stages that had finished are saved. */
  cancel(): void;
}

/** `runPipeline` in a thread of its own, so that the caller's stays free. */
export function startPipeline(
  request: PipelineRequest,
  onEvent: (event: PipelineEvent) => void,
): RunningPipeline {
  const worker = startWorker(new URL('./pipeline-worker.js', import.meta.url), request);
  let cancelled = false;
  const done = new Promise<Results | undefined>((resolve, reject) => {
    worker.on('message', (message: PipelineMessage) => {
      if ('error' in message) reject(receivedError(message.error));
      else if ('results' in message) resolve(message.results);
      else if (!cancelled) onEvent(message.event);
    });
    worker.on('error', reject);
    worker.on('exit', () =>
      cancelled ? resolve(undefined) : reject(new Error('the worker ended without a result')),
    );
  });
  return {
    done,
    cancel() {
      cancelled = true;
      void worker.terminate();
    },
  };
}
