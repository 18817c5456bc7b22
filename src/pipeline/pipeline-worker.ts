import { parentPort, workerData } from 'node:worker_threads';
import { runPipeline } from './pipeline.js';
import type { PipelineMessage } from './pipeline-thread.js';
import { errorToSend } from './threads/start-worker.js';

const send = (message: PipelineMessage): void => parentPort!.postMessage(message);

try {
  send({ results: await runPipeline(workerData, (event) => send({ event })) });
} catch (error) {
  send({ error: errorToSend(error) });
}
