import { InputError } from '../../errors/input-error.js';

/** Node's strings end at about 512 MiB. */
export const LARGEST_TEXT_BYTES = 500 * 2 ** 20;

// Node 20's TextDecoder reads Windows-1252 as Latin-1, which lacks these characters for bytes 0x80 to 0x9f.
const WINDOWS_1252 = '€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ';

const startsWith = (bytes: Uint8Array, ...mark: number[]): boolean =>
  mark.every((byte, at) => bytes[at] === byte);

function utf16Encoding(bytes: Uint8Array, file: string): 'utf-16le' | 'utf-16be' | undefined {
  if (startsWith(bytes, 0xff, 0xfe, 0, 0) || startsWith(bytes, 0, 0, 0xfe, 0xff)) {
    throw new InputError('the text is in UTF-32', 'Save it as UTF-8.', { file });
  }
  if (startsWith(bytes, 0xff, 0xfe)) return 'utf-16le';
  if (startsWith(bytes, 0xfe, 0xff)) return 'utf-16be';
  // Without a mark, UTF-16 shows as a zero in every other byte of Latin text.
  const zeros = [0, 0];
  const length = Math.min(bytes.length, 512);
  for (let at = 0; at < length; at++) if (bytes[at] === 0) zeros[at % 2]++;
  if (zeros[1] > length / 3 && zeros[0] < length / 20) return 'utf-16le';
  if (zeros[0] > length / 3 && zeros[1] < length / 20) return 'utf-16be';
  return undefined;
}

/** UTF-8 or UTF-16, with or without a byte-order mark; anything else is taken as Windows-1252. */
export function decodeText(bytes: Uint8Array, file: string): string {
  if (bytes.length > LARGEST_TEXT_BYTES) {
    throw new InputError('the text is longer than 500 MiB', 'Cut it down to the flight.', { file });
  }
  const encoding = utf16Encoding(bytes, file);
  try {
    return new TextDecoder(encoding ?? 'utf-8', { fatal: !encoding }).decode(bytes).replace(/^\ufeff+/, '');
  } catch {
    return new TextDecoder('latin1')
      .decode(startsWith(bytes, 0xef, 0xbb, 0xbf) ? bytes.subarray(3) : bytes)
      .replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
  }
}

/** The text with one byte for each ASCII character, for readers that are too busy to make strings. */
export const asciiCompatible = (bytes: Uint8Array, file: string): Uint8Array =>
  utf16Encoding(bytes, file) ? new TextEncoder().encode(decodeText(bytes, file)) : bytes;

/** A user's text for a message: short, in quotes, with control characters escaped. */
export const quoted = (text: string): string =>
  JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
