import { workerData, type MessagePort } from 'node:worker_threads';
import { PerturbedOutages } from '../../review/perturbation.js';
import { OutageReplays } from '../../sensitivity/track-shifts.js';
import { EvaluationFlights } from '../../steps/2-reference/flight-reference.js';
import { NoisePasses } from '../../steps/2-reference/noise-passes.js';
import { SegmentPasses } from '../../steps/3-parameters/segment-passes.js';
import { FlightRuns } from '../../steps/4-outage/flight-runs.js';
import { perform, type WorkerClass } from '../../tasks/pool.js';
import { ANSWERED, taken, type Answer, type PoolMessage } from './batch.js';

const WORKER_CLASSES: Record<string, WorkerClass<never, object>> = {
  NoisePasses,
  EvaluationFlights,
  SegmentPasses,
  FlightRuns,
  OutageReplays,
  PerturbedOutages,
};

const port = workerData as MessagePort;
const workers = new Map<number, object | undefined>();

/** The calling thread does the same work if this one fails, and so meets the error itself. */
function attempt<Result>(work: () => Result): { result: Result } | undefined {
  try {
    return { result: work() };
  } catch {
    return undefined;
  }
}

/** Derivatives are most of what a run sends. They are handed over, since copies would wait for the garbage collector. */
const buffersOf = (result: unknown): ArrayBuffer[] =>
  Array.isArray(result) && result.every((each) => each instanceof Float32Array)
    ? result.map(({ buffer }) => buffer as ArrayBuffer)
    : [];

port.on('message', (message: PoolMessage) => {
  if (message === 'dismiss') return workers.clear();
  if ('workerClass' in message) {
    const workerClass = WORKER_CLASSES[message.workerClass];
    if (!workerClass) throw new Error(`${message.workerClass} is not among the pool's classes.`);
    return void workers.set(message.team, attempt(() => new workerClass(message.setting as never))?.result);
  }
  const { batch } = message;
  const worker = workers.get(batch.team);
  if (!worker) return;
  for (const index of taken(batch)) {
    const done = attempt(() => perform(worker, batch.tasks[index]));
    port.postMessage({ batch: batch.id, index, done } satisfies Answer, buffersOf(done?.result));
    Atomics.add(batch.counters, ANSWERED, 1);
    Atomics.notify(batch.counters, ANSWERED);
  }
});
