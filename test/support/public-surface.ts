import { readFileSync } from 'node:fs';
import ts from 'typescript';

/** Every key path in a JSON value. Lists and the user's own channel names add no level. */
export function keyPaths(value, path = '') {
  if (typeof value !== 'object' || value === null || path.endsWith('.channels')) return [];
  if (Array.isArray(value)) return [...new Set(value.flatMap((item) => keyPaths(item, path)))];
  return Object.entries(value).flatMap(([key, entry]) => [
    `${path}.${key}`,
    ...keyPaths(entry, `${path}.${key}`),
  ]);
}

/** Each export of a module, and each public member that can be reached from it, with its kind where that is plain. */
export function typePaths(entry) {
  const program = ts.createProgram([entry], {
    strict: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.NodeNext,
    types: [],
  });
  const checker = program.getTypeChecker();
  const isOwn = (symbol) =>
    (symbol.declarations ?? []).every(
      (node) =>
        !node.getSourceFile().fileName.includes('node_modules') &&
        !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier),
    );
  const [paths, seen] = [new Set(), new Map()];

  function visit(whole, path) {
    const type = checker.getNonNullableType(whole);
    if (type.flags & ts.TypeFlags.Boolean) return paths.add(`${path}: boolean`);
    if (type.isUnion()) return type.types.forEach((part) => visit(part, path));
    if (type.flags & (ts.TypeFlags.NumberLike | ts.TypeFlags.StringLike))
      return paths.add(`${path}: ${checker.typeToString(type).replaceAll('"', "'")}`);
    paths.add(path);
    if (checker.isArrayLikeType(type))
      return type.getNumberIndexType() && visit(type.getNumberIndexType(), `${path}[]`);
    // An export is listed once, under its own name.
    if ((seen.get(type) ?? path) !== path) return;
    for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
      signature.parameters.forEach((parameter, i) =>
        visit(checker.getTypeOfSymbol(parameter), `${path}(${i})`),
      );
      visit(checker.getAwaitedType(signature.getReturnType()), `${path}()`);
    }
    for (const member of type.getProperties().filter((each) => isOwn(each) && each.name !== 'prototype'))
      visit(checker.getTypeOfSymbol(member), `${path}.${member.name}`);
  }

  const exported = checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))
    .map((alias) => {
      const symbol = checker.getAliasedSymbol(alias);
      const isValue = symbol.flags & ts.SymbolFlags.Value;
      return [
        alias.name,
        isValue ? checker.getTypeOfSymbol(symbol) : checker.getDeclaredTypeOfSymbol(symbol),
      ];
    });
  for (const [name, type] of exported) seen.set(type, name);
  for (const [name, type] of exported) visit(type, name);
  const all = [...paths];
  return all
    .filter(
      (path) =>
        !all.some(
          (other) => other !== path && /^[.:[(]/.test(other.slice(path.length)) && other.startsWith(path),
        ),
    )
    .sort();
}

/** A list that was made from the released version. */
export const released = (name) =>
  readFileSync(new URL(`../fixtures/version-1/${name}.txt`, import.meta.url), 'utf8')
    .trim()
    .split('\n');
