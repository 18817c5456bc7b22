import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { Worker, type MessagePort } from 'node:worker_threads';
import { InputError, type Place } from '../../errors/input-error.js';

/** What a thread must import for a module that is named as in an import. From source, it has to load tsx itself. */
export function threadEntry(module: URL): URL {
  if (!import.meta.url.endsWith('.ts')) return module;
  const commonJsLoader = createRequire(import.meta.url).resolve('tsx/esm/api');
  const loader = pathToFileURL(commonJsLoader.replace(/\.cjs$/, '.mjs')).href;
  const source = `(await import(${JSON.stringify(loader)})).register();
    export default (await import(${JSON.stringify(module.href.replace(/\.js$/, '.ts'))})).default;`;
  return new URL(`data:text/javascript,${encodeURIComponent(source)}`);
}

/** The parent's flags may not suit a thread: `--input-type` and `--eval`, for two. */
export const startWorker = (module: URL, workerData?: unknown, transferList?: MessagePort[]): Worker =>
  new Worker(threadEntry(module), { workerData, transferList, execArgv: [] });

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
