const NUMBERS = {
  B: [1, 'writeUInt8', 1],
  M: [1, 'writeUInt8', 1],
  h: [2, 'writeInt16LE', 1],
  H: [2, 'writeUInt16LE', 1],
  I: [4, 'writeUInt32LE', 1],
  Q: [8, 'writeBigUInt64LE', 1],
  f: [4, 'writeFloatLE', 1],
  C: [2, 'writeUInt16LE', 100],
  e: [4, 'writeInt32LE', 100],
  L: [4, 'writeInt32LE', 1e7],
};
const TEXTS = { n: 4, N: 16, Z: 64 };

function field(code, value) {
  if (TEXTS[code]) return Buffer.concat([Buffer.from(value)], TEXTS[code]);
  const [size, write, scale] = NUMBERS[code];
  const bytes = Buffer.alloc(size);
  bytes[write](code === 'Q' ? BigInt(Math.round(value)) : code === 'f' ? value : Math.round(value * scale));
  return bytes;
}

const cell = (code, value) =>
  TEXTS[code]
    ? value
    : code === 'f'
      ? Math.fround(value)
      : Math.round(value * NUMBERS[code][2]) / NUMBERS[code][2];

const lengthOf = (codes) => [...codes].reduce((total, code) => total + (TEXTS[code] ?? NUMBERS[code][0]), 3);

/** Writes one DataFlash log in both forms: ArduPilot's binary, and Mission Planner's text. */
export class DataflashWriter {
  formats = new Map([['FMT', { type: 128, codes: 'BBnNZ' }]]);
  messages = [['FMT', [128, 89, 'FMT', 'BBnNZ', 'Type,Length,Name,Format,Columns']]];

  format(name, codes, labels) {
    const type = 128 + this.formats.size;
    this.formats.set(name, { type, codes });
    return this.add('FMT', type, lengthOf(codes), name, codes, labels);
  }

  add(name, ...values) {
    this.messages.push([name, values]);
    return this;
  }

  /** Replaces each message of a name by the rows that `change` gives, in another format if one is given. */
  rewrite(name, codes, labels, change) {
    this.messages = this.messages.flatMap(([own, values]) => {
      if (own === name) return change(values).map((row) => [name, row]);
      if (own !== 'FMT' || values[2] !== name || !codes) return [[own, values]];
      this.formats.get(name).codes = codes;
      return [[own, [values[0], lengthOf(codes), name, codes, labels]]];
    });
    return this;
  }

  parameters(values) {
    if (!this.formats.has('PARM')) this.format('PARM', 'QNf', 'TimeUS,Name,Value');
    for (const [name, value] of Object.entries(values)) this.add('PARM', 1, name, value);
    return this;
  }

  bytes() {
    return Buffer.concat(
      this.messages.flatMap(([name, values]) => {
        const { type, codes } = this.formats.get(name);
        return [Buffer.from([0xa3, 0x95, type]), ...values.map((value, at) => field(codes[at], value))];
      }),
    );
  }

  text() {
    const lines = this.messages.map(([name, values]) =>
      [name, ...values.map((value, at) => cell(this.formats.get(name).codes[at], value))].join(', '),
    );
    return Buffer.from(`${lines.join('\r\n')}\r\n`);
  }
}
