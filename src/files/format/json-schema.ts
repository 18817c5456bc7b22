import { join } from 'node:path';
import { z } from 'zod';
import { writeAtomically } from '../disk/atomic-write.js';
import { calibrationSchema } from './calibration.js';
import { jsonText } from './json-text.js';
import { platformSchema } from './platform.js';

const SCHEMAS = { calibration: calibrationSchema, platform: platformSchema };
type FileKind = keyof typeof SCHEMAS;
export const FILE_KINDS = Object.keys(SCHEMAS) as FileKind[];

/** Beside the user's files, for what the program keeps for itself. */
export const OWN_FOLDER = '.vdmcal';

export const schemaFileName = (kind: FileKind): string => `${kind}.schema.json`;

export function jsonSchemaText(kind: FileKind): string {
  const schema = z.toJSONSchema(SCHEMAS[kind], { io: 'input', target: 'draft-7' });
  return `${jsonText({ title: `vdmcal ${kind} file`, ...schema })}\n`;
}

/** The line by which editors find the schema. It is relative, so it works offline and on any machine. */
export const schemaComment = (kind: FileKind): string =>
  `# yaml-language-server: $schema=${OWN_FOLDER}/${schemaFileName(kind)}`;

/** Puts the schema where `schemaComment` points, for a file in this folder. */
export const placeSchema = (kind: FileKind, folder: string): Promise<void> =>
  writeAtomically(join(folder, OWN_FOLDER, schemaFileName(kind)), jsonSchemaText(kind));
