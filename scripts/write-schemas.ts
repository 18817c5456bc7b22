import { join } from 'node:path';
import { writeAtomically } from '../src/files/disk/atomic-write.js';
import { FILE_KINDS, jsonSchemaText, schemaFileName } from '../src/files/format/json-schema.js';
import { shippedPath } from '../src/files/program.js';

for (const kind of FILE_KINDS)
  await writeAtomically(join(shippedPath('schemas'), schemaFileName(kind)), jsonSchemaText(kind));
