import { warning, type Finding } from '../../errors/finding.js';
import { counted } from '../../text/wording.js';

// Autopilots log estimates in the same form as measurements. Taken as such, they would carry GNSS into an outage, or hide one.

/** `origin` goes on from "positions that". */
export function estimatedFixFindings(file: string, count: number, origin: string): Finding[] {
  const message = `${file}: left out ${counted(count, 'position')} that ${origin}. Only a receiver's own fixes are read.`;
  return count > 0 ? [{ severity: 'warning', code: 'estimated-fixes', message }] : [];
}

export const onlyFedFixes = (file: string): Finding =>
  warning(
    'fed-fixes',
    `${file}: all fixes were fed to the autopilot by another device, and the log has no receiver beside it.`,
    "Use this log only if that device passed on a receiver's fixes, and made no estimate of its own.",
  );
