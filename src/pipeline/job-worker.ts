import { parentPort, workerData } from 'node:worker_threads';
import { flightsToAdd } from '../files/init/added-flights.js';
import { draftCalibration } from '../files/init/draft.js';
import { runPipeline } from './pipeline.js';
import type { PipelineEvent } from './stages.js';
import { errorToSend, type SentError } from './threads/start-worker.js';

const JOBS = { draftCalibration, flightsToAdd, runPipeline };

export type Jobs = typeof JOBS;
export type JobMessage<Result> = { event: PipelineEvent } | { result: Result } | { error: SentError };

const send = (message: JobMessage<unknown>): void => parentPort!.postMessage(message);

try {
  send({ result: await JOBS[workerData.job as keyof Jobs](workerData.request, (event) => send({ event })) });
} catch (error) {
  send({ error: errorToSend(error) });
}
