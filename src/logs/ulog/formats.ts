import { SCALAR_BYTES, type Field, type Scalar } from '../autopilot/messages.js';

export const ULOG_SCALARS: ReadonlyMap<string, Scalar> = new Map([
  ['int8_t', 'i8'],
  ['uint8_t', 'u8'],
  ['int16_t', 'i16'],
  ['uint16_t', 'u16'],
  ['int32_t', 'i32'],
  ['uint32_t', 'u32'],
  ['int64_t', 'i64'],
  ['uint64_t', 'u64'],
  ['float', 'f32'],
  ['double', 'f64'],
  ['bool', 'u8'],
  ['char', 'u8'],
]);

const LARGEST_MESSAGE_BYTES = 65535;
const DEEPEST_NESTING = 16;

interface Member {
  readonly type: string;
  readonly offset: number;
  readonly length: number;
  readonly itemBytes: number;
}

export interface Layout {
  readonly fields: ReadonlyMap<string, Member>;
  readonly bytes: number;
  /** Without the padding at the end, which the logger leaves out. */
  readonly leastBytes: number;
}

/** A ULog's message formats. Arrays and nested formats are never expanded, so a damaged one costs nothing. */
export class Formats {
  private readonly definitions = new Map<string, string>();
  private readonly layouts = new Map<string, Layout | undefined>();

  /** From a format record, `name:type field;type field;`. */
  define(text: string): void {
    const colon = text.indexOf(':');
    const name = text.slice(0, colon);
    if (colon > 0 && !this.definitions.has(name)) this.definitions.set(name, text.slice(colon + 1));
  }

  /** Undefined for a format that is missing, malformed or contains itself. */
  layout(name: string, depth = 0): Layout | undefined {
    const definition = this.definitions.get(name);
    if (this.layouts.has(name) || definition === undefined || depth > DEEPEST_NESTING)
      return this.layouts.get(name);
    this.layouts.set(name, undefined);
    const fields = new Map<string, Member>();
    let [bytes, leastBytes] = [0, 0];
    for (const declaration of definition.split(';').filter((part) => part.trim())) {
      const [, type, length = '1', field] = /^(\w+)(?:\[(\d+)\])? (\S+)$/.exec(declaration.trim()) ?? [];
      if (!type) return undefined;
      const scalar = ULOG_SCALARS.get(type);
      const itemBytes = scalar ? SCALAR_BYTES[scalar] : this.layout(type, depth + 1)?.bytes;
      if (itemBytes === undefined) return undefined;
      fields.set(field, { type, offset: bytes, length: Number(length), itemBytes });
      bytes += itemBytes * Number(length);
      if (!(bytes <= LARGEST_MESSAGE_BYTES)) return undefined;
      if (!field.startsWith('_padding')) leastBytes = bytes;
    }
    this.layouts.set(name, { fields, bytes, leastBytes });
    return this.layouts.get(name);
  }

  /** Where a path such as `esc[2].esc_rpm` lies in a message. */
  locate(format: string, path: string): Field | undefined {
    let [type, offset] = [format, 0];
    for (const step of path.split('.')) {
      const [name, index = '0'] = step.split(/[[\]]/);
      const field = this.layout(type)?.fields.get(name);
      if (!field || Number(index) >= field.length) return undefined;
      offset += field.offset + Number(index) * field.itemBytes;
      type = field.type;
    }
    const scalar = ULOG_SCALARS.get(type);
    return scalar && { offset, type: scalar };
  }
}
