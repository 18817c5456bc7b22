import { parentPort, workerData } from 'node:worker_threads';
import { studyRunner, type RunResult, type Study } from '../simulate/montecarlo/run.js';
import { errorToSend, type SentError } from './threads/start-worker.js';

export type WorkerReply = { readonly result: RunResult } | { readonly error: SentError };

const runOf = studyRunner(workerData as Study);

parentPort?.on('message', (run: number) => {
  let reply: WorkerReply;
  try {
    reply = { result: runOf(run) };
  } catch (error) {
    reply = { error: errorToSend(error) };
  }
  parentPort?.postMessage(reply);
});
