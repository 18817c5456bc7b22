import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { fileError } from './file-errors.js';

export const sha256 = (content: string | Uint8Array): string =>
  createHash('sha256').update(content).digest('hex');

export async function sha256OfFile(path: string): Promise<string> {
  const hash = createHash('sha256');
  try {
    for await (const chunk of createReadStream(path, { highWaterMark: 2 ** 20 })) hash.update(chunk);
  } catch (error) {
    throw fileError(error, 'read', path);
  }
  return hash.digest('hex');
}
