import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import { InputError, type Place } from '../../errors/input-error.js';

/**
 * Starts a thread on one of the program's modules, named as in an import:
 * `startWorker(new URL('../../workspace/x-worker.js', import.meta.url), data)`.
 */
export function startWorker(module: URL, workerData?: unknown): Worker {
  // The parent's flags may not suit a thread: `--input-type` and `--eval`, for two.
  if (!import.meta.url.endsWith('.ts')) return new Worker(module, { workerData, execArgv: [] });
  // From source, a thread does not inherit its parent's TypeScript loader.
  const commonJsLoader = createRequire(import.meta.url).resolve('tsx/esm/api');
  const loader = pathToFileURL(commonJsLoader.replace(/\.cjs$/, '.mjs')).href;
  const entry = `import(${JSON.stringify(loader)}).then((tsx) => {
    tsx.register();
    return import(${JSON.stringify(module.href.replace(/\.js$/, '.ts'))});
  })`;
  return new Worker(entry, { eval: true, workerData, execArgv: [] });
}

/** An error as plain data: cloning between threads would lose an `InputError`'s class. */
export type SentError =
  | { readonly problem: string; readonly cure: string; readonly place: Place }
  | { readonly message: string; readonly stack?: string };

export function errorToSend(error: unknown): SentError {
  if (error instanceof InputError) return { problem: error.problem, cure: error.cure, place: error.place };
  return error instanceof Error ? { message: error.message, stack: error.stack } : { message: String(error) };
}

export const receivedError = (sent: SentError): Error =>
  'problem' in sent
    ? new InputError(sent.problem, sent.cure, sent.place)
    : Object.assign(new Error(sent.message), { stack: sent.stack });
