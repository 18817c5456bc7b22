import type { Finding } from '../../errors/finding.js';
import { plain } from '../../text/terminal-text.js';

const WIDEST = 100;

/** Broken at spaces, for a terminal. A file or a pipe gets whole paragraphs, which can be searched. */
export function wrapped(text: string, stream: NodeJS.WriteStream, indent = ''): string {
  if (!stream.isTTY) return plain(text);
  const room = Math.max(20, Math.min(stream.columns || WIDEST, WIDEST) - indent.length - 1);
  return plain(text)
    .replace(new RegExp(`(.{1,${room}}|\\S+)(?: +|$)`, 'g'), `$1\n${indent}`)
    .trimEnd();
}

export const findingText = (
  { severity, flight, message, cure }: Finding,
  stream: NodeJS.WriteStream,
): string =>
  wrapped(`${severity}${flight ? ` (${flight})` : ''}: ${message}${cure ? ` ${cure}` : ''}`, stream, '  ');

export function printFindings(findings: readonly Finding[]): void {
  for (const finding of findings) process.stderr.write(`${findingText(finding, process.stderr)}\n`);
}
