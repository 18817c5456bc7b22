import { sha256 } from './hash.js';

const SEAL = /^(?:#|<!--) Checksum of vdmcal (\w+), which shows edits: ([0-9a-f]{16})(?: -->)?\n/m;

const checksum = (text: string): string => sha256(text).slice(0, 16);

/** Adds a comment as the second line, by which the command can tell later that nobody has edited the text. */
export function sealed(text: string, command: string): string {
  const words = `Checksum of vdmcal ${command}, which shows edits: ${checksum(text)}`;
  return text.replace('\n', text.startsWith('<') ? `\n<!-- ${words} -->\n` : `\n# ${words}\n`);
}

/** Other line ends, as version control may give a file, are no edit. */
export function sealOf(saved: string): { command: string; isIntact: boolean } | undefined {
  const text = saved.replaceAll('\r\n', '\n');
  const [line, command, sum] = SEAL.exec(text) ?? [];
  return line ? { command, isIntact: checksum(text.replace(line, '')) === sum } : undefined;
}
