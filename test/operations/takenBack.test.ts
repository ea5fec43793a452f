// A newer branch was merged into an older one by mistake, and that was taken back. The newer one must lose nothing.
import assert from 'node:assert/strict';
import { planMergeUp } from '../../src/operations/mergeUp/mergeUp';
import { planMergeUpRequest } from '../../src/operations/pullRequests/mergeUp';
import { planCatchUp } from '../../src/operations/pushes/catchUp';
import { planRevertCommit } from '../../src/operations/revert';
import { audit } from '../../src/placement/audit/audit';
import { assertContains } from '../support/assertions';
import { cli, perform, runner, snapshot, undo } from '../support/core';
import { maintainerClone, pushAsColleague } from '../support/forks';
import { lines, Repo } from '../support/repo';

const FIX = { 'app.js': lines({ 2: 'early fix', 9: 'fixed' }) };
const filesOf = (repo, branch) => repo.git('ls-tree', '--name-only', branch).split('\n').join(' ');

/** On maint, which has had master merged into it and then a fix. */
function mergedDown() {
  const repo = Repo.classic().on('maint');
  repo.commit('Fix two', { 'app.js': lines({ 2: 'early fix' }) });
  const merge = repo.merge('master');
  repo.commit('Fix nine', FIX);
  return { repo, merge };
}

function assertOnlyGainedTheFix(repo, branch = 'master') {
  assert.deepEqual(
    [filesOf(repo, branch), repo.show(`${branch}:app.js`)],
    ['app.js extras.js notes.txt', FIX['app.js']],
  );
}

describe('the revert of a merge downwards', () => {
  for (const order of [
    ['merged-downwards', 'not-merged-up'],
    ['not-merged-up', 'merged-downwards'],
  ]) {
    it(`stays behind with the audit’s remedies for ${order.join(' and then ')}`, async () => {
      const { repo } = mergedDown();
      for (const rule of order) {
        const { remedy, lastResort } = (await audit(await snapshot(repo))).find((each) => each.rule === rule) ?? {};
        const { commit, branch } = lastResort ?? remedy ?? {};
        if (branch) await perform(repo, (s) => (commit ? planRevertCommit(s, commit, branch) : planMergeUp(s)));
      }
      assert.equal(filesOf(repo, 'maint'), 'app.js notes.txt');
      for (const branch of ['master', 'next']) assertOnlyGainedTheFix(repo, branch);
      assertContains(repo, 'next', 'maint');
      assert.match(repo.git('log', 'master'), new RegExp(`Records ${repo.oid('maint').slice(0, 7)} \\(Revert "Merge`));
    });
  }

  const WAYS = {
    'git revert': (repo, merge) => repo.git('revert', '-m1', merge),
    'a revert of the commit that it brought': (repo) => repo.git('revert', 'master'),
    'a commit that does not say so': (repo) => repo.commit('Remove what slipped in', { 'extras.js': null }),
  };
  for (const [way, takeBack] of Object.entries(WAYS)) {
    it(`is named and recorded by a merge upwards, after ${way}`, async () => {
      const { repo, merge } = mergedDown();
      takeBack(repo, merge);
      const before = repo.state();
      const { plan } = await perform(repo, planMergeUp);
      assert.match(
        plan.warnings[0],
        /^\w{7} on maint would take 1 commit out of master: “Add extras”\. That is recorded/,
      );
      assertOnlyGainedTheFix(repo, 'next');
      await undo(repo);
      assert.deepEqual(repo.state(), before);
    });
  }

  it('is known in a commit that does more, whose other files are named', async () => {
    const { repo } = mergedDown();
    repo.commit('Tidy up', { 'extras.js': null, 'notes.txt': 'tidied\n' });
    const { plan } = await perform(repo, planMergeUp);
    assertOnlyGainedTheFix(repo);
    assert.equal(
      plan.warnings[1],
      'The revert has other changes too, in notes.txt. Make them again on master if it needs them.',
    );
  });

  it('is known after a fast-forward too', async () => {
    const repo = Repo.classic().on('maint');
    repo.git('merge', 'master');
    repo.git('revert', 'master');
    repo.commit('Fix', FIX);
    assert.equal(cli(repo, ['merge-up', '--yes', '--branches', 'maint,master']).code, 0);
    assertOnlyGainedTheFix(repo);
  });

  it('is recorded in a pull request too', async () => {
    const { repo: project, merge } = mergedDown();
    project.git('revert', '-m1', merge);
    const { repo } = maintainerClone(project.on('master'));
    const { plan } = await perform(repo, planMergeUpRequest);
    assertOnlyGainedTheFix(repo, plan.requests[0].head);
  });

  it('still stays behind when the merges are redone after a colleague has pushed', async () => {
    const { repo: project, merge } = mergedDown();
    const { repo, origin } = maintainerClone(project.on('master'));
    await perform(repo, (s) => planRevertCommit(s, merge, 'maint'));
    for (const branch of ['maint', 'master']) pushAsColleague(origin, branch, 'More notes', { 'notes.txt': 'more\n' });
    await perform(repo, (s) => planCatchUp(s, ['refs/heads/maint']));
    assertOnlyGainedTheFix(repo, 'next');
    assertContains(repo, 'next', 'maint');
  });

  it('is merged as it is on request', () => {
    const { repo, merge } = mergedDown();
    repo.git('revert', '-m1', merge);
    assert.match(cli(repo, ['merge-up', '--yes', '--with-reverts']).out, /would take 1 commit out of master/);
    assert.equal(filesOf(repo, 'master'), 'app.js notes.txt');
  });

  for (const runs of [[[]], [['--to', '2.x'], []]]) {
    it(`gives a branch in between the fix alone, in ${runs.length} runs`, () => {
      const repo = Repo.init('main');
      repo.commit('Start', { 'app.js': lines() });
      repo.branch('1.x').commit('Add two', { 'two.js': lines({}, 20, 'two') });
      repo.branch('2.x').commit('Add three', { 'three.js': 'three\n', 'two.js': lines({ 1: 'three' }, 20, 'two') });
      repo.commitOn('1.x', 'Fix two', { 'app.js': lines({ 2: 'early fix' }) });
      const merge = repo.merge('main', '1.x');
      repo.on('1.x').commit('Fix nine', FIX);
      repo.git('revert', '-m1', merge);
      const before = { '2.x': repo.oid('2.x'), main: repo.oid('main') };
      for (const flags of runs)
        assert.equal(cli(repo, ['merge-up', '--yes', '--branches', '1.x,2.x,main', ...flags]).code, 0);
      for (const [branch, tip] of Object.entries(before))
        assert.deepEqual(
          [repo.git('diff', '--name-only', tip, branch), repo.show(`${branch}:app.js`)],
          ['app.js', FIX['app.js']],
        );
      assertContains(repo, 'main', '2.x');
      assert.equal(repo.git('log', '--author=Branchwise', '--all'), '');
    });
  }

  it('takes the rest of its merge along when the part before it is skipped', async () => {
    const { repo, merge } = mergedDown();
    repo.git('revert', '-m1', merge);
    const tip = repo.commitOn('master', 'Rework nine', { 'app.js': lines({ 9: 'master' }) });
    assert.equal((await perform(repo, (s) => planMergeUp(s, { to: 'master' }))).stop.reason, 'conflict');
    const { skipped } = await (await runner(repo)).skip();
    assert.deepEqual([skipped, repo.oid('master')], [[0, 1], tip]);
  });

  it('is not mistaken for the revert of a fix, which goes upwards', async () => {
    const repo = Repo.classic();
    repo.commitOn('fix:maint', 'Fix', FIX);
    const merge = repo.merge('fix', 'maint');
    repo.merge('maint');
    repo.on('maint').git('revert', '-m1', merge);
    const { plan } = await perform(repo, planMergeUp);
    assert.deepEqual([plan.warnings, repo.show('master:app.js')], [[], lines()]);
  });
});
