// `npm run docs`: remakes the manual's tables of flags and keys.
import { readFile } from 'node:fs/promises';
import { writeAtomically } from '../src/files/disk/atomic-write.js';
import { GENERATED_PAGES, withTables } from './reference-tables.js';

for (const page of GENERATED_PAGES)
  await writeAtomically(page, await withTables(page, await readFile(page, 'utf8')));
