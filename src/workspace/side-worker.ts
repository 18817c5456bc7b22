import { parentPort } from 'node:worker_threads';
import { SIDE_JOBS, type SideCall, type SideReply } from './side-jobs.js';
import { errorToSend } from './start-worker.js';

const reply = (message: SideReply): void => parentPort!.postMessage(message);

parentPort!.on('message', ({ job, parameters }: SideCall) => {
  try {
    reply({ result: Reflect.apply(SIDE_JOBS[job], undefined, parameters) });
  } catch (error) {
    reply({ error: errorToSend(error) });
  }
});
