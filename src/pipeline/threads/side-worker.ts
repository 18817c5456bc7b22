import { parentPort } from 'node:worker_threads';
import { PassWorker } from './shared-passes.js';
import { SIDE_JOBS, type SideMessage, type SideReply } from './side-jobs.js';
import { errorToSend } from './start-worker.js';

const passWorker = new PassWorker();
const reply = (message: SideReply): void => parentPort!.postMessage(message);

parentPort!.on('message', (message: SideMessage) => {
  if ('passes' in message) return passWorker.take(message.passes);
  const { job, parameters } = message;
  try {
    reply({ result: Reflect.apply(SIDE_JOBS[job], undefined, parameters) });
  } catch (error) {
    reply({ error: errorToSend(error) });
  }
});
