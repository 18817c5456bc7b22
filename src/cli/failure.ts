import { CommanderError } from 'commander';
import { InputError } from '../errors/input-error.js';
import { plain } from './terminal-text.js';

export const EXIT = { done: 0, internalFailure: 1, badInput: 2, failedChecks: 3 } as const;

/** Tells the user what went wrong, and gives the exit status for it. */
export function reportFailure(error: unknown): number {
  // Commander has printed its own message, or the help that was asked for.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  if (error instanceof InputError) {
    process.stderr.write(plain(`error: ${error.message}\n`));
    return EXIT.badInput;
  }
  const { message, stack } = error instanceof Error ? error : new Error(String(error));
  const detail = process.env.VDMCAL_DEBUG
    ? stack
    : `${message}\nThis is a fault in vdmcal. Set VDMCAL_DEBUG=1 to see where.`;
  process.stderr.write(plain(`internal error: ${detail}\n`));
  return EXIT.internalFailure;
}
