import { parentPort, workerData } from 'node:worker_threads';
import { draftCalibration } from '../../files/init/draft.js';
import { errorToSend, type SentError } from '../../pipeline/threads/start-worker.js';

export type Draft = Awaited<ReturnType<typeof draftCalibration>>;
export type DraftMessage = { readonly draft: Draft } | { readonly error: SentError };

// Reading a large log would freeze the keys.
const message: DraftMessage = await draftCalibration(workerData).then(
  (draft) => ({ draft }),
  (error) => ({ error: errorToSend(error) }),
);
parentPort?.postMessage(message);
