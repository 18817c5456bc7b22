import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

// Lowest first. A folder may import only from those before it, so no cycle can join two of them.
const floors = [
  ['math', 'earth', 'errors', 'text', 'tasks'],
  ['flight', 'kalman', 'fit', 'model'],
  ['navigation', 'replay', 'logs'],
  ['screening', 'steps', 'sensitivity', 'simulate', 'noise', 'handling', 'changes'],
  ['review', 'files'],
  ['report', 'export', 'pipeline', 'live'],
  ['tui', 'cli'],
];
const folders = floors.flat();
const core = floors.slice(0, 4).flat();
const PURE = 'The core knows no files, threads or terminal.';

const floorRules = folders.slice(0, -1).map((folder, index) => ({
  files: [`src/${folder}/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^(\\.\\./)+(${folders.slice(index + 1).join('|')})/`,
            message: 'Import only from folders that come earlier in docs/architecture.md.',
          },
          ...(core.includes(folder) ? [{ regex: '^(node:|ink$|tinypool$)', message: PURE }] : []),
        ],
      },
    ],
    ...(core.includes(folder) && {
      'no-restricted-globals': [
        'error',
        ...['Atomics', 'SharedArrayBuffer', 'process'].map((name) => ({ name, message: PURE })),
      ],
    }),
  },
}));

export default tseslint.config(
  { ignores: ['dist', 'out', 'vdmcal-out'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  floorRules,
);
