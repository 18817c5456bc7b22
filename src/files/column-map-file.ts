import { z } from 'zod';
import { columnMapSchema, type ColumnMap } from '../logs/common/column-map.js';
import { decodeYaml, parseYaml, readYamlText } from './format/yaml-source.js';

/** A YAML file with what a flight has under `columns`, with or without that key above it. */
export async function readColumnMap(path: string | undefined): Promise<ColumnMap | undefined> {
  if (path === undefined) return undefined;
  const source = parseYaml(await readYamlText(path), path);
  if (!source.document.has('columns')) return decodeYaml(source, columnMapSchema);
  return decodeYaml(source, z.object({ columns: columnMapSchema })).columns;
}
