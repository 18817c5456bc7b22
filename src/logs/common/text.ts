import { InputError } from '../../errors/input-error.js';

/** Node's strings end at about 512 MiB. */
export const LARGEST_TEXT_BYTES = 500 * 2 ** 20;

export const SAVE_AS_UTF8 = 'Text must be saved as UTF-8.';

const decoder = new TextDecoder();

/** Bytes that are not UTF-8 become U+FFFD, which does no harm in a log's title or comments. */
export const textOf = (bytes: Uint8Array): string => decoder.decode(bytes);

/** For a file that may be written back, and so must lose no character. */
export function decodeText(bytes: Uint8Array, file: string): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    throw new InputError('the text is not UTF-8', 'Save the file as UTF-8.', { file });
  }
}

/** A user's text for a message: short, in quotes, with control characters escaped. */
export const quoted = (text: string): string =>
  JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
