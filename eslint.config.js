import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

// Lowest first. A folder may import from its own floor and those below it.
const floors = [
  ['math', 'earth', 'errors', 'text'],
  ['model', 'flight', 'kalman'],
  ['navigation', 'logs'],
  ['steps', 'sensitivity', 'simulate', 'noise'],
  ['workspace', 'report', 'export'],
  ['cli', 'tui'],
];
const firstImpureFloor = 4;

const floorRules = floors.slice(0, -1).map((folders, floor) => ({
  files: folders.map((folder) => `src/${folder}/**`),
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^(\\.\\./)+(${floors
              .slice(floor + 1)
              .flat()
              .join('|')})/`,
            message: 'Import only from this floor or lower ones (docs/architecture.md).',
          },
          ...(floor < firstImpureFloor
            ? [{ regex: '^(node:|ink$)', message: 'The core knows no files, threads or terminal.' }]
            : []),
        ],
      },
    ],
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
