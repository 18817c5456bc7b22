import { spawnSync } from 'node:child_process';

/** Two times for the same work, or why there are none. */
export type Comparison =
  | { readonly skipped: string }
  | { readonly oursS: number; readonly baselineS: number; readonly agree?: boolean; readonly note?: string };

/** The shortest of several times, which is the one that other programs disturbed least. */
export function fastestS(work: () => void, repeats: number): number {
  const timesS = Array.from({ length: repeats }, () => {
    const startMs = performance.now();
    work();
    return (performance.now() - startMs) / 1000;
  });
  return Math.min(...timesS);
}

/** The name of a Python that can run the import, if there is one. */
export const pythonWith = (importStatement: string): string | undefined =>
  ['python3', 'python'].find((name) => spawnSync(name, ['-c', importStatement]).status === 0);

/** A program's standard output; it must succeed. */
export function outputOf(
  command: string,
  args: readonly string[],
  options: { input?: string; env?: NodeJS.ProcessEnv } = {},
): string {
  const { status, stdout, stderr } = spawnSync(command, args, { encoding: 'utf8', ...options });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${stderr.slice(0, 2000)}`);
  return stdout;
}
