import { studyRunner, type RunResult, type Study } from '../simulate/montecarlo/run.js';
import { errorToSend, type SentError } from './threads/start-worker.js';

export type WorkerReply = { readonly result: RunResult } | { readonly error: SentError };

let runOf: ReturnType<typeof studyRunner> | undefined;

/** A pool serves one study. */
export default function runInPool({ study, run }: { study: Study; run: number }): WorkerReply {
  try {
    return { result: (runOf ??= studyRunner(study))(run) };
  } catch (error) {
    return { error: errorToSend(error) };
  }
}
