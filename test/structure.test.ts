import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { shippedPath } from '../src/files/program.js';

const root = shippedPath('src');
const files = readdirSync(root, { recursive: true, encoding: 'utf8' }).filter((file) => /\.tsx?$/.test(file));
const stem = (path) => path.replace(/\.\w+$/, '');
const imports = files.flatMap((file) =>
  [...readFileSync(join(root, file), 'utf8').matchAll(/(?:from |import\()'(\.[^']+)'/g)].map(([, target]) => [
    stem(file),
    stem(join(dirname(file), target)),
  ]),
);

/** What is left once everything that imports nothing else has been taken away, again and again. */
function entangled(edges) {
  const left = edges.filter(([from, to]) => from !== to);
  const importers = new Set(left.map(([from]) => from));
  const kept = left.filter(([, to]) => importers.has(to));
  return kept.length === left.length ? [...importers] : entangled(kept);
}

test('the search finds a cycle', () => {
  expect(
    entangled([
      ['a', 'b'],
      ['b', 'a'],
      ['b', 'c'],
    ]),
  ).toEqual(['a', 'b']);
});

test('no cycle joins files or folders', () => {
  expect(imports.length).toBeGreaterThan(1000);
  expect(entangled(imports)).toEqual([]);
  expect(entangled(imports.map((pair) => pair.map(dirname)))).toEqual([]);
});
