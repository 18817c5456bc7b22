import { availableParallelism } from 'node:os';
import { afterEach, expect, it, vi } from 'vitest';
import { usableCores } from '../../src/pipeline/threads/cores.js';
import { ThreadPool } from '../../src/pipeline/threads/thread-pool.js';

afterEach(() => vi.unstubAllEnvs());

it.each([
  [undefined, availableParallelism()],
  ['', availableParallelism()],
  [' 1 ', 1],
  ['9999', availableParallelism()],
])('VDMCAL_CORES=%j allows %i cores', (text, cores) => {
  vi.stubEnv('VDMCAL_CORES', text);
  expect(usableCores()).toBe(cores);
});

it.each(['0', '-1', '1.5', 'two'])('VDMCAL_CORES=%j is refused', (text) => {
  vi.stubEnv('VDMCAL_CORES', text);
  expect(usableCores).toThrow(/VDMCAL_CORES is .* no number of cores/);
});

it('a pool keeps to the cores that are allowed', () => {
  vi.stubEnv('VDMCAL_CORES', '1');
  expect(new ThreadPool().team(class {}, undefined).threads).toBe(1);
});
