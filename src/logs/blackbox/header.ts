import { InputError } from '../../errors/input-error.js';
import { quoted } from '../common/text.js';

// INAV's blackbox, as docs/development/Blackbox Internals.md of iNavFlight/inav describes it.

const START_MARK = 'H Product:Blackbox flight data recorder';
/** A dump of a flash chip may begin with the end of an overwritten log. */
const LATEST_START_BYTES = 2 ** 20;
const LONGEST_LINE_BYTES = 8192;

export const ENCODINGS = {
  signed: 0,
  unsigned: 1,
  negative14: 3,
  tag8: 6,
  tag2: 7,
  tag4: 8,
  none: 9,
} as const;
export const PREDICTORS = {
  zero: 0,
  previous: 1,
  line: 2,
  mean: 3,
  leastThrottle: 4,
  firstMotor: 5,
  increment: 6,
  home: 7,
  centre: 8,
  startVoltage: 9,
  mainTime: 10,
  leastMotor: 11,
} as const;

export interface FrameFormat {
  readonly names: readonly string[];
  readonly predictors: readonly number[];
  readonly encodings: readonly number[];
}

export interface Header {
  readonly values: ReadonlyMap<string, string>;
  /** By the letter that starts the frame. */
  readonly frames: ReadonlyMap<string, FrameFormat>;
  /** Where the frames begin. */
  readonly end: number;
}

const bufferOf = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

export const isBlackbox = (bytes: Uint8Array): boolean =>
  bufferOf(bytes.subarray(0, LATEST_START_BYTES)).includes(START_MARK);

/** A file holds one log for each arming. */
export function logStarts(bytes: Uint8Array): number[] {
  const [buffer, starts] = [bufferOf(bytes), [] as number[]];
  for (let at = buffer.indexOf(START_MARK); at >= 0; at = buffer.indexOf(START_MARK, at + 1)) starts.push(at);
  return starts;
}

/** Such as `8.0.0`. */
export const versionIn = ({ values }: Header): string | undefined =>
  /\d+\.\d+\.\d+/.exec(values.get('Firmware revision') ?? '')?.[0];

function formatOf(values: Header['values'], letter: string): FrameFormat | undefined {
  const list = (key: string, of = letter): string[] => values.get(`Field ${of} ${key}`)?.split(',') ?? [];
  const names = list('name', letter === 'P' ? 'I' : letter);
  const [predictors, encodings] = [list('predictor').map(Number), list('encoding').map(Number)];
  const isSound = (codes: readonly number[], known: Readonly<Record<string, number>>): boolean =>
    codes.length === names.length && codes.every((code) => Object.values(known).includes(code));
  return names.length > 0 && isSound(predictors, PREDICTORS) && isSound(encodings, ENCODINGS)
    ? { names, predictors, encodings }
    : undefined;
}

/** Undefined where the header is cut off or damaged, so that the main frames cannot be read. */
export function readHeader(bytes: Uint8Array, start: number, end: number, file: string): Header | undefined {
  const [buffer, values] = [bufferOf(bytes), new Map<string, string>()];
  let at = start;
  for (;;) {
    const line = /^H ([^:\n]+):([^\n]*)\n/.exec(
      buffer.toString('latin1', at, Math.min(end, at + LONGEST_LINE_BYTES)),
    );
    if (!line) break;
    values.set(line[1], line[2].trim());
    at += line[0].length;
  }
  const firmware = values.get('Firmware revision') ?? '';
  if (/^(Beta|Clean|Emu|Rotor)flight/i.test(firmware))
    throw new InputError(
      `this blackbox log is from ${quoted(firmware)}, whose units and fields differ`,
      "Only INAV's blackbox logs are read.",
      { file },
    );
  const formats = [...'IPGHS'].flatMap((letter) => {
    const format = formatOf(values, letter);
    return format ? [[letter, format] as const] : [];
  });
  const frames = new Map(formats);
  return frames.has('P') && frames.get('I')?.names[1] === 'time' ? { values, frames, end: at } : undefined;
}
