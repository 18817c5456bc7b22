import { CommanderError } from 'commander';
import { EXIT } from '../errors/exit-status.js';
import { InputError } from '../errors/input-error.js';
import { plain } from '../text/terminal-text.js';

/** Tells the user what went wrong, and gives the exit status for it. */
export function reportFailure(error: unknown): number {
  // Commander has printed its own message.
  if (error instanceof CommanderError) return EXIT.badInput;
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
