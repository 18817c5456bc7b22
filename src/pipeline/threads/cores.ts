import { availableParallelism } from 'node:os';
import { InputError } from '../../errors/input-error.js';

/** All that the machine has, unless the user allows fewer. */
export function usableCores(): number {
  const allowed = process.env.VDMCAL_CORES?.trim();
  if (!allowed) return availableParallelism();
  if (!/^\d+$/.test(allowed) || Number(allowed) < 1)
    throw new InputError(
      `the environment variable VDMCAL_CORES is "${allowed}", which is no number of cores`,
      'Set it to a whole number of 1 or more, or remove it to use all cores.',
    );
  return Math.min(Number(allowed), availableParallelism());
}
