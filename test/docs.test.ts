import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { GENERATED_PAGES, withTables } from '../scripts/reference-tables.js';
import { shippedPath } from '../src/files/program.js';

const root = shippedPath('src');
const read = (path) => readFileSync(path, 'utf8');
const sources = readdirSync(root, { recursive: true, encoding: 'utf8' })
  .filter((file) => /\.tsx?$/.test(file))
  .map((file) => read(join(root, file)))
  .join('\n');

test('the tables of flags and keys are those that `npm run docs` writes', async () => {
  for (const page of GENERATED_PAGES) {
    const emptied = read(page).replace(/(<!-- generated:.*? -->).*?(<!-- end -->)/gs, '$1$2');
    expect(emptied).not.toBe(read(page));
    expect(read(page)).toBe(await withTables(page, emptied));
  }
});

test('every file and function that the docs name is there', () => {
  const docs = ['method', 'architecture']
    .map((name) => readFileSync(shippedPath(`docs/${name}.md`), 'utf8'))
    .join();
  const named = [...docs.matchAll(/`((?:[\w-]+\/)+[\w-]+\.ts)`(?: +\| `(\w+)`)?/g)];
  expect(named.length).toBeGreaterThan(30);
  for (const [, file, name = ''] of named)
    expect(readFileSync(file.startsWith('test/') ? shippedPath(file) : join(root, file), 'utf8')).toContain(
      name,
    );
});

test('every page that the code names is there', () => {
  const named = sources.match(/docs\/[\w-]+\.md/g);
  expect(named.length).toBeGreaterThan(5);
  expect(named.filter((page) => !existsSync(shippedPath(page)))).toEqual([]);
});

test('every link leads to a file, and to a heading in it', () => {
  const pages = [
    'README.md',
    'CHANGELOG.md',
    ...readdirSync(shippedPath('docs')).map((name) => `docs/${name}`),
  ];
  const anchorsOf = (path) =>
    [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\p{L}\d -]/gu, '')
        .replaceAll(' ', '-'),
    );
  const links = pages
    .filter((page) => page.endsWith('.md'))
    .flatMap((page) =>
      [...read(shippedPath(page)).matchAll(/\]\((?!http)([^)]+)\)/g)].map(([, link]) => [page, link]),
    );
  const broken = links.filter(([page, link]) => {
    const [file, anchor] = link.split('#');
    const path = shippedPath(file ? join(dirname(page), file) : page);
    return !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
  });
  expect(links.length).toBeGreaterThan(30);
  expect(broken).toEqual([]);
});
