// Picks and merges that have no conflict, and still leave the branch broken.
import assert from 'node:assert/strict';
import { assessTargets } from '../../src/operations/backports/pickTargets';
import { planMergeUp } from '../../src/operations/mergeUp/mergeUp';
import { describePlan } from '../../src/operations/plan/preview';
import { cli, perform, planPicks, snapshot } from '../support/core';
import { backporting, mergingUp, text } from '../support/proposals';
import { lines } from '../support/repo';

const backport =
  (repo, options?, revs = ['main']) =>
  (known) =>
    planPicks(
      known,
      revs.map((rev) => repo.oid(rev)),
      ['1.0'],
      options,
    );
const warningsIn = (plan) => describePlan(plan).match(/(?<=^ {3}! ).*/gm) ?? [];
const warningsFor = async (repo, revs?) => warningsIn(await backport(repo, {}, revs)(await snapshot(repo)));
const short = (repo, rev) => repo.oid(rev).slice(0, 7);
const GAP = Array.from({ length: 8 }, () => '');

describe('a pick without a conflict', () => {
  it('says when it takes away an import that the target still uses, and names the commit', async () => {
    const file = (imports, first, last) => ({ 'cart.py': text(...imports, ...GAP, first, ...GAP, last) });
    const repo = backporting({
      target: file(['import os'], 'print(os.sep)', 'print(os.name)'),
      base: file(['import os'], 'print(os.sep)', 'print("posix")'),
      change: file([], 'print("/")', 'print("posix")'),
    });
    assert.deepEqual(await warningsFor(repo), [
      `removes os, which cart.py still uses on the branch; see ${short(repo, 'main~1')} (Move on)`,
    ]);
    const [{ state, suggested }] = await assessTargets(await snapshot(repo), [repo.oid('main')]);
    assert.notEqual(state, 'clean', `suggested: ${suggested}`);
  });

  it('says when it takes away a helper that another file of the target calls', async () => {
    const caller = (call) => text('package cart', `func Total() int { return ${call} }`);
    const repo = backporting({
      target: {
        'cart/round.go': text('package cart', 'func round() int { return 1 }'),
        'cart/total.go': caller('round()'),
      },
      base: { 'cart/total.go': caller('1') },
      change: { 'cart/round.go': text('package cart') },
    });
    assert.match((await warningsFor(repo)).join(), /^removes round, which total\.go still uses/);
  });

  it('follows the imports of a language without a grammar', async () => {
    const file = (imports, value) => ({ 'Cart.kt': text('package shop', ...imports, ...GAP, `fun f() = ${value}`) });
    const locale = ['import java.util.Locale'];
    const repo = backporting({ target: file([], 1), base: file(locale, 1), change: file(locale, 'Locale.US') });
    assert.match((await warningsFor(repo)).join(), /^uses the import of Locale in Cart\.kt, which the branch lacks/);
  });

  it('says when a Go function returns fewer values there', async () => {
    const open = (results) => ({ 'open.go': `package a\nfunc open() ${results} { panic(1) }\n` });
    const change = { 'read.go': 'package a\nfunc read() (int, error) { size, err := open(); return size, err }\n' };
    const repo = backporting({ target: open('error'), base: open('(int, error)'), change });
    assert.match((await warningsFor(repo)).join(), /^leaves a call of open that does not fit/);
  });

  it('compares a file that git has followed to another folder with the source’s own', async () => {
    const file = (last) => `${lines()}console.log(${last});\n`;
    const repo = backporting({
      target: { 'cart/total.js': file(1) },
      base: { 'cart/total.js': null, 'pkg/cart/total.js': file(1) },
      change: { 'pkg/cart/total.js': file('Math.PI') },
    });
    assert.deepEqual(await warningsFor(repo), []);
  });

  const SIGNATURES = {
    c: [
      'money.h',
      'int rounded(int value@);',
      ', int places',
      'cart.c',
      '#include "money.h"\nint f(void) { return rounded(1@); }',
    ],
    python: [
      'money.py',
      'def rounded(value@):\n    return value',
      ', places',
      'cart.py',
      'from money import rounded\n\nrounded(1@)',
    ],
    go: [
      'money.go',
      'package a\nfunc rounded(value int@) {}',
      ', places int',
      'cart.go',
      'package a\nfunc f() { rounded(1@) }',
    ],
    typescript: [
      'money.ts',
      'export function rounded(value: number@) {}',
      ', places: number',
      'cart.ts',
      "import { rounded } from './money';\nrounded(1@);",
    ],
  };
  for (const [language, [path, definition, parameter, user, call]] of Object.entries(SIGNATURES)) {
    it(`says when a call in ${language} has arguments that the target does not take`, async () => {
      const versions = (defined) => ({
        target: { [path]: definition.replace('@', defined), [user]: '' },
        base: { [path]: definition.replace('@', parameter), 'other.txt': 'other' },
        change: { [user]: call.replace('@', ', 2') },
      });
      const repo = backporting(versions(''));
      assert.deepEqual(await warningsFor(repo), [
        `leaves a call of rounded that does not fit the branch’s version of it; see ${short(repo, 'main~1')} (Move on)`,
      ]);
      assert.deepEqual(await warningsFor(backporting(versions(parameter))), []);
    });
  }

  it('says when it names a module path that only the mainline has', async () => {
    const repo = backporting({
      target: { 'go.mod': 'module example.com/shop/v2\n', 'money/money.go': 'package money\nfunc Round() {}\n' },
      base: { 'go.mod': 'module example.com/shop/v3\n' },
      change: {
        'cart/cart.go': text('package cart', 'import "example.com/shop/v3/money"', 'func F() { money.Round() }'),
      },
    });
    assert.match(
      (await warningsFor(repo)).join(),
      /^imports example\.com\/shop\/v3, which the branch’s go\.mod does not have; see/,
    );
  });

  for (const [tool, [parent, content, child]] of Object.entries({
    Alembic: [
      'db/versions/2024_coupons.py',
      'revision = "b72e19f3"\n',
      'revision = "c93f2a04"\ndown_revision = "b72e19f3"\n',
    ],
    Django: ['shop/migrations/0002_coupons.py', 'operations = []\n', 'dependencies = [("shop", "0002_coupons")]\n'],
  })) {
    it(`names the commit that has the parent of a migration of ${tool}`, async () => {
      const change = { [parent.replace(/[^/]*$/, '0003_total.py')]: child };
      const repo = backporting({ target: { 'app.js': lines() }, base: { [parent]: content }, change });
      const plan = await backport(repo)(await snapshot(repo));
      assert.deepEqual(warningsIn(plan), [
        `uses ${parent}, which the branch lacks and ${short(repo, 'main~1')} (Move on) added`,
      ]);
      assert.deepEqual(
        plan.prerequisites?.map(({ commit }) => commit),
        [repo.oid('main~1')],
      );
      assert.deepEqual(await warningsFor(repo, ['main~1', 'main']), []);
    });
  }
});

describe('a merge upwards without a conflict', () => {
  it('says when the fix calls a function that the newer branch has renamed', async () => {
    const helper = (name) => text(`def ${name}(value):`, '    return value');
    const repo = mergingUp({
      base: { 'money.py': helper('rounded') },
      target: { 'money.py': helper('to_cents') },
      change: { 'cart.py': text('from money import rounded', 'rounded(1)') },
    });
    assert.deepEqual(warningsIn(await planMergeUp(await snapshot(repo))), [
      `leaves a use of rounded, which is not defined there; see ${short(repo, 'main')} (Move on)`,
    ]);
  });
});

describe('a changelog entry that would land under a release', () => {
  const ENTRIES = ['- Fix the exit code.', '- Fix the width.', '- Fix the colour.', '- Fix the title.'];
  const log = (...parts) => ({ 'CHANGELOG.md': text('# Changes', '', '## Unreleased', '', ...parts.flat()) });
  const released = ['## 1.0.1 - 2024-02-05', '', ...ENTRIES];
  const change = log(ENTRIES, '- Fix the sign.');
  const MOVED = /## Unreleased\n\n- Fix the sign\.\n\n## 1\.0\.1[^]*title\.\n$/;

  function forPick(target = {}, fix = {}) {
    const repo = backporting({
      target: { ...log(ENTRIES), 'app.js': lines() },
      base: { 'other.txt': 'other' },
      change: { ...change, ...fix },
    });
    repo.commitOn('1.0', 'Release 1.0.1', { ...log(released), ...target });
    return repo;
  }

  it('is named with the release’s commit, and with the flag that moves it', () => {
    const repo = forPick();
    const { out } = cli(repo, ['pick-down', 'main', '--to', '1.0', '--dry-run']);
    assert.match(
      out,
      /! files its entry in CHANGELOG\.md under “1\.0\.1 - 2024-02-05”, which is released; see \w+ \(Release 1\.0\.1\)/,
    );
    assert.match(out, /add --move-entries/);
  });

  for (const hook of [undefined, 'prepare-commit-msg']) {
    it(`is moved in a pick and in a merge, ${hook ? 'with a hook' : 'in memory'}`, async () => {
      const [picked, merged] = [forPick(), mergingUp({ base: log(ENTRIES), target: log(released), change })];
      for (const repo of hook ? [picked, merged] : []) repo.hook(hook, 'true');
      assert.equal((await perform(picked, backport(picked, { moveEntries: true }))).status, 'done');
      assert.match(picked.show('1.0:CHANGELOG.md'), MOVED);
      assert.match(
        picked.git('log', '-1', '--format=%B', '1.0'),
        new RegExp(`picked from commit ${picked.oid('main')}`),
      );
      assert.equal((await perform(merged, (known) => planMergeUp(known, { moveEntries: true }))).status, 'done');
      assert.match(merged.show('main:CHANGELOG.md'), MOVED);
      assert.ok(merged.contains('main', '1.0'));
    });
  }

  it('is moved beside a conflict in another file', async () => {
    const repo = forPick({ 'app.js': lines({ 5: 'own' }) }, { 'app.js': lines({ 5: 'fixed' }) });
    assert.equal((await perform(repo, backport(repo, { moveEntries: true }))).status, 'stopped');
    repo.stage({ 'app.js': lines({ 5: 'fixed' }) });
    assert.equal(cli(repo, ['continue']).code, 0);
    assert.match(repo.show('1.0:CHANGELOG.md'), MOVED);
  });
});

describe('a change that was corrected later', () => {
  function corrected() {
    const repo = backporting({
      target: { 'app.js': lines() },
      base: { 'other.txt': 'other' },
      change: { 'app.js': lines({ 5: 'free(a); use(a);' }) },
    });
    const message = `Fix a use after free\n\nFixes: ${repo.oid('main').slice(0, 12)} ("Fix the fault")`;
    repo.commit(message, { 'app.js': lines({ 5: 'use(a); free(a);' }) });
    return repo;
  }

  it('gets a warning, and the correction can be added', async () => {
    const repo = corrected();
    const { warnings, prerequisites } = await backport(repo, {}, ['main~1'])(await snapshot(repo));
    assert.match(warnings.join(), /was corrected by \w+ \(Fix a use after free\), which 1\.0 would lack/);
    const { plan } = await perform(repo, backport(repo, { prerequisites }, ['main~1']));
    assert.doesNotMatch(plan.warnings.join(), /corrected/);
    assert.equal(repo.show('1.0:app.js'), repo.show('main:app.js'));
  });

  it('gets none once the correction has been reverted', async () => {
    const repo = corrected();
    repo.git('revert', '--no-edit', 'HEAD');
    assert.doesNotMatch((await backport(repo, {}, ['main~2'])(await snapshot(repo))).warnings.join(), /corrected/);
  });
});
