import { realpath } from 'node:fs/promises';
import { InputError } from '../errors/input-error.js';
import type { ColumnMap } from '../logs/common/column-map.js';
import { filesOfLog } from './read-log.js';

/** A slip in `--out` must not cost the user a log or a platform file. An input may be a flight's folder. */
export async function refuseToOverwrite(
  outPath: string,
  inputPaths: readonly string[],
  columns?: ColumnMap,
): Promise<void> {
  const real = (path: string): Promise<string | undefined> => realpath(path).catch(() => undefined);
  const target = await real(outPath);
  if (!target) return;
  for (const input of inputPaths)
    for (const file of await filesOfLog(input, columns).catch(() => []))
      if ((await real(file)) === target)
        throw new InputError('this is one of the inputs', 'Give --out another name.', { file: outPath });
}
