import type { Finding } from '../../errors/finding.js';
import { InputError } from '../../errors/input-error.js';
import { counted } from '../../text/wording.js';
import {
  Damage,
  gather,
  Offsets,
  SCALAR_BYTES,
  textIn,
  viewOf,
  type Field,
  type Messages,
} from '../autopilot/messages.js';
import { ParameterHistory, type ParameterChange } from '../autopilot/parameters.js';
import { Formats, ULOG_SCALARS } from './formats.js';

interface Topic extends Messages {
  /** All of these fields in one pass, which is faster than one by one; undefined if any is missing. */
  columns(paths: readonly string[]): Float64Array[] | undefined;
}

export interface Ulog {
  /** Numeric information, such as `ver_sw_release`. */
  readonly info: ReadonlyMap<string, number>;
  /** The parameters' values, never their defaults. A change has the time of the message before it. */
  readonly history: ParameterHistory;
  /** Undefined where that instance of the topic has no messages. */
  topic(name: string, instance?: number): Topic | undefined;
  readonly findings: readonly Finding[];
}

interface Subscription {
  readonly starts: Offsets;
  readonly leastBytes: number;
  readonly bytes: number;
}

const MAGIC = [0x55, 0x4c, 0x6f, 0x67, 0x01, 0x12, 0x35];
const FILE_HEADER_BYTES = 16;
/** A record starts with its size in two bytes and its type letter; data go on with a two-byte id. */
const [HEADER_BYTES, ID_BYTES] = [3, 2];
const DATA = 'D'.charCodeAt(0);
const FLAGS_BYTES = 40;
/** After damage, reading resumes where this many sound records follow one another. */
const RESYNC_RECORDS = 3;
const LONG_RECORD_BYTES = 1024;
const MOST_DEFINITIONS = 50_000;

export const isUlog = (bytes: Uint8Array): boolean => MAGIC.every((byte, at) => bytes[at] === byte);

const fits = ({ leastBytes, bytes }: Subscription, size: number): boolean =>
  size - ID_BYTES >= leastBytes && size - ID_BYTES <= bytes;

class Scanner {
  readonly formats = new Formats();
  readonly info = new Map<string, number>();
  readonly parameters: ParameterChange[] = [];
  /** By topic name and instance. */
  readonly topics = new Map<string, Subscription>();
  readonly damage = new Damage();
  readonly dropouts = { count: 0, totalS: 0 };
  readonly view: DataView;
  private readonly byId = new Array<Subscription | undefined>(2 ** 16).fill(undefined);
  private definitions = 0;
  /** Where the last message's timestamp is. */
  private stampAt = -1;

  constructor(private readonly bytes: Uint8Array) {
    this.view = viewOf(bytes);
  }

  /** Returns false if the last record is cut off. */
  scan(start: number, end: number): boolean {
    const { bytes, byId } = this;
    let at = start;
    let latest: Subscription | undefined;
    while (at + HEADER_BYTES <= end) {
      const size = bytes[at] | (bytes[at + 1] << 8);
      const next = at + HEADER_BYTES + size;
      const subscription =
        bytes[at + 2] === DATA && next <= end ? byId[bytes[at + 3] | (bytes[at + 4] << 8)] : undefined;
      if (subscription && fits(subscription, size))
        subscription.starts.push((this.stampAt = at + HEADER_BYTES + ID_BYTES));
      else if (this.soundEnd(at, end) > 0 && this.isFollowed(size, next, end)) this.read(at, next);
      else if (!this.isSkippable(at, next, end)) {
        const resumed = this.resynchronised(at + 1, end);
        if (resumed === end && end - at < 2 ** 16) return false;
        // Damage starts inside the record before the one where it shows.
        if (latest) latest.starts.count--;
        this.damage.skip(at, resumed);
        [at, latest] = [resumed, undefined];
        continue;
      }
      latest = subscription;
      at = next;
    }
    return at === end;
  }

  /** The end of the record at `at`, if its type is known and its size suits it; otherwise zero. */
  private soundEnd(at: number, end: number): number {
    const { bytes } = this;
    const size = bytes[at] | (bytes[at + 1] << 8);
    const body = at + HEADER_BYTES;
    if (bytes[at + 2] < 65 || bytes[at + 2] > 83 || !(body + size <= end)) return 0;
    const isLetter = (offset: number): boolean =>
      offset < size && /\w/.test(String.fromCharCode(bytes[body + offset]));
    const isKey = (offset: number): boolean => offset + bytes[body + offset] < size && isLetter(offset + 1);
    const isLevel = bytes[body] >= 48 && bytes[body] <= 55;
    const sound = (condition: boolean | undefined): number => (condition ? body + size : 0);
    switch (String.fromCharCode(bytes[at + 2])) {
      case 'D': {
        const subscription = this.byId[bytes[body] | (bytes[body + 1] << 8)];
        return sound(subscription && fits(subscription, size));
      }
      case 'F':
        return sound(isLetter(0) && isLetter(1) && bytes[body + size - 1] < 127);
      case 'I':
      case 'P':
        return sound(isKey(0));
      case 'M':
      case 'Q':
        return sound(isKey(1));
      case 'A':
        return sound(size < 256 && isLetter(3) && isLetter(size - 1));
      case 'L':
      case 'C':
        return sound(size >= 9 && size < 2048 && isLevel);
      case 'O':
      case 'R':
        return sound(size === 2);
      case 'S':
        return sound(size === 8);
      case 'B':
        return sound(at === FILE_HEADER_BYTES);
      default:
        return 0;
    }
  }

  /** Noise that passes for a long record would hide many sound ones. */
  private isFollowed(size: number, next: number, end: number): boolean {
    return size < LONG_RECORD_BYTES || next === end || this.soundEnd(next, end) > 0;
  }

  /** A record of a later version, or of a topic without a usable format, among others that look like records. */
  private isSkippable(at: number, next: number, end: number): boolean {
    const isType = (record: number): boolean => this.bytes[record + 2] >= 65 && this.bytes[record + 2] <= 90;
    if (!isType(at) || next > end || !this.isFollowed(next - at, next, end)) return false;
    const known = this.bytes[at + 2] === DATA && this.byId[this.bytes[at + 3] | (this.bytes[at + 4] << 8)];
    return !known && (next === end || isType(next));
  }

  private resynchronised(start: number, end: number): number {
    for (let candidate = start; candidate + HEADER_BYTES < end; candidate++) {
      if (this.view.getUint16(candidate, true) >= LONG_RECORD_BYTES) continue;
      let [at, sound] = [candidate, 0];
      while (sound < RESYNC_RECORDS && at < end && (at = this.soundEnd(at, end)) > 0) sound++;
      if (sound === RESYNC_RECORDS || (at === end && sound > 1)) return candidate;
    }
    return end;
  }

  private read(at: number, end: number): void {
    const { bytes, view } = this;
    const [type, body] = [String.fromCharCode(bytes[at + 2]), at + HEADER_BYTES];
    if (type === 'O') {
      this.dropouts.count++;
      this.dropouts.totalS += view.getUint16(body, true) / 1000;
    } else if (type === 'R') this.byId[view.getUint16(body, true)] = undefined;
    else if (!'FIPA'.includes(type) || this.definitions++ > MOST_DEFINITIONS) return;
    else if (type === 'F') this.formats.define(textIn(bytes, body, end));
    else if (type === 'A')
      this.subscribe(view.getUint16(body + 1, true), textIn(bytes, body + 3, end), bytes[body]);
    else this.readValue(type, body, end);
  }

  private subscribe(id: number, name: string, instance: number): void {
    const layout = this.formats.layout(name);
    if (!layout) return;
    const key = `${name} ${instance}`;
    this.byId[id] = this.topics.get(key) ?? {
      starts: new Offsets(),
      leastBytes: layout.leastBytes,
      bytes: layout.bytes,
    };
    this.topics.set(key, this.byId[id]);
  }

  private readValue(record: string, body: number, end: number): void {
    const valueAt = body + 1 + this.bytes[body];
    const [typeName, name] = textIn(this.bytes, body + 1, valueAt).split(' ');
    const type = ULOG_SCALARS.get(typeName);
    if (!type || !name || valueAt + SCALAR_BYTES[type] > end) return;
    const [[value]] = gather(this.view, Uint32Array.of(valueAt), [{ offset: 0, type }]);
    if (!Number.isFinite(value)) return;
    const timeS = this.stampAt < 0 ? 0 : Number(this.view.getBigUint64(this.stampAt, true)) / 1e6;
    if (record === 'P') this.parameters.push({ timeS, name, value });
    else if (!this.info.has(name)) this.info.set(name, value);
  }
}

/** Where data were appended after the log was closed, such as a crash dump. */
function appendedOffsets(bytes: Uint8Array, file: string): number[] {
  const body = FILE_HEADER_BYTES + HEADER_BYTES;
  if (bytes[body - 1] !== 'B'.charCodeAt(0) || bytes.length < body + FLAGS_BYTES) return [];
  const incompatible = bytes.subarray(body + 8, body + 16);
  if (incompatible.some((flags, at) => flags > (at === 0 ? 1 : 0))) {
    throw new InputError(
      'the log declares a ULog feature that this version cannot read',
      'Update vdmcal. If the log is damaged, copy it from the card again.',
      { file },
    );
  }
  const [[...offsets]] = gather(viewOf(bytes), Uint32Array.of(0, 8, 16), [
    { offset: body + 16, type: 'u64' },
  ]);
  return offsets
    .filter((offset) => incompatible[0] && offset > body && offset < bytes.length)
    .sort((a, b) => a - b);
}

/** Indexes a ULog in one pass. Fields are decoded only when they are asked for. */
export function openUlog(bytes: Uint8Array, file: string): Ulog {
  const scanner = new Scanner(bytes);
  const bounds = [FILE_HEADER_BYTES, ...appendedOffsets(bytes, file), bytes.length];
  // Appended data may interrupt a record, so only the last part can be cut off.
  const whole = bounds.slice(1).map((end, part) => scanner.scan(bounds[part], end));
  const { formats, topics, view, damage, dropouts } = scanner;
  damage.cutOff = !whole.at(-1);
  const findings = damage.findings(file, 'Disarm, and wait a few seconds, before cutting the power.');
  if (dropouts.count > 0) {
    findings.push({
      severity: dropouts.totalS > 0.5 ? 'warning' : 'note',
      code: 'dropouts',
      message: `${file}: the logger lost ${dropouts.totalS.toFixed(2)} s in ${counted(dropouts.count, 'dropout')}.`,
      cure: 'Use a faster card, and format it afresh.',
    });
  }
  return {
    info: scanner.info,
    history: new ParameterHistory(scanner.parameters),
    findings,
    topic(name, instance = 0) {
      const subscription = topics.get(`${name} ${instance}`);
      if (!subscription?.starts.count) return undefined;
      const starts = subscription.starts.all;
      const locate = (path: string): Field | undefined => {
        const field = formats.locate(name, path);
        return field && field.offset + SCALAR_BYTES[field.type] <= subscription.leastBytes
          ? field
          : undefined;
      };
      const columnsOf = (fields: (Field | undefined)[]): Float64Array[] | undefined =>
        fields.every((field) => field !== undefined) ? gather(view, starts, fields) : undefined;
      return {
        count: starts.length,
        column: (...paths) => columnsOf([paths.map(locate).find(Boolean)])?.[0],
        columns: (paths) => columnsOf(paths.map(locate)),
      };
    },
  };
}
