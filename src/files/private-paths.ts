import { win32 } from 'node:path';
import type { ColumnMap } from '../logs/common/column-map.js';
import { isPlainObject } from './format/plain-object.js';

// Outputs are shared, and a path tells of its owner and the machine.

/** Of a path with either kind of slash. */
export const lastPart = (path: string): string => win32.basename(path);

/** A copy of plain data in which every finding names these files by their last part. */
export function withoutFolders<T>(data: T, paths: readonly string[]): T {
  const longestFirst = [...new Set(paths)].sort((a, b) => b.length - a.length);
  const cleaned = (value: unknown, key?: string): unknown => {
    if (typeof value === 'string' && (key === 'message' || key === 'cure'))
      return longestFirst.reduce((text, path) => text.split(path).join(lastPart(path)), value);
    if (Array.isArray(value)) return value.map((item) => cleaned(item));
    if (!isPlainObject(value)) return value;
    return Object.fromEntries(Object.entries(value).map(([name, entry]) => [name, cleaned(entry, name)]));
  };
  return cleaned(data) as T;
}

/** A table inside the flight's folder keeps its path, by which it is found in a later flight. */
export const sharedColumns = (columns: ColumnMap): ColumnMap =>
  Object.fromEntries(
    Object.entries(columns).map(([stream, map]) => [
      stream,
      typeof map === 'object' && 'file' in map && map.file && /^[\\/]|\.\.[\\/]/.test(map.file)
        ? { ...map, file: lastPart(map.file) }
        : map,
    ]),
  );
