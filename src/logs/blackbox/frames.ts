import type { Damage } from '../autopilot/messages.js';
import { FieldReader } from './fields.js';
import { PREDICTORS, type FrameFormat, type Header } from './header.js';

const EVENTS = { beep: 0, adjustment: 13, resume: 14, flightMode: 30, imuFailure: 40, end: 255 };
/** How many unsigned numbers follow each of the plain events. */
const EVENT_NUMBERS: Readonly<Record<number, number>> = {
  [EVENTS.beep]: 1,
  [EVENTS.resume]: 2,
  [EVENTS.flightMode]: 2,
  [EVENTS.imuFailure]: 1,
};
const END_MARK = 'End of log';
const FLOAT_ADJUSTMENT = 128;
const LONGEST_STEP_US = 1e6;
/** From one main frame to the next, at any logging rate. */
const USUAL_STEPS_US = [100, 1e5];
/** A fix is timed by the main frame before it, so one from a damaged stretch is kept only if that was this short. */
const LONGEST_BLIND_US = 5e4;
const [ITERATION, TIME] = [0, 1];
const [INTRA, INTER, GPS, HOME, EVENT] = [...'IPGHE'].map((letter) => letter.charCodeAt(0));

/** An I frame's iteration and time. */
type Stamp = readonly [number, number];

function follows(stamp: Stamp, earlier: Stamp | undefined): boolean {
  const stepUs = earlier ? (stamp[TIME] - earlier[TIME]) | 0 : 0;
  return stepUs > 0 && stepUs < LONGEST_STEP_US && stamp[ITERATION] > (earlier as Stamp)[ITERATION];
}

/** Some fields of all frames of one kind. Each row also notes how many home frames came before it. */
export class FrameTable {
  count = 0;
  private cells = new Int32Array(1024);
  private readonly fields: readonly number[];
  readonly names: readonly string[];

  constructor(all: readonly string[], wanted: RegExp) {
    this.names = all.filter((name) => wanted.test(name));
    this.fields = this.names.map((name) => all.indexOf(name));
  }

  push(values: Int32Array, mainTimeUs: number, homes: number): void {
    const width = this.fields.length + 2;
    if ((this.count + 1) * width > this.cells.length) {
      const larger = new Int32Array(2 * this.cells.length + width);
      larger.set(this.cells);
      this.cells = larger;
    }
    let at = width * this.count++;
    this.cells[at++] = mainTimeUs;
    this.cells[at++] = homes;
    for (const field of this.fields) this.cells[at++] = values[field];
  }

  private cellsAt(offset: number): Float64Array {
    const [values, width] = [new Float64Array(this.count), this.fields.length + 2];
    for (let row = 0; row < this.count; row++) values[row] = this.cells[row * width + offset];
    return values;
  }

  column(name: string): Float64Array | undefined {
    return this.names.includes(name) ? this.cellsAt(this.names.indexOf(name) + 2) : undefined;
  }

  /** Of the last main frame, as a signed number of 32 bits. */
  mainTimesUs(): Float64Array {
    return this.cellsAt(0);
  }

  homesBefore(): Float64Array {
    return this.cellsAt(1);
  }
}

/** A G frame's coordinates are left as offsets from the home frame. */
export type Frames = Readonly<Record<'main' | 'gps' | 'home' | 'slow', FrameTable>>;

class Decoder {
  readonly frames: Frames;
  private readonly reader: FieldReader;
  /** By the code of a frame's letter. */
  private readonly formats: (FrameFormat | undefined)[] = [];
  private readonly tables: (FrameTable | undefined)[] = [];
  private readonly constants: number[] = [];
  private values: Int32Array;
  private previous: Int32Array;
  private beforePrevious: Int32Array;
  private readonly firstMotor: number;
  private readonly intraInterval: number;
  private hasEnded = false;
  /** The last I frame that was kept, and the last that was not. */
  private kept: Stamp | undefined;
  private doubted: Stamp | undefined;
  /** At the start, and where logging resumes after a pause. */
  private mayLeap = true;

  constructor(
    private readonly bytes: Uint8Array,
    { values, frames }: Header,
    private readonly end: number,
    wanted: RegExp,
  ) {
    this.reader = new FieldReader(bytes, end);
    const [main, gps, home, slow] = [...'IGHS'].map(
      (letter) => new FrameTable(frames.get(letter)?.names ?? [], wanted),
    );
    this.frames = { main, gps, home, slow };
    for (const [letter, table] of Object.entries({ I: main, P: main, G: gps, H: home, S: slow }))
      [this.formats[letter.charCodeAt(0)], this.tables[letter.charCodeAt(0)]] = [frames.get(letter), table];
    const width = Math.max(...[...frames.values()].map(({ names }) => names.length)) + 3;
    [this.values, this.previous, this.beforePrevious] = [0, 1, 2].map(() => new Int32Array(width));
    const setting = (name: string): number => parseInt(values.get(name) ?? '') || 0;
    this.constants[PREDICTORS.leastThrottle] = setting('minthrottle');
    this.constants[PREDICTORS.centre] = 1500;
    this.constants[PREDICTORS.startVoltage] = setting('vbatref');
    this.constants[PREDICTORS.leastMotor] = setting('motorOutput');
    this.firstMotor = frames.get('I')?.names.indexOf('motor[0]') ?? -1;
    this.intraInterval = setting('I interval') || 1;
  }

  private skipEvent(): void {
    const { reader } = this;
    const type = reader.byte();
    if (type === EVENTS.end)
      this.hasEnded = [...END_MARK].every((letter) => reader.byte() === letter.charCodeAt(0));
    else if (type === EVENTS.adjustment && reader.byte() >= FLOAT_ADJUSTMENT) reader.at += 4;
    else if (type === EVENTS.adjustment) reader.signed();
    else if (type in EVENT_NUMBERS) for (let i = 0; i < EVENT_NUMBERS[type]; i++) reader.unsigned();
    this.mayLeap ||= type === EVENTS.resume;
    if (!(type in EVENT_NUMBERS || type === EVENTS.adjustment || this.hasEnded)) reader.failed = true;
  }

  private isLetter(at: number): boolean {
    return this.formats[this.bytes[at]] !== undefined || this.bytes[at] === EVENT;
  }

  /** Unpacks the frame at `at`, and gives its end if another frame starts there. Otherwise zero. */
  private unpack(at: number): number {
    const { reader } = this;
    [reader.at, reader.failed, this.hasEnded] = [at + 1, !this.isLetter(at), false];
    const format = this.formats[this.bytes[at]];
    if (format) reader.read(format.encodings, this.values);
    else this.skipEvent();
    if (this.bytes[at] === INTRA && (this.values[ITERATION] >>> 0) % this.intraInterval !== 0) return 0;
    return !reader.failed && (this.hasEnded || reader.at >= this.end || this.isLetter(reader.at))
      ? reader.at
      : 0;
  }

  private predict({ predictors }: FrameFormat, isMain: boolean): void {
    const { values, previous, beforePrevious, constants } = this;
    for (let field = 0; field < predictors.length; field++) {
      const predictor = predictors[field];
      if (predictor === PREDICTORS.mainTime) values[field] += previous[TIME];
      else if (!isMain) continue;
      else if (predictor === PREDICTORS.previous) values[field] += previous[field];
      else if (predictor === PREDICTORS.mean)
        values[field] += Math.trunc((previous[field] + beforePrevious[field]) / 2);
      else if (predictor === PREDICTORS.line) values[field] += 2 * previous[field] - beforePrevious[field];
      else if (predictor === PREDICTORS.increment) values[field] += previous[field] + 1;
      else if (predictor === PREDICTORS.firstMotor) values[field] += values[this.firstMotor];
      else values[field] += constants[predictor] ?? 0;
    }
  }

  /** After a leap in time, an I frame is believed once the next one follows on from it. */
  private acceptsIntra(): boolean {
    const stamp: Stamp = [this.values[ITERATION], this.values[TIME]];
    const isAccepted = this.mayLeap || follows(stamp, this.kept) || follows(stamp, this.doubted);
    if (isAccepted) [this.kept, this.mayLeap] = [stamp, false];
    else this.doubted = stamp;
    return isAccepted;
  }

  /** False where the frame does not follow on from those before it. */
  private keep(letter: number): boolean {
    const [format, table] = [this.formats[letter], this.tables[letter]];
    if (!format || !table) return true;
    const isMain = table === this.frames.main;
    if (letter === INTRA ? !this.acceptsIntra() : letter === INTER && this.mayLeap) return false;
    this.predict(format, isMain);
    const { values, previous, beforePrevious } = this;
    const stepUs = (values[TIME] - previous[TIME]) | 0;
    if (letter === INTER && !(stepUs > 0 && stepUs < LONGEST_STEP_US)) return false;
    table.push(values, isMain ? values[TIME] : previous[TIME], this.frames.home.count);
    if (!isMain) return true;
    if (letter === INTRA) previous.set(values);
    [this.values, this.previous, this.beforePrevious] = [beforePrevious, values, previous];
    return true;
  }

  /** Searches byte by byte for the next I frame, and keeps it. Fixes need no other frame, so they are picked up on the way. */
  private resynchronise(start: number): [intraAt: number, next: number] {
    const { bytes, end, frames } = this;
    const [fixes, blindFromUs] = [frames.gps.count, this.previous[TIME]];
    for (let at = start; at < end; at++) {
      const letter = bytes[at];
      const next =
        letter === INTRA ||
        letter === GPS ||
        letter === HOME ||
        (letter === EVENT && bytes[at + 1] === EVENTS.end)
          ? this.unpack(at)
          : 0;
      if (next > 0 && this.hasEnded) return [at, end];
      if (next === 0 || (letter === HOME && bytes[next] !== GPS) || !this.keep(letter) || letter !== INTRA)
        continue;
      if (((this.previous[TIME] - blindFromUs) | 0) > LONGEST_BLIND_US) frames.gps.count = fixes;
      return [at, next];
    }
    frames.gps.count = fixes;
    return [end, end];
  }

  decode(start: number, damage: Damage): void {
    const { bytes, end } = this;
    const { main } = this.frames;
    let latest: FrameTable | undefined;
    let rowsToIntra = 0;
    for (let at = start; at < end;) {
      const [letter, next] = [bytes[at], this.unpack(at)];
      if (next > 0 && this.hasEnded) return;
      const stepUs = this.values[TIME];
      if (next > 0 && this.keep(letter)) {
        [latest, at] = [this.tables[letter], next];
        if (letter === INTRA) rowsToIntra = main.count;
        continue;
      }
      if (next === 0 && this.reader.at >= end) {
        damage.cutOff = true;
        return;
      }
      // Damage may start before it shows, unless this frame begins as one after an I frame should.
      const beginsWell =
        letter === INTER &&
        main.count === rowsToIntra &&
        stepUs > USUAL_STEPS_US[0] &&
        stepUs < USUAL_STEPS_US[1];
      if (latest && !beginsWell) latest.count--;
      main.count = Math.min(main.count, rowsToIntra);
      const [intraAt, resumed] = this.resynchronise(at + 1);
      damage.skip(at, intraAt);
      [at, latest, rowsToIntra] = [resumed, main, main.count];
    }
  }
}

/** The `wanted` fields of one log, whose frames end at `end`. */
export function decodeFrames(
  bytes: Uint8Array,
  header: Header,
  end: number,
  wanted: RegExp,
  damage: Damage,
): Frames {
  const decoder = new Decoder(bytes, header, end, wanted);
  decoder.decode(header.end, damage);
  return decoder.frames;
}
