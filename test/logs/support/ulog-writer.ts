const SCALARS = {
  int8_t: [1, 'writeInt8'],
  uint8_t: [1, 'writeUInt8'],
  bool: [1, 'writeUInt8'],
  int16_t: [2, 'writeInt16LE'],
  uint16_t: [2, 'writeUInt16LE'],
  int32_t: [4, 'writeInt32LE'],
  uint32_t: [4, 'writeUInt32LE'],
  uint64_t: [8, 'writeBigUInt64LE'],
  float: [4, 'writeFloatLE'],
  double: [8, 'writeDoubleLE'],
};

export function ulogRecord(type, body) {
  const header = Buffer.from([body.length & 255, body.length >> 8, type.charCodeAt(0)]);
  return Buffer.concat([header, body]);
}

function scalar(type, value) {
  const [size, write] = SCALARS[type];
  const bytes = Buffer.alloc(size);
  const isFloat = type === 'float' || type === 'double';
  bytes[write](type === 'uint64_t' ? BigInt(Math.round(value)) : isFloat ? value : Math.round(value));
  return bytes;
}

const keyed = (type, name, value) =>
  Buffer.concat([
    Buffer.from([type.length + 1 + name.length]),
    Buffer.from(`${type} ${name}`),
    scalar(type, value),
  ]);

/** Writes a ULog as PX4 does: definitions first, then each topic's subscription before its first message. */
export class UlogWriter {
  definitions = [];
  records = [];
  formats = new Map();
  ids = new Map();

  /** `fields` as in the file: `uint64_t timestamp;float[3] gyro_rad`. */
  format(name, fields) {
    this.formats.set(
      name,
      fields.split(';').map((field) => /^(\w+)(?:\[(\d+)\])? (\w+)$/.exec(field.trim()).slice(1)),
    );
    this.definitions.push(ulogRecord('F', Buffer.from(`${name}:${fields};`)));
    return this;
  }

  info(name, value) {
    this.definitions.push(ulogRecord('I', keyed('uint32_t', name, value)));
    return this;
  }

  parameters(values, into = this.definitions) {
    for (const [name, value] of Object.entries(values))
      into.push(ulogRecord('P', keyed(Number.isInteger(value) ? 'int32_t' : 'float', name, value)));
    return this;
  }

  parameterDefault(name, value) {
    this.definitions.push(ulogRecord('Q', Buffer.concat([Buffer.from([1]), keyed('int32_t', name, value)])));
    return this;
  }

  encode(name, values, isNested = false) {
    const fields = this.formats.get(name);
    const written = !isNested && fields.at(-1)[2].startsWith('_padding') ? fields.slice(0, -1) : fields;
    return written.flatMap(([type, length, field]) =>
      Array.from({ length: Number(length ?? 1) }, (_, at) => {
        const value = length ? values[field]?.[at] : values[field];
        return SCALARS[type] ? scalar(type, value ?? 0) : Buffer.concat(this.encode(type, value ?? {}, true));
      }),
    );
  }

  data(name, values, instance = 0) {
    const key = `${name} ${instance}`;
    if (!this.ids.has(key)) {
      this.records.push(
        ulogRecord(
          'A',
          Buffer.concat([Buffer.from([instance]), scalar('uint16_t', this.ids.size), Buffer.from(name)]),
        ),
      );
      this.ids.set(key, this.ids.size);
    }
    this.records.push(
      ulogRecord('D', Buffer.concat([scalar('uint16_t', this.ids.get(key)), ...this.encode(name, values)])),
    );
    return this;
  }

  bytes({ incompatibleFlags = 0, appendedAt = 0 } = {}) {
    const flags = Buffer.alloc(40);
    flags[8] = incompatibleFlags;
    flags.writeUInt32LE(appendedAt, 16);
    const header = Buffer.from([0x55, 0x4c, 0x6f, 0x67, 0x01, 0x12, 0x35, 1, 0, 0, 0, 0, 0, 0, 0, 0]);
    return Buffer.concat([header, ulogRecord('B', flags), ...this.definitions, ...this.records]);
  }
}
