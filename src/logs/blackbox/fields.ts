import { ENCODINGS } from './header.js';

const signExtended = (value: number, bits: number): number => (value << (32 - bits)) >> (32 - bits);

/** Unpacks the fields of frames, before their predictors are added. */
export class FieldReader {
  at = 0;
  /** Set by a read past the end, or by a number that is too long. */
  failed = false;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly end: number,
  ) {}

  byte(): number {
    if (this.at < this.end) return this.bytes[this.at++];
    this.failed = true;
    return 0;
  }

  /** Seven bits a byte, the lowest first. */
  unsigned(): number {
    let value = 0;
    for (let shift = 0; shift < 35; shift += 7) {
      const byte = this.byte();
      value |= (byte & 127) << shift;
      if (byte < 128) return value;
    }
    this.failed = true;
    return 0;
  }

  /** Zigzag: the sign is in the lowest bit. */
  signed(): number {
    const folded = this.unsigned();
    return (folded >>> 1) ^ -(folded & 1);
  }

  /** `into` needs room for three more than there are fields, since groups are written whole. */
  read(encodings: readonly number[], into: Int32Array): void {
    for (let field = 0; field < encodings.length;) {
      const encoding = encodings[field];
      if (encoding === ENCODINGS.signed) into[field++] = this.signed();
      else if (encoding === ENCODINGS.unsigned) into[field++] = this.unsigned();
      else if (encoding === ENCODINGS.negative14) into[field++] = -signExtended(this.unsigned(), 14);
      else if (encoding === ENCODINGS.none) into[field++] = 0;
      else if (encoding === ENCODINGS.tag2) field += this.readThree(into, field);
      else if (encoding === ENCODINGS.tag4) field += this.readFour(into, field);
      else field += this.readUpToEight(encodings, into, field);
    }
  }

  /** A bit for each field says whether it is there. A lone field has no such byte. */
  private readUpToEight(encodings: readonly number[], into: Int32Array, first: number): number {
    let count = 1;
    while (count < 8 && encodings[first + count] === ENCODINGS.tag8) count++;
    const present = count === 1 ? 1 : this.byte();
    for (let i = 0; i < count; i++) into[first + i] = present & (1 << i) ? this.signed() : 0;
    return count;
  }

  /** The top two bits say whether the fields have 2, 4 or 6 bits, or each its own number of bytes. */
  private readThree(into: Int32Array, first: number): number {
    const lead = this.byte();
    const layout = lead >> 6;
    const pair = layout === 1 ? this.byte() : 0;
    for (let i = 0; i < 3; i++) {
      if (layout === 0) into[first + i] = signExtended(lead >> (4 - 2 * i), 2);
      else if (layout === 1) into[first + i] = signExtended(i === 0 ? lead : pair >> (8 - 4 * i), 4);
      else if (layout === 2) into[first + i] = signExtended(i === 0 ? lead : this.byte(), 6);
      else {
        const bits = 8 * (((lead >> (2 * i)) & 3) + 1);
        let value = 0;
        for (let shift = 0; shift < bits; shift += 8) value |= this.byte() << shift;
        into[first + i] = signExtended(value, bits);
      }
    }
    return 3;
  }

  /** Two bits for each field say whether it has 0, 1, 2 or 4 nibbles, which follow with the highest first. */
  private readFour(into: Int32Array, first: number): number {
    const sizes = this.byte();
    let [byte, taken] = [0, 0];
    for (let i = 0; i < 4; i++) {
      const nibbles = (1 << ((sizes >> (2 * i)) & 3)) >> 1;
      let value = 0;
      for (let n = 0; n < nibbles; n++, taken++) {
        if (taken % 2 === 0) byte = this.byte();
        value = (value << 4) | (taken % 2 === 0 ? byte >> 4 : byte & 15);
      }
      into[first + i] = nibbles > 0 ? signExtended(value, 4 * nibbles) : 0;
    }
    return 4;
  }
}
