import { createHash, timingSafeEqual } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { InputError } from '../errors/input-error.js';
import { SIGNATURE_BYTES, type Frame } from '../logs/mavlink/frames.js';

/** A signature counts tens of microseconds from the start of 2015. */
const EPOCH_MS = Date.UTC(2015, 0, 1);
const TICKS_PER_MS = 100;
/** A sender that is new may lag the newest stamp by a minute. */
const NEW_STREAM_TICKS = 60_000 * TICKS_PER_MS;
const [STAMP_BYTES, DIGEST_BYTES] = [6, 6];

/** MAVLink 2's message signing. The key is in a field that nothing can print. */
export class Signer {
  readonly #key: Uint8Array;
  private readonly lastTicks = new Map<string, number>();
  private heardTicks = 0;
  private sentTicks = 0;

  constructor(key: Uint8Array) {
    this.#key = key;
  }

  /** Fills the room at a frame's end. */
  sign(frame: Uint8Array): void {
    this.sentTicks = Math.max(
      this.sentTicks + 1,
      this.heardTicks + 1,
      (Date.now() - EPOCH_MS) * TICKS_PER_MS,
    );
    Buffer.from(frame.buffer, frame.byteOffset, frame.length).writeUIntLE(
      this.sentTicks,
      frame.length - SIGNATURE_BYTES + 1,
      STAMP_BYTES,
    );
    frame.set(this.digestOf(frame), frame.length - DIGEST_BYTES);
  }

  /** Whether a frame has our key's signature, and has not come before. */
  accepts({ isSigned, bytes, systemId, componentId }: Frame): boolean {
    if (!isSigned || !timingSafeEqual(this.digestOf(bytes), bytes.subarray(-DIGEST_BYTES))) return false;
    const signature = Buffer.from(bytes.subarray(-SIGNATURE_BYTES));
    const [stream, ticks] = [
      `${systemId} ${componentId} ${signature[0]}`,
      signature.readUIntLE(1, STAMP_BYTES),
    ];
    if (ticks <= (this.lastTicks.get(stream) ?? this.heardTicks - NEW_STREAM_TICKS)) return false;
    this.lastTicks.set(stream, ticks);
    this.heardTicks = Math.max(this.heardTicks, ticks);
    return true;
  }

  private digestOf(frame: Uint8Array): Uint8Array {
    return createHash('sha256')
      .update(this.#key)
      .update(frame.subarray(0, -DIGEST_BYTES))
      .digest()
      .subarray(0, DIGEST_BYTES);
  }
}

/** No message names the path, since a user may have given the key in its place. */
export async function readSigner(path: string): Promise<Signer> {
  const text = await readFile(path, 'utf8').then(
    (content) => content.trim(),
    () => '',
  );
  if (!text)
    throw new InputError(
      'the file of --signing-key cannot be read, or is empty',
      'Give the path of a file that holds the passphrase, or the key as 64 hexadecimal digits. Never give the key itself.',
    );
  // Ground stations make the key of a passphrase in this way.
  return new Signer(
    /^[0-9a-f]{64}$/i.test(text) ? Buffer.from(text, 'hex') : createHash('sha256').update(text).digest(),
  );
}
