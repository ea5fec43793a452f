import assert from 'node:assert/strict';
import fc from 'fast-check';
import { decodeText } from '../../src/util/decode';
import { matchesGlob } from '../../src/util/glob';
import { exactPattern, pathMatcher } from '../../src/util/pathPatterns';
import { parsePolicy } from '../../src/workflow/policy/parser';
import { FLOWS, ROLES } from '../../src/workflow/policy/policy';
import { SEED } from '../support/core';

const ENCODINGS = {
  utf8: (text) => Buffer.from(text),
  bom: (text) => Buffer.from(`\uFEFF${text}`),
  crlf: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  utf16le: (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  utf16be: (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  bare16: (text) => Buffer.from(text, 'utf16le'),
};

describe('.branchwise.json', () => {
  it('reads back any valid policy, with comments, however it was saved', () => {
    const name = fc.string({ minLength: 1, unit: 'grapheme' }).filter((text) => !text.includes('\uFFFD'));
    const branch = fc.record(
      { name, role: fc.constantFrom(...ROLES), retired: fc.boolean(), mergesInto: fc.array(name) },
      { requiredKeys: ['name'] },
    );
    const policy = fc.record(
      {
        flow: fc.constantFrom(...FLOWS),
        branches: fc.uniqueArray(branch, { selector: (b) => b.name }),
        ignorePaths: fc.array(name),
      },
      { requiredKeys: [] },
    );
    const property = fc.property(policy, fc.constantFrom(...Object.values(ENCODINGS)), (wanted, encode) => {
      const json = JSON.stringify(wanted, null, 2);
      assert.deepEqual(parsePolicy(decodeText(encode(`// ours\n${json}\n/* end */`))), {
        policy: JSON.parse(json),
        problems: [],
      });
    });
    fc.assert(property, SEED);
  });

  it('never throws, and points into the file', () => {
    const property = fc.property(
      fc.oneof(
        fc.uint8Array(),
        fc.json().map((json) => Buffer.from(json)),
      ),
      (bytes) => {
        const text = decodeText(Buffer.from(bytes));
        for (const { line, column } of parsePolicy(text).problems)
          assert.ok(column <= text.split(/\r\n|\r|\n/)[line].length, `column ${column} is beyond line ${line}`);
      },
    );
    fc.assert(property, { ...SEED, numRuns: 500 });
  });

  it('keeps the valid entries and places each problem', () => {
    const { policy, problems } = parsePolicy('{\n "flow": "up",\n "retired": ["1.*", 2],\n "__proto__": {}\n}');
    assert.deepEqual(policy, { retired: ['1.*'] });
    assert.deepEqual(
      problems.map((p) => [p.line, p.column, p.length]),
      [
        [1, 9, 4],
        [2, 20, 1],
        [3, 1, 11],
      ],
    );
    assert.match(problems[0].message, /merge-up, backport/);
  });

  it('names the first twenty faults of a file that is full of them', () => {
    const { problems } = parsePolicy(`{"retired": [${'\n1,'.repeat(50_000)}1]}`);
    assert.equal(problems.length, 21);
    assert.match(problems.at(-1).message, /more faults/);
  });
});

describe('globs', () => {
  it('matches paths as .gitignore does', () => {
    const matching = (pattern) => ['a.js', 'src/a.js', 'src/gen/a.ts', 'gen/b'].filter(pathMatcher([pattern].flat()));
    assert.deepEqual(matching('*.js'), ['a.js', 'src/a.js']);
    assert.deepEqual(matching('/*.js'), ['a.js']);
    assert.deepEqual(matching('gen/'), ['src/gen/a.ts', 'gen/b']);
    assert.deepEqual(matching('src/**/a.?s'), ['src/a.js', 'src/gen/a.ts']);
    assert.deepEqual(matching(['*.js', '!/a.js']), ['src/a.js']);
    assert.deepEqual(matching('a.[t]s'), ['src/gen/a.ts']);
    assert.deepEqual(matching('A.JS'), []);
  });

  it('writes a pattern for exactly one path', () => {
    const paths = ['pages/[id].js', 'pages/i.js', 'a*b', 'a-b', 'what?', 'whats', 'end ', 'end'];
    for (const path of paths) assert.deepEqual(paths.filter(pathMatcher([exactPattern(path)])), [path]);
  });

  it('refuses a path pattern that would take too long to match', () => {
    const { policy, problems } = parsePolicy(JSON.stringify({ ignorePaths: ['**/a/'.repeat(14), '**/gen/**'] }));
    assert.deepEqual(policy.ignorePaths, ['**/gen/**']);
    assert.match(problems[0].message, /at most 3 times/);
  });

  it('treats everything else as text, and survives many stars', () => {
    assert.ok(matchesGlob('[bug] *', '[bug] crash'), 'brackets are not taken as text');
    assert.ok(!matchesGlob('(a|b)+', 'a'), 'it is taken as a regular expression');
    assert.ok(!matchesGlob(`${'*a'.repeat(200)}b`, 'a'.repeat(2000)), 'it matches without its b');
  });
});
