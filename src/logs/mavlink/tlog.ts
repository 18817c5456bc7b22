import { viewOf, type Damage } from '../autopilot/messages.js';
import { frameAt, isChecked, isMark, type Frame } from './frames.js';

// A telemetry log is a row of records: the Unix time of reception in microseconds, big-endian, and then one frame.

const STAMP_BYTES = 8;

export const isTlog = (bytes: Uint8Array, path: string): boolean =>
  (bytes[0] === 0 && isMark(bytes[STAMP_BYTES])) || /\.tlog(\.gz)?$/i.test(path);

export function tlogRecord(frame: Uint8Array, unixS: number): Uint8Array {
  const record = new Uint8Array(STAMP_BYTES + frame.length);
  viewOf(record).setBigUint64(0, BigInt(Math.round(unixS * 1e6)));
  record.set(frame, STAMP_BYTES);
  return record;
}

/** After damage, reading goes on at the next frame whose checksum holds. */
export function* framesOf(bytes: Uint8Array, damage?: Damage): Generator<Frame> {
  for (let at = STAMP_BYTES; at < bytes.length + STAMP_BYTES;) {
    const frame = at < bytes.length ? frameAt(bytes, at) : 'short';
    const next = typeof frame === 'object' ? at + frame.bytes.length + STAMP_BYTES : NaN;
    if (typeof frame === 'object' && (frame.layout || next >= bytes.length || isMark(bytes[next]))) {
      yield frame;
      at = next;
      continue;
    }
    const from = at;
    do at++;
    while (at < bytes.length && !isChecked(frameAt(bytes, at)));
    if (at < bytes.length) damage?.skip(from - STAMP_BYTES, at - STAMP_BYTES);
    else if (damage && frame === 'short') damage.cutOff = true;
    else damage?.skip(from - STAMP_BYTES, bytes.length);
    if (at >= bytes.length) return;
  }
}
