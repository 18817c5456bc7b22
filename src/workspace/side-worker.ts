import { parentPort } from 'node:worker_threads';
import { Assistant } from '../steps/identify/shared-trials.js';
import { SIDE_JOBS, type SideMessage, type SideReply } from './side-jobs.js';
import { errorToSend } from './start-worker.js';

const assistant = new Assistant();
const reply = (message: SideReply): void => parentPort!.postMessage(message);

parentPort!.on('message', (message: SideMessage) => {
  if ('trials' in message) return assistant.take(message.trials);
  const { job, parameters } = message;
  try {
    reply({ result: Reflect.apply(SIDE_JOBS[job], undefined, parameters) });
  } catch (error) {
    reply({ error: errorToSend(error) });
  }
});
