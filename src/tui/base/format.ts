import { isAbsolute, relative } from 'node:path';

export const signed = (text: string): string => (/^\d/.test(text) ? `+${text}` : text);

/** From the working folder where the file is inside it. */
export function shortPath(path: string): string {
  const fromHere = relative(process.cwd(), path);
  return fromHere.startsWith('..') || isAbsolute(fromHere) ? path : fromHere || '.';
}

/** A path loses its start rather than its file name. */
export const pathWithin = (path: string, width: number): string =>
  path.length <= width ? path : `…${path.slice(path.length - Math.max(0, width - 1))}`;
