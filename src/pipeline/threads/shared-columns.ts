import { isPlainObject } from '../../files/format/plain-object.js';

/** The same plain data with its columns in shared memory, so that no thread needs a copy. They must not be written to. */
export function withSharedColumns<T>(data: T): T {
  // Channels share their times, and flights may share a log.
  const known = new Map<Float64Array, Float64Array>();
  function shared(part: unknown): unknown {
    if (part instanceof Map) return new Map(shared([...part]) as [unknown, unknown][]);
    if (isPlainObject(part)) return Object.fromEntries(shared(Object.entries(part)) as [string, unknown][]);
    if (!(part instanceof Float64Array)) return Array.isArray(part) ? part.map(shared) : part;
    if (!known.has(part)) known.set(part, new Float64Array(new SharedArrayBuffer(part.byteLength)));
    known.get(part)!.set(part);
    return known.get(part);
  }
  return shared(data) as T;
}
