import { readdirSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { sha256 } from '../files/disk/hash.js';
import { PROGRAM_VERSION } from '../files/program.js';

/** These only show results, so a change to them leaves saved steps valid. */
const PRESENTATION = /^(cli|tui|report|export)[\\/]/;

let version: string | undefined;

/** A hash of the code that computes. Builds from git share a version number, so that alone would not do. */
export function codeVersion(): string {
  if (version) return version;
  const root = fileURLToPath(new URL('..', import.meta.url));
  const files = readdirSync(root, { recursive: true, encoding: 'utf8' })
    .filter((file) => extname(file) === extname(import.meta.url) && !PRESENTATION.test(file))
    .sort();
  version = sha256([PROGRAM_VERSION, ...files.map((file) => sha256(readFileSync(join(root, file))))].join());
  return version;
}
