import { open } from 'node:fs/promises';
import { isMap, isNode, isScalar, isSeq, LineCounter, parseAllDocuments, visit, type Document } from 'yaml';
import type { z } from 'zod';
import { InputError } from '../../errors/input-error.js';
import { channelName } from '../../logs/common/recording.js';
import { decodeText } from '../../logs/common/text.js';
import { FILE_VERSION } from '../../text/fields.js';
import { fileError } from '../disk/file-errors.js';
import { DECIMAL_POINT, explainIssue } from './explain-issue.js';
import type { KeyPath } from './outline.js';
import { isPlainObject } from './plain-object.js';

const MOST_BYTES = 2 ** 20;
const MOST_ALIASES = 100;
const MOST_DEPTH = 32;

/** A parsed YAML file that can still point at its lines. */
export interface YamlSource {
  /** With line feeds for line ends. */
  readonly text: string;
  readonly document: Document;
  readonly data: unknown;
  errorAt(path: KeyPath, problem: string, cure: string): InputError;
}

export async function readYamlBytes(path: string): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  try {
    // Bounded by reading, not by the size on record, which a pipe or a device does not have.
    for await (const chunk of (await open(path)).createReadStream({ end: MOST_BYTES })) chunks.push(chunk);
  } catch (error) {
    throw fileError(error, 'read', path);
  }
  const bytes = Buffer.concat(chunks);
  if (bytes.length > MOST_BYTES)
    throw new InputError(
      'is larger than 1 MiB, the limit for a YAML file',
      'Check that it is the right file. For a log, `vdmcal init` writes the calibration file.',
      { file: path },
    );
  return bytes;
}

export const readYamlText = async (path: string): Promise<string> =>
  decodeText(await readYamlBytes(path), path);

const pathText = (path: KeyPath): string =>
  path.map((key, i) => (typeof key === 'number' ? `[${key}]` : i ? `.${key}` : key)).join('');

/** Where the key starts, or the nearest one above it that is there. */
function offsetOf(document: Document, path: KeyPath): number | undefined {
  let node: unknown = document.contents;
  let offset: number | undefined;
  for (const key of path) {
    const pair = isMap(node) ? node.items.find((item) => String(item.key) === String(key)) : undefined;
    const marker = isSeq(node) ? node.items[Number(key)] : pair?.key;
    if (!isNode(marker)) break;
    offset = marker.range?.[0];
    node = pair ? pair.value : marker;
  }
  return offset;
}

const SYNTAX_CURES: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  BAD_DQ_ESCAPE: 'In a path, use forward slashes or single quotes.',
};

const isEmpty = (node: unknown): boolean => node === null || (isScalar(node) && node.value === null);

function parseOne(text: string, lineCounter: LineCounter, refuse: Refuse): Document {
  // The library's own check for repeated keys takes quadratic time.
  const options = {
    lineCounter,
    merge: true,
    prettyErrors: false,
    uniqueKeys: false,
    logLevel: 'error',
  } as const;
  const fence = text.search(/^```/m);
  if (fence >= 0) throw refuse('holds a Markdown code fence', 'Remove the lines of backticks.', fence);
  const documents = parseAllDocuments(text, options);
  const [error] = documents.flatMap(({ errors }) => errors);
  if (error)
    throw refuse(
      `is not valid YAML: ${error.message.split('\n')[0].slice(0, 200)}`,
      SYNTAX_CURES[error.code] ?? 'Check the indentation, brackets and quotes here and on the line before.',
      error.pos[0],
    );
  const filled = documents.filter(({ contents }) => !isEmpty(contents));
  if (filled.length === 0) throw refuse('is empty', 'docs/files.md shows what it should hold.');
  if (filled.length > 1) throw refuse('holds more than one YAML document', 'Keep one.', filled[1].range[0]);
  return filled[0];
}

type Refuse = (problem: string, cure: string, offset?: number) => InputError;

const emptyKeyCure = (name: string): string =>
  /^\d/.test(name) ? DECIMAL_POINT : 'Write a colon, a space and the value after each key.';

function checkStructure(document: Document, refuse: Refuse): void {
  let aliases = 0;
  visit(document, {
    Alias(_, alias, ancestors) {
      const target = ++aliases > MOST_ALIASES ? undefined : alias.resolve(document);
      if (!target || ancestors.includes(target))
        throw refuse(
          aliases > MOST_ALIASES
            ? `has more than ${MOST_ALIASES} aliases`
            : `the alias *${alias.source} has no anchor before it, or lies inside it`,
          'Write the values out.',
          alias.range?.[0],
        );
    },
    Collection(_, collection, ancestors) {
      if (ancestors.length > MOST_DEPTH)
        throw refuse('is nested too deeply', 'Check the brackets.', collection.range?.[0]);
      if (!isMap(collection)) return;
      const seen = new Set<string>();
      for (const { key, value } of collection.items) {
        if (!isScalar(key))
          throw refuse('has a key that is not a plain name', 'Check the brackets.', collection.range?.[0]);
        const [name, offset] = [String(key.source), key.range?.[0]];
        // `{ throttle: 1,15 }` is valid YAML for a weight of 1 and an empty key, 15.
        if (collection.flow && isEmpty(value))
          throw refuse(`${name} has no value`, emptyKeyCure(name), offset);
        // The schemas would drop this key without a word.
        if (channelName(name) === '__proto__')
          throw refuse(
            'a key cannot be named __proto__',
            'Rename it. A CSV channel can be renamed under `columns:`.',
            offset,
          );
        if (seen.has(name)) throw refuse(`the key ${name} is given twice`, 'Keep one of them.', offset);
        seen.add(name);
      }
    },
  });
}

/** A key with nothing after it, as when its lines are commented out, counts as absent. */
function withoutEmptyKeys(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutEmptyKeys);
  if (!isPlainObject(value)) return value;
  const entries = Object.entries(value).filter(([, entry]) => entry !== null);
  return Object.fromEntries(entries.map(([key, entry]) => [key, withoutEmptyKeys(entry)]));
}

export function parseYaml(saved: string, file: string): YamlSource {
  // The parser knows no lone carriage return, and no-break spaces come with text pasted from a page.
  const text = saved
    .replace(/\r\n?/g, '\n')
    .replace(/^[ \u00a0]+|[:,-]\u00a0/gm, (gap) => gap.replaceAll('\u00a0', ' '));
  const lineCounter = new LineCounter();
  const lineAt = (offset?: number): number | undefined =>
    offset === undefined ? undefined : lineCounter.linePos(offset).line;
  const refuse: Refuse = (problem, cure, offset) =>
    new InputError(problem, cure, { file, line: lineAt(offset) });
  try {
    const document = parseOne(text, lineCounter, refuse);
    checkStructure(document, refuse);
    return {
      text,
      document,
      data: withoutEmptyKeys(document.toJS({ maxAliasCount: 10 * MOST_ALIASES })),
      errorAt: (path, problem, cure) =>
        new InputError(problem, cure, { file, line: lineAt(offsetOf(document, path)), at: pathText(path) }),
    };
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw refuse(
      `is not usable YAML: ${(error as Error).message}`,
      'Write the values out, without aliases or deep nesting.',
    );
  }
}

/** The file's content by its schema. The version comes first: a newer file's keys would only confuse. */
export function decodeYaml<T>(source: YamlSource, schema: z.ZodType<T>): T {
  const { version } = (source.data ?? {}) as { version?: unknown };
  if (typeof version === 'number' && version > FILE_VERSION)
    throw source.errorAt(
      ['version'],
      `the file has version ${version}, and this vdmcal reads up to version ${FILE_VERSION}`,
      'Install a newer vdmcal.',
    );
  const result = schema.safeParse(source.data, { reportInput: true });
  if (result.success) return result.data;
  // A misspelt key also makes the right one missing, and is the better thing to be told.
  const { issues } = result.error;
  const { path, problem, cure } = explainIssue(
    issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0],
    schema,
  );
  throw source.errorAt(path, problem, cure);
}
