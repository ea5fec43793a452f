import assert from 'node:assert/strict';
import { readCommit } from '../../src/git/log';
import { tryPicks } from '../../src/operations/backports/tryPick';
import { Backporting } from '../support/backports';
import { cli, perform, planPicks, snapshot } from '../support/core';
import { lines } from '../support/repo';

const changesIn = ({ repo }) => cli(repo, ['backports', '--json']).json().changes;
const table = (project) =>
  Object.fromEntries(
    changesIn(project).map(({ subject, branches }) => [subject, `${branches['1.0']} ${branches['2.0']}`]),
  );

describe('the backport board', () => {
  it('has a row for each change since the cut, a pull request as one, and the needed ones first', () => {
    const project = new Backporting();
    project.pick(project.request(7, 'Fix the crash on empty input', 5, 10), '2.0');
    project.edit('Fix a crash in the extras', 5, { path: 'extras.js' });
    project.edit('Fix a typo', 5, { path: 'docs/guide.md' });
    project.edit('Add an option for colours', 20);
    project.edit('Count from one', 25, { more: { 'changelog/12.bugfix.rst': 'It counts right.\n' } });
    assert.deepEqual(table(project), {
      'Fix the crash on empty input': 'needed there',
      'Fix a crash in the extras': 'not-applicable needed',
      'Count from one': 'needed needed',
      'Add an option for colours': 'not-applicable not-applicable',
      'Fix a typo': 'not-applicable not-applicable',
      'Add extras': 'not-applicable there',
    });
    assert.equal(
      changesIn(project).findLastIndex(({ branches }) => Object.values(branches).includes('needed')),
      2,
    );
  });

  it('knows a copy by its patch alone, and forgets one that was reverted', () => {
    const project = new Backporting();
    project.edit('Fix the crash on empty input', 5);
    project.edit('Stop falling over', 5, { on: '1.0' });
    project.pick('main', '2.0', '-x');
    project.repo.on('2.0').git('revert', '--no-edit', 'HEAD');
    project.repo.on('main');
    assert.equal(table(project)['Fix the crash on empty input'], 'there needed');
  });

  it('flags a backport whose follow-up or revert is missing', () => {
    const project = new Backporting();
    const first = project.request(7, 'Fix the crash on empty input', 5);
    const second = project.edit('Fix the total of the cart', 15);
    for (const commit of [first, second]) project.pick(commit, '2.0');
    const followUp = project.edit('Tidy up\n\nFollow-up to #7.', 30);
    const tidying = project.edit(`refactor: drop a helper\n\nIt was introduced in ${first}.`, 35);
    project.repo.git('revert', '--no-edit', second);
    const rows = Object.fromEntries(changesIn(project).map((row) => [row.commit, row]));
    assert.deepEqual(rows[first].missing, [{ branch: '2.0', commit: followUp, kind: 'follow-up' }]);
    assert.deepEqual(rows[second].missing, [{ branch: '2.0', commit: project.repo.oid('main'), kind: 'revert' }]);
    assert.deepEqual(rows[followUp].branches, { '2.0': 'needed', '1.0': 'not-applicable' });
    assert.equal(rows[tidying].branches['2.0'], 'not-applicable');
    assert.equal(rows[second].branches['1.0'], 'not-applicable');
  });

  it('remembers a decline, and shares it without harming the policy file', () => {
    const project = new Backporting();
    const { repo } = project;
    project.edit('Fix the crash', 5);
    assert.equal(cli(repo, ['backports', '--decline', 'main', '--to', 'nowhere']).code, 2);
    cli(repo, ['backports', '--decline', 'main', '--to', '1.0']);
    assert.equal(table(project)['Fix the crash'], 'declined needed');
    cli(repo, ['backports', '--decline', 'main', '--to', '2.0', '--share']);
    repo.git('config', '--unset-all', 'branchwise.declined');
    assert.equal(table(project)['Fix the crash'], 'needed declined');
    assert.match(repo.read('.branchwise.json'), /\/\/ Ours/);
  });
});

describe('a backport', () => {
  it('needs an earlier change only if the branch has no copy of it, and never for a changelog entry', async () => {
    const project = new Backporting();
    const { repo } = project;
    const earlier = project.request(7, 'Rework the fifth value', 5);
    project.edit('Add colours', 30, { more: { 'CHANGELOG.md': '# Changes\n- Colours\n' } });
    const fix = project.edit('Fix it', 5, { text: 'again', more: { 'CHANGELOG.md': '# Changes\n- Fix\n- Colours\n' } });
    project.pick(earlier, '2.0');
    const s = await snapshot(repo);
    const outlook = async (branch) =>
      tryPicks(
        s,
        s.repository.git,
        [await readCommit(s.repository.git, fix)],
        { name: branch, tip: repo.oid(branch) },
        'remedies',
      );
    const lacking = await outlook('1.0');
    assert.equal(lacking.state, 'needs-earlier');
    assert.match(lacking.text, /needs \w{7} \(Rework the fifth value, part 5\) first$/);
    assert.deepEqual(await outlook('2.0'), { state: 'proposal', text: 'conflicts, with a proposal, in CHANGELOG.md' });
  });

  it('of ticked cells is one plan, in the order of the history', async () => {
    const project = new Backporting();
    const [first, second] = [project.edit('First', 5), project.edit('Second', 5, { text: 'again' })];
    const changesFor = new Map([['1.0', [first]]]);
    await perform(project.repo, (s) => planPicks(s, [second, first], ['2.0', '1.0'], { changesFor }));
    assert.equal(project.repo.git('log', '--format=%s', 'main..2.0'), 'Second\nFirst');
    assert.equal(project.repo.git('log', '--format=%s', 'main..1.0'), 'First');
  });

  for (const way of ['in memory', 'with a hook', 'through a conflict']) {
    it(`of a range follows the branch’s subjects and is signed off, ${way}`, () => {
      const project = new Backporting();
      const { repo } = project;
      for (const line of [40, 45, way === 'through a conflict' ? 10 : 50])
        project.edit(`[2.0] Fix ${line}`, line, { on: '2.0', text: 'own' });
      const commits = [project.edit('Fix five', 5), project.edit('Fix ten', 10)];
      if (way === 'with a hook') repo.hook('post-commit', 'git log -1 --format=%s >>.git/hooked');
      const moves = repo.git('reflog', 'HEAD');
      const { code } = cli(repo, ['pick-down', 'main~2..main', '--to', '2.0', '--signoff', '--yes']);
      assert.equal(code, way === 'through a conflict' ? 1 : 0);
      if (code) assert.equal(cli(repo.stage({ 'app.js': lines() }), ['continue']).code, 0);
      if (way === 'with a hook') assert.match(repo.read('.git/hooked'), /Fix five\n[^]*Fix ten\n$/);
      assert.equal(repo.git('reflog', 'HEAD') !== moves, way !== 'in memory', 'whether 2.0 was checked out');
      assert.match(repo.show('2.0:app.js'), code ? /const value10/ : /fixed5[^]*fixed10[^]*own/);
      for (const [i, subject] of ['Fix five', 'Fix ten'].entries()) {
        const expected = `[2.0] ${subject}\n\n(cherry picked from commit ${commits[i]})\nSigned-off-by: Test <test@example.com>`;
        assert.equal(repo.git('log', '-1', '--format=%B', `2.0~${1 - i}`), expected);
      }
    });
  }

  it('of another branch’s backport has only this branch’s tag', () => {
    const project = new Backporting();
    for (const line of [40, 45, 50]) project.edit(`[1.0] Fix ${line}`, line, { on: '1.0' });
    const copy = project.edit('[release/2.0] Fix five', 5, { on: '2.0' });
    cli(project.repo, ['pick-down', copy, '--to', '1.0', '--yes']);
    assert.equal(project.repo.git('log', '-1', '--format=%s', '1.0'), '[1.0] Fix five');
  });

  it('keeps an accent under a tag when commits are not in UTF-8', () => {
    const project = new Backporting();
    for (const line of [40, 45, 50]) project.edit(`[1.0] Fix ${line}`, line, { on: '1.0' });
    const fix = project.edit('Fix the café', 5);
    project.repo.git('config', 'i18n.commitEncoding', 'ISO-8859-1');
    cli(project.repo, ['pick-down', fix, '--to', '1.0', '--yes']);
    assert.equal(project.repo.git('log', '-1', '--encoding=UTF-8', '--format=%s', '1.0'), '[1.0] Fix the café');
  });

  it('says when a commit was reverted on either side, or is on no branch', async () => {
    const project = new Backporting();
    const { repo } = project;
    const warnings = async (commit) => (await planPicks(await snapshot(repo), [commit], ['2.0'])).warnings.join(' ');
    const fix = project.edit('Fix the crash on empty input', 5);
    project.pick(fix, '2.0');
    repo.on('2.0').git('revert', '--no-edit', 'HEAD');
    assert.match(await warnings(fix), /^2\.0 had \w+ before, and reverted it in \w+\.$/);
    repo.on('main').git('revert', '--no-edit', fix);
    assert.match(await warnings(fix), /was reverted on main/);
    const amended = project.edit('Fix ten', 10);
    repo.git('commit', '--amend', '-m', 'Fix the tenth');
    assert.match(await warnings(amended), /is on no branch/);
  });
});
