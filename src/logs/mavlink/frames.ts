import {
  CRC_START,
  crcWith,
  decodePayload,
  encodePayload,
  idOf,
  LAYOUTS,
  type Layout,
  type Message,
  type Outgoing,
} from './messages.js';

const [MARK_1, MARK_2] = [0xfe, 0xfd];
const [HEADER_1, HEADER_2, CHECKSUM] = [6, 10, 2];
const SIGNED_FLAG = 1;
export const SIGNATURE_BYTES = 13;

export interface Sender {
  readonly systemId: number;
  readonly componentId: number;
}

/** One frame of MAVLink 1 or 2. */
export interface Frame extends Sender {
  readonly id: number;
  /** Absent for a message that is not known here, whose checksum cannot be checked. */
  readonly layout?: Layout;
  readonly isSigned: boolean;
  readonly bytes: Uint8Array;
}

export const isMark = (byte: number | undefined): boolean => byte === MARK_1 || byte === MARK_2;

function checksumOf(bytes: Uint8Array, start: number, end: number, { crcExtra }: Layout): number {
  let crc = CRC_START;
  for (let at = start + 1; at < end; at++) crc = crcWith(crc, bytes[at]);
  return crcWith(crc, crcExtra);
}

/** The frame that starts here, if one does. It is `short` where the bytes end too early to tell. */
export function frameAt(bytes: Uint8Array, at: number): Frame | 'short' | undefined {
  if (!isMark(bytes[at])) return undefined;
  const isNew = bytes[at] === MARK_2;
  const start = at + (isNew ? HEADER_2 : HEADER_1);
  if (start > bytes.length) return 'short';
  if (isNew && bytes[at + 2] > SIGNED_FLAG) return undefined;
  const isSigned = isNew && bytes[at + 2] === SIGNED_FLAG;
  const payloadEnd = start + bytes[at + 1];
  const end = payloadEnd + CHECKSUM + (isSigned ? SIGNATURE_BYTES : 0);
  if (end > bytes.length) return 'short';
  const id = isNew ? bytes[at + 7] | (bytes[at + 8] << 8) | (bytes[at + 9] << 16) : bytes[at + 5];
  const layout = LAYOUTS.get(id);
  if (layout && checksumOf(bytes, at, payloadEnd, layout) !== bytes[payloadEnd] + 256 * bytes[payloadEnd + 1])
    return undefined;
  const from = at + (isNew ? 5 : 3);
  return {
    systemId: bytes[from],
    componentId: bytes[from + 1],
    id,
    layout,
    isSigned,
    bytes: bytes.subarray(at, end),
  };
}

export function isChecked(frame: ReturnType<typeof frameAt>): frame is Frame {
  return typeof frame === 'object' && frame.layout !== undefined;
}

export function messageIn({ layout, bytes }: Frame): Message | undefined {
  const start = bytes[0] === MARK_2 ? HEADER_2 : HEADER_1;
  return layout && decodePayload(layout, bytes.subarray(start, start + bytes[1]));
}

/** A frame of MAVLink 2. One that `isSigned` ends with room for its signature. */
export function encodeFrame(
  message: Outgoing,
  { systemId, componentId }: Sender,
  sequence: number,
  isSigned = false,
): Uint8Array {
  const [payload, id] = [encodePayload(message), idOf(message.name)];
  const end = HEADER_2 + payload.length;
  const bytes = new Uint8Array(end + CHECKSUM + (isSigned ? SIGNATURE_BYTES : 0));
  bytes.set([
    MARK_2,
    payload.length,
    isSigned ? SIGNED_FLAG : 0,
    0,
    sequence,
    systemId,
    componentId,
    id,
    id >> 8,
    id >> 16,
  ]);
  bytes.set(payload, HEADER_2);
  const crc = checksumOf(bytes, 0, end, LAYOUTS.get(id)!);
  bytes.set([crc, crc >> 8], end);
  return bytes;
}

/** Finds the frames in bytes that come in pieces of any size, with anything between them. */
export class FrameSplitter {
  skippedBytes = 0;
  private rest: Uint8Array = new Uint8Array(0);

  push(piece: Uint8Array): Frame[] {
    const bytes = this.rest.length > 0 ? Buffer.concat([this.rest, piece]) : piece;
    const startsIn = (start: number, end: number, holds: (at: number) => boolean): boolean => {
      for (let at = start + 1; at < end; at++) if (holds(at)) return true;
      return false;
    };
    const isSound = (at: number): boolean => isChecked(frameAt(bytes, at));
    // A start is false once a sound frame has come behind it.
    const isUnfinished = (at: number): boolean =>
      frameAt(bytes, at) === 'short' && !startsIn(at, bytes.length, isSound);
    const frames: Frame[] = [];
    let at = 0;
    while (at < bytes.length) {
      const frame = frameAt(bytes, at);
      const end = typeof frame === 'object' ? at + frame.bytes.length : NaN;
      // What cannot be checked must at least end where another frame starts, and swallow none.
      const isPlausible =
        typeof frame === 'object' &&
        !frame.layout &&
        (end === bytes.length || isMark(bytes[end])) &&
        !startsIn(at, end, isSound);
      if (isPlausible ? startsIn(at, end, isUnfinished) : frame === 'short' && isUnfinished(at)) break;
      if (isPlausible || isChecked(frame)) {
        frames.push(frame as Frame);
        at = end;
      } else [at, this.skippedBytes] = [at + 1, this.skippedBytes + 1];
    }
    this.rest = bytes.subarray(at);
    return frames;
  }
}
