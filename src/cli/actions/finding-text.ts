import wrapAnsi from 'wrap-ansi';
import type { Finding } from '../../errors/finding.js';
import type { Provenance } from '../../review/result.js';
import { plain } from '../../text/terminal-text.js';

const WIDEST = 100;

/** Broken at spaces, for a terminal. A file or a pipe gets whole paragraphs, which can be searched. */
export function wrapped(text: string, stream: NodeJS.WriteStream, indent = ''): string {
  if (!stream.isTTY) return plain(text);
  const width = Math.max(20, Math.min(stream.columns || WIDEST, WIDEST) - 1);
  return plain(text)
    .trimEnd()
    .split('\n')
    .map((line) => wrapAnsi(line, width - indent.length, { hard: true }).replaceAll('\n', `\n${indent}`))
    .join('\n');
}

export const findingText = (
  { severity, flight, message, cure }: Finding,
  stream: NodeJS.WriteStream,
): string =>
  wrapped(`${severity}${flight ? ` (${flight})` : ''}: ${message}${cure ? ` ${cure}` : ''}`, stream, '  ');

export function printFindings(findings: readonly Finding[]): void {
  for (const finding of findings) process.stderr.write(`${findingText(finding, process.stderr)}\n`);
}

export const simulatedText = ({ simulatedFlights }: Provenance): string =>
  simulatedFlights.length > 0 ? ` Simulated flights: ${simulatedFlights.join(', ')}.` : '';

/** What `check` prints at its end. */
export function summaryText(
  verdict: string,
  summary: readonly string[],
  provenance: Provenance,
  written: readonly string[],
): string {
  const paragraphs = [verdict + simulatedText(provenance), ...summary].map(
    (text) => `${wrapped(text, process.stdout)}\n\n`,
  );
  return `${paragraphs.join('')}Wrote\n${written.map((path) => `  ${plain(path)}\n`).join('')}`;
}
