import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

// Each layer with the layers that it may not import.
const FORBIDDEN = {
  syntax: ['git', 'forge', 'workflow', 'uncommitted', 'placement', 'conflicts', 'operations', 'json', 'ui', 'cli'],
  util: [
    'syntax',
    'git',
    'forge',
    'workflow',
    'uncommitted',
    'placement',
    'conflicts',
    'operations',
    'json',
    'ui',
    'cli',
  ],
  git: ['syntax', 'forge', 'workflow', 'uncommitted', 'placement', 'conflicts', 'operations', 'json', 'ui', 'cli'],
  forge: ['workflow', 'uncommitted', 'placement', 'conflicts', 'operations', 'json', 'ui', 'cli'],
  workflow: ['uncommitted', 'placement', 'conflicts', 'operations', 'json', 'ui', 'cli'],
  uncommitted: ['placement', 'conflicts', 'operations', 'json', 'ui', 'cli'],
  placement: ['uncommitted', 'conflicts', 'operations', 'json', 'ui', 'cli'],
  conflicts: ['operations', 'json', 'ui', 'cli'],
  operations: ['json', 'ui', 'cli'],
  json: ['ui', 'cli'],
  cli: ['ui'],
  webviews: ['git', 'forge', 'workflow', 'uncommitted', 'conflicts', 'operations', 'json', 'ui', 'cli'],
  ui: ['cli'],
  'ui/views': ['cli', 'app'],
  'ui/repositories': ['cli', 'app', 'views'],
  'ui/common': ['cli', 'app', 'views', 'repositories'],
};

// What changes a stopped work tree. Above the core, only the functions that ask for the door's `Kept` may be used.
const WRITERS = [
  ['git/staging', ['addPaths', 'checkOutEntries', 'checkOutPaths', 'setIndexEntries', 'updateIndex']],
  ['git/sequencer', ['continueAction']],
  ['git/rebaseMessages', ['continueRebase']],
  ['uncommitted/(discard|workTree|moveFiles|putBack)'],
  ['conflicts/write'],
].map(([file, importNames]) => ({
  regex: `/${file}$`,
  importNames,
  message: 'Go through the door: see "One door" in docs/architecture.md.',
}));

const layers = Object.entries(FORBIDDEN).map(([layer, others]) => ({
  files: [`src/${layer}/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        paths: [
          ...(layer.startsWith('ui') ? [] : ['vscode']),
          ...(layer === 'git' ? [] : ['simple-git', 'child_process', 'node:child_process']),
        ],
        patterns: [
          {
            regex: `^(\\.\\./)+(${others.join('|')})(/|$)`,
            message: 'See "Imports point one way" in docs/architecture.md.',
          },
          ...(/^(ui|cli|json)/.test(layer) ? WRITERS : []),
        ],
      },
    ],
  },
}));

export default ts.config(
  { ignores: ['dist', '.cache', '.vscode-test', 'coverage'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['test/**'], languageOptions: { globals: globals.mocha } },
  { files: ['test/browser/**', 'scripts/editor/**'], languageOptions: { globals: globals.browser } },
  { files: ['test/support/driver/**', '**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['src/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/await-thenable': 'error',
      '@typescript-eslint/no-non-null-assertion': 'error',
    },
  },
  { rules: { 'no-nested-ternary': 'error', 'no-sequences': ['error', { allowInParentheses: false }] } },
  {
    files: ['src/**/*.ts'],
    rules: {
      'no-void': ['error', { allowAsStatement: true }],
      'no-restricted-syntax': [
        'error',
        {
          selector: ':not(ExpressionStatement, ForStatement) > AssignmentExpression',
          message: 'Give the assignment a statement of its own.',
        },
      ],
    },
  },
  layers,
);
