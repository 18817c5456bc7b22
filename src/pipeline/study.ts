import { range } from 'd3-array';
import { join } from 'node:path';
import { Tinypool } from 'tinypool';
import { sha256 } from '../files/disk/hash.js';
import type { RunResult, Study } from '../simulate/montecarlo/run.js';
import { codeVersion } from './code-version.js';
import { loadResult, saveResult } from './saved-steps.js';
import type { WorkerReply } from './study-worker.js';
import { receivedError, threadEntry } from './threads/start-worker.js';

interface StudyOptions {
  readonly runs: number;
  readonly workers: number;
  readonly folder: string;
  /** `kept` of the finished runs were found on the disk. */
  readonly progress?: (finished: number, kept: number) => void;
}

/** Runs what is not yet on the disk, saving each run as it ends. The results are in the order of their numbers. */
export async function runStudy(
  study: Study,
  { runs, workers, folder, progress }: StudyOptions,
): Promise<RunResult[]> {
  // Another platform, setting or program gets a folder of its own, so no run is mistaken or lost.
  const key = sha256(JSON.stringify([codeVersion(), study])).slice(0, 16);
  const pathOf = (run: number): string => join(folder, 'runs', key, `${run}.run`);
  const results: (RunResult | undefined)[] = [];
  for (const run of range(runs)) results.push(await loadResult<RunResult>(pathOf(run)));
  const waiting = range(runs).filter((run) => !results[run]);
  const kept = runs - waiting.length;
  let finished = kept;
  progress?.(finished, kept);

  const { href: filename } = threadEntry(new URL('./study-worker.js', import.meta.url));
  const pool = new Tinypool({
    filename,
    minThreads: 0,
    maxThreads: workers,
    idleTimeout: 1000,
    execArgv: [],
  });
  const runAndSave = async (run: number): Promise<void> => {
    const reply: WorkerReply = await pool.run({ study, run });
    if ('error' in reply) throw receivedError(reply.error);
    await saveResult(pathOf(run), reply.result);
    results[run] = reply.result;
    progress?.(++finished, kept);
  };
  await Promise.all(waiting.map(runAndSave)).finally(() => pool.destroy());
  return results.filter((result) => result !== undefined);
}
