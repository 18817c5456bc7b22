import { join } from 'node:path';
import { writeAtomically } from '../src/workspace/atomic-write.js';
import { FILE_KINDS, jsonSchemaText, schemaFileName } from '../src/workspace/format/json-schema.js';
import { shippedPath } from '../src/workspace/program.js';

for (const kind of FILE_KINDS)
  await writeAtomically(join(shippedPath('schemas'), schemaFileName(kind)), jsonSchemaText(kind));
