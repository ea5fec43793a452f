import assert from 'node:assert/strict';
import { judgeIntent } from '../../src/placement/intent/intent';
import { cli, verdict, verdictOn } from '../support/core';
import { lines, Repo } from '../support/repo';

const FIX = 'Fix crash on empty input';
const FIXED = { 'app.js': lines({ 5: 'const value5 = 0;' }) };
const belongsOn = async (repo, message = FIX, policy?) => (await verdict(repo, message, policy)).belongsOn;

/** release/1.0, release/2.0 and release/3.0 below main, all with app.js. On main. */
function withLines(flow = 'backport', retired = []) {
  const repo = Repo.init('main');
  repo.commit('Start', { 'app.js': lines() });
  const names = ['release/1.0', 'release/2.0', 'release/3.0'];
  for (const name of names) repo.branch(name).commit(`Begin the work after ${name}`);
  const branches = [...names, 'main'].map((name) => ({ name, retired: retired.includes(name) }));
  return repo.write({ '.branchwise.json': JSON.stringify({ version: 1, flow, branches }) });
}

describe('a declaration', () => {
  const says = (message) => judgeIntent(message, new Map()).declaration?.says;
  const CASES = {
    fix: [
      'SHOP-1 fix: totals',
      '#12 fix(cart): totals',
      '🐛 Totals',
      ':bug: Totals',
      '[BUGFIX] Totals',
      'cart: fix: totals',
    ],
    feature: [
      'SHOP-12 feat: report invalid totals',
      'SHOP-12: feat(cart): report invalid totals',
      'SHOP-12 | feat(cart): flag missing prices',
      '(SHOP-12) [cart] feat: flag missing prices',
      '✨ feat: flag missing prices',
      '🐛 feat: flag missing prices',
      'cart | ENH: flag missing prices',
      'SHOP-12 fix!: drop the old totals',
      `${FIX}\n\nCc: <stable+noautosel@kernel.org> # too risky`,
      `${FIX}\n\nPick-to: none`,
      `${FIX} [no backport]`,
      `${FIX}\n\nThis changes the format. Do not backport.`,
    ],
    chore: [
      'SHOP-12 chore: fix lint',
      'Bump actions/stale from 9 to 10',
      'Upgrade to Jetty 12.1.6',
      'Fix typo in the greeting',
      'fix: lint errors',
      'Fix flaky test',
      'Fix CI',
    ],
    backport: ['Totals\n\nCc: qemu-stable@example.com', 'Totals\n\nBackpatch-through: 13', 'Totals\n\nFixes: 0123abcd'],
  };
  for (const [expected, messages] of Object.entries(CASES)) {
    it(`is read as ${expected}`, () => {
      for (const message of messages) assert.equal(says(message), expected, message);
    });
  }

  it('is not seen where there is none', () => {
    for (const message of [
      'Fix typo in a name that caused a crash',
      'Fix formatting of negative dates',
      'Explain the feat: prefix',
      '[Security] Add a voter',
      'Totals\n\nCc: Ann Stable <ann@example.com>',
    ])
      assert.equal(says(message), undefined, message);
  });

  it('names the branches to go to, by name or version', async () => {
    const repo = withLines().stage(FIXED);
    const targets = async (line) => (await verdict(repo, `Totals\n\n${line}`)).targets;
    assert.deepEqual(await targets('Pick-to: 3.0'), ['release/3.0']);
    assert.deepEqual(await targets('Backport-to: release/1.0, release/3.0'), ['release/1.0', 'release/3.0']);
    assert.deepEqual(await targets('Cc: stable@example.com # v1.5+'), ['release/2.0', 'release/3.0']);
    assert.equal(await belongsOn(repo, 'Totals\n\nPick-to: main'), null);
  });

  it('is honoured where the lines differ', async () => {
    const repo = withLines();
    repo.commit('Rework', { 'app.js': lines({ 5: 'reworked' }) });
    assert.equal(await belongsOn(repo.stage(FIXED)), null);
    assert.equal(await belongsOn(repo, `${FIX}\n\nPick-to: 3.0`), 'release/3.0');
  });
});

describe('a change to only tests, docs, comments or the build', () => {
  for (const path of ['test/app.test.js', 'docs/guide.md', '.github/workflows/ci.yml', 'build.gradle', 'note.js']) {
    it(`warns for ${path} only when the author asks`, async () => {
      const text = (word) => (path === 'note.js' ? `// ${word}\n${lines()}` : lines({ 5: word }));
      const repo = Repo.init();
      repo.commit('Start', { [path]: text('before') });
      repo.branch('maint').commit('Add more');
      repo.stage({ [path]: text('after') });
      assert.match(
        (await verdict(repo, 'fix: a crash', { sensitivity: 'high' })).summary,
        /but the change touches (no product code|only comments)/,
      );
      assert.equal(await belongsOn(repo, `${FIX}\n\nBackport-to: maint`), 'maint');
    });
  }
});

describe('a long message', () => {
  const body = `When the list is empty, the command fails with an error, and users who expected a summary are left
without one. That is not wrong, but the missing summary is unexpected, and scripts have to guard against it.

Let the summary be printed in that case too, so that those scripts can be simpler.`;

  it('does not make a fix of a change whose subject names no fault', async () => {
    const repo = Repo.classic().stage(FIXED);
    assert.equal(await belongsOn(repo, `list: print a summary for an empty list\n\n${body}`), null);
    assert.equal(await belongsOn(repo, `list: fix a crash on an empty list\n\n${body}`), 'maint');
  });
});

describe('a cause that was backported', () => {
  for (const options of [['-x'], []]) {
    it(`takes its follow-up along, after cherry-pick ${options}`, async () => {
      const repo = withLines();
      const cause = repo.commit('Round the totals', { 'app.js': lines({ 5: 'rounded' }) });
      repo.on('release/3.0').git('cherry-pick', ...options, cause);
      const { targets, reachReasons } = await verdict(repo.on('main').stage(FIXED), `Totals\n\nFixes: ${cause}`);
      assert.deepEqual(targets, ['release/3.0']);
      assert.match(reachReasons[0], /^release\/3\.0 has \w+, a copy of \w+, which the message names as the cause/);
    });
  }
});

describe('a fix aimed at a retired branch', () => {
  const SUMMARY =
    'release/1.0 is no longer maintained. The oldest maintained branch that has this code is release/2.0.';

  for (const flow of ['backport', 'merge-up']) {
    it(`says so and names the oldest maintained one, in the ${flow} flow`, async () => {
      const repo = withLines(flow, ['release/1.0']);
      repo.commitOn('release/1.0', 'End of life');
      const { summary, belongsOn } = await verdict(repo.on('release/1.0').stage(FIXED), FIX);
      assert.deepEqual([summary, belongsOn], [SUMMARY, 'release/2.0']);
      repo.branch('topic').on('topic').commit(FIX, {});
      assert.equal((await verdictOn(repo, 'topic')).summary, SUMMARY);
      assert.equal(cli(repo, ['check', '--json', '--target', 'release/1.0', 'topic']).json().summary, SUMMARY);
    });
  }

  it('says so when a trailer names it', async () => {
    const repo = withLines('backport', ['release/1.0']).stage(FIXED);
    const { belongsOn, reachReasons } = await verdict(repo, `${FIX}\n\nPick-to: 1.0`);
    assert.deepEqual([belongsOn, reachReasons.at(-1)], ['release/2.0', 'release/1.0 is no longer maintained.']);
  });
});
