import {
  Document,
  isCollection,
  isMap,
  isScalar,
  isSeq,
  type Node,
  type Scalar,
  type ScalarTag,
  type YAMLSeq,
} from 'yaml';
import type { z } from 'zod';
import { safeJson } from '../../text/terminal-text.js';
import { outlineAt, type KeyPath } from './outline.js';

const WIDEST_ROW = 100;

/** A YAML string that is safe anywhere on a line. */
const quoted = (text: string): string => safeJson(JSON.stringify(text));

/** Six digits, but times of week keep their microseconds. */
const roundedForFile = (value: number, key: unknown): number =>
  Number(key === 'window_s' || key === 'outage_s' ? value.toFixed(6) : value.toPrecision(6)) || 0;

// Python's parser follows YAML 1.1, to which `1e-7` is text and `off` is false.
const portableTags: ScalarTag[] = [
  {
    tag: 'tag:yaml.org,2002:float',
    default: true,
    identify: (value) => typeof value === 'number',
    resolve: Number,
    test: /^(?!)/,
    stringify: ({ value }) => String(value).replace(/^(-?\d)e/, '$1.0e'),
  },
  {
    tag: 'tag:yaml.org,2002:str',
    default: true,
    identify: (value) => typeof value === 'string',
    resolve: String,
    test: /^(?!)/,
    stringify: ({ value }) => {
      const text = String(value);
      const bare =
        /^[a-z][\w./-]*$/i.test(text) && !/^(y|n|yes|no|on|off|true|false|null|e[-\d].*)$/i.test(text);
      return bare ? text : quoted(text);
    },
  },
];

/** As people write it: unfolded lines, `{ a: 1 }` with spaces and `[1, 2]` without. */
export function yamlText(document: Document): string {
  const tightList: ScalarTag['stringify'] = (node, context, ...callbacks) => {
    const list = node as unknown as YAMLSeq;
    return list.toString(list.flow ? { ...context, flowCollectionPadding: '' } : context, ...callbacks);
  };
  document.schema.tags = document.schema.tags.map((tag) =>
    tag.collection === 'seq' ? Object.assign({ stringify: tightList }, tag) : tag,
  );
  return document.toString({ lineWidth: 0 });
}

const comment = (text: string): string => text.replace(/^/gm, ' ');

/** YAML for people to read: short maps and lists on one line, and the schema's descriptions as comments. */
export function commentedYaml(
  data: unknown,
  schema: z.ZodType,
  noteAt: (path: KeyPath) => string | undefined,
): string {
  const document = new Document(data, {
    aliasDuplicateObjects: false,
    customTags: (tags) => [...portableTags, ...tags],
  });

  function arrange(node: Node, path: KeyPath): void {
    if (isScalar(node) && typeof node.value === 'number') {
      if (!Number.isFinite(node.value)) throw new Error(`${path.join('.')} is ${node.value}`);
      node.value = roundedForFile(node.value, path.at(-2));
    }
    if (!isCollection(node)) return;
    const entries = isMap(node)
      ? node.items.map(({ key, value }) => ({
          label: key as Scalar<string>,
          at: (key as Scalar<string>).value,
          child: value as Node,
        }))
      : node.items.map((item, at) => ({ label: item as Node, at, child: item as Node }));
    for (const { label, at, child } of entries) {
      arrange(child, [...path, at]);
      const note = noteAt([...path, at]) ?? outlineAt(schema, [...path, at])?.description;
      const oneLine = !isCollection(child) || child.flow;
      if (note && oneLine && note.length < WIDEST_ROW * 0.7) child.comment = comment(note);
      else if (note) label.commentBefore = comment(note);
      if (path.length === 0 && (!oneLine || label.commentBefore)) label.spaceBefore = true;
    }
    const scalars = entries.every(({ child }) => isScalar(child) && !child.comment);
    const short = JSON.stringify(node).length < WIDEST_ROW;
    node.flow = scalars && (isSeq(node) || (short && path.length > 1));
    if (isSeq(node) && short && entries.every(({ child }) => isSeq(child))) node.flow = true;
  }

  arrange(document.contents as Node, []);
  return yamlText(document);
}
