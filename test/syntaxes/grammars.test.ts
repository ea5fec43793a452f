import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadWASM, OnigScanner, OnigString } from 'vscode-oniguruma';
import { INITIAL, Registry } from 'vscode-textmate';
import { conflicting, ROOT } from '../support/core';

const { grammars } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).contributes;
// What the injection needs of the editor's own grammar for commit messages.
const host = { scopeName: 'text.git-commit', patterns: [{ match: '^#.*', name: 'comment.line' }] };

/** Each coloured piece of text with its innermost scope. */
async function colours(scope, text) {
  await loadWASM(readFileSync(require.resolve('vscode-oniguruma/release/onig.wasm')));
  const registry = new Registry({
    onigLib: Promise.resolve({
      createOnigScanner: (patterns) => new OnigScanner(patterns),
      createOnigString: (string) => new OnigString(string),
    }),
    loadGrammar: async (name) =>
      name === host.scopeName
        ? host
        : JSON.parse(readFileSync(join(ROOT, grammars.find((g) => g.scopeName === name).path), 'utf8')),
    getInjections: (name) => grammars.filter((g) => g.injectTo?.includes(name)).map((g) => g.scopeName),
  });
  const grammar = await registry.loadGrammar(scope);
  let stack = INITIAL;
  const pieces = text.split('\n').flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, stack);
    stack = ruleStack;
    return tokens
      .filter((token) => token.scopes.length > 1)
      .map((token) => [line.slice(token.startIndex, token.endIndex), token.scopes.at(-1).replace(/\.[^.]+$/, '')]);
  });
  return Object.fromEntries(pieces);
}

describe('grammars', () => {
  it('colour a real combined diff by side', async () => {
    const repo = conflicting();
    repo.attempt('merge', 'maint');
    const found = await colours(
      'source.branchwise-combined-diff',
      `${repo.git('diff-files', '--cc')}\n+++ counter\n--- gone\n++new`,
    );
    assert.deepEqual(
      [
        'diff --cc app.js',
        '+++ b/app.js',
        '++<<<<<<< HEAD',
        '++=======',
        ' +master',
        '+ maint',
        '+++ counter',
        '--- gone',
        '  const value4 = 4;',
      ].map((line) => found[line]),
      [
        'meta.diff.header',
        'meta.diff.header',
        'keyword.control.conflict-marker',
        'keyword.control.conflict-marker',
        'markup.inserted.ours',
        'variable.other.theirs',
        'markup.changed.new-on-both',
        'markup.deleted',
        undefined,
      ],
    );
  });

  it('colour the trailers of a commit message, and nothing else', async () => {
    const message =
      'Subject\n\nFixes: abc1234 ("Old")\nCc: stable@example.com\nCc: someone@example.com\n(cherry picked from commit 0123456789)\n# Fixes: def5678';
    assert.deepEqual(await colours('text.git-commit', message), {
      'Fixes:': 'keyword.other.trailer',
      abc1234: 'constant.numeric.commit-id',
      '("Old")': 'string.quoted.subject',
      'Cc:': 'keyword.other.trailer',
      'stable@example.com': 'string.unquoted.target',
      'cherry picked from commit': 'keyword.other.trailer',
      '0123456789': 'constant.numeric.commit-id',
      '# Fixes: def5678': 'comment',
    });
  });
});
