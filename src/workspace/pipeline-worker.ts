import { parentPort, workerData } from 'node:worker_threads';
import type { PipelineMessage } from './pipeline-thread.js';
import { runPipeline } from './pipeline.js';
import { errorToSend } from './start-worker.js';

const send = (message: PipelineMessage): void => parentPort!.postMessage(message);

try {
  send({ results: await runPipeline(workerData, (event) => send({ event })) });
} catch (error) {
  send({ error: errorToSend(error) });
}
