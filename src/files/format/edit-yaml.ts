import { isDeepStrictEqual } from 'node:util';
import { Document, isAlias, isCollection, isMap, isNode, isScalar, visit, YAMLMap, type Node } from 'yaml';
import type { KeyPath } from './outline.js';
import { parseYaml } from './yaml-source.js';
import { yamlText } from './yaml-text.js';

function oneLine(value: unknown): Node {
  const node = new Document().createNode(value, { flow: true, aliasDuplicateObjects: false });
  // Bare text with a comma or a bracket would be misread inside a one-line map.
  if (isScalar(node) && typeof value === 'string' && !/^[\w./-]+$/.test(value)) node.type = 'QUOTE_DOUBLE';
  return node;
}

/** Writes out every alias, so that an edit changes one place only. */
function expandAliases(document: Document): void {
  visit(document, {
    Alias: (_, alias) =>
      Object.assign(oneLine(alias.resolve(document)?.toJS(document)), { comment: alias.comment }),
  });
}

function remove(document: Document, path: KeyPath): void {
  const parentPath = path.slice(0, -1);
  const parent = document.getIn(parentPath, true);
  if (!isCollection(parent) || !parent.delete(path.at(-1))) return;
  // An empty `coefficients.NAME` would still put the term in the model.
  if (isMap(parent) && parent.items.length === 0 && parentPath.length > 0) remove(document, parentPath);
}

function set(document: Document, path: KeyPath, value: unknown): void {
  const earlier = document.getIn(path, true);
  const parent = document.getIn(path.slice(0, -1), true);
  if (!isCollection(parent) && path.length > 1) {
    const map = Object.assign(new YAMLMap(), { flow: path.length > 2 });
    map.set(path.at(-1), isNode(value) ? value : oneLine(value));
    return set(document, path.slice(0, -1), map);
  }
  const node = isNode(value) ? value : oneLine(value);
  if (isNode(earlier))
    Object.assign(node, { comment: earlier.comment, commentBefore: earlier.commentBefore });
  document.setIn(path, node);
}

/** The text with one value set, or removed for `undefined`. Comments and line ends are kept. */
export function editedYaml(text: string, file: string, path: KeyPath, value: unknown): string {
  const { document, text: parsedText } = parseYaml(text, file);
  const earlier = document.getIn(path, true);
  expandAliases(document);
  if (value === undefined) remove(document, path);
  else set(document, path, value);
  let edited = yamlText(document);

  // Where the old value stands on one line, replacing just its characters keeps the spacing too.
  if (
    value !== undefined &&
    isNode(earlier) &&
    !isAlias(earlier) &&
    earlier.range &&
    (!isCollection(earlier) || earlier.flow)
  ) {
    const [start, end] = earlier.range;
    const spliced =
      parsedText.slice(0, start) + yamlText(new Document(oneLine(value))).trimEnd() + parsedText.slice(end);
    const onOneLine = end > start && !parsedText.slice(start, end).includes('\n');
    if (onOneLine && isDeepStrictEqual(parseYaml(spliced, file).data, parseYaml(edited, file).data))
      edited = spliced;
  }
  return text.includes('\r\n') ? edited.replaceAll('\n', '\r\n') : edited;
}
