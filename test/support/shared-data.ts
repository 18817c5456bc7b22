import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe } from 'vitest';

const root = fileURLToPath(new URL('../../../shared/data', import.meta.url));

export const sharedData = (...parts) => join(root, ...parts);

/** A suite that needs the reference data, which is not part of the project. */
export function describeWithData(name, suite) {
  if (existsSync(root)) return describe(name, suite);
  console.warn(`Skipped "${name}": ../shared/data is absent.`);
  return describe(name, (test) => test.skip('needs ../shared/data', () => {}));
}
