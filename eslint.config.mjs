import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

// Each layer with the layers that it may not import.
const FORBIDDEN = {
  git: ['workflow', 'uncommitted', 'placement', 'conflicts', 'operations', 'ui', 'cli'],
  workflow: ['uncommitted', 'placement', 'conflicts', 'operations', 'ui', 'cli'],
  uncommitted: ['placement', 'conflicts', 'operations', 'ui', 'cli'],
  placement: ['uncommitted', 'conflicts', 'operations', 'ui', 'cli'],
  conflicts: ['placement', 'operations', 'ui', 'cli'],
  operations: ['ui', 'cli'],
  cli: ['ui'],
  ui: ['cli'],
};

const layers = Object.entries(FORBIDDEN).map(([layer, others]) => ({
  files: [`src/${layer}/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        paths: [
          ...(layer === 'ui' ? [] : ['vscode']),
          ...(layer === 'git' ? [] : ['simple-git', 'child_process', 'node:child_process']),
        ],
        patterns: [{ regex: `^(\\.\\./)+(${others.join('|')})/`, message: 'Imports point towards git/.' }],
      },
    ],
  },
}));

export default ts.config(
  { ignores: ['dist', '.cache', '.vscode-test'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['test/**'], languageOptions: { globals: globals.mocha } },
  { files: ['test/browser/**', 'scripts/editor/**'], languageOptions: { globals: globals.browser } },
  { files: ['media/**'], languageOptions: { globals: { ...globals.browser, acquireVsCodeApi: 'readonly' } } },
  {
    files: ['src/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/await-thenable': 'error',
    },
  },
  layers,
);
