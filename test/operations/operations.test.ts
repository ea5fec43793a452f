import assert from 'node:assert/strict';
import { assessTargets } from '../../src/operations/backports/pickTargets';
import { planCommitOnOlder } from '../../src/operations/fixes/commitOnOlder';
import { planMoveCommit } from '../../src/operations/fixes/moveCommit';
import { planMergeUp } from '../../src/operations/mergeUp/mergeUp';
import { findGraduates, planDeleteGraduated } from '../../src/operations/topics/deleteGraduated';
import { draggedCommits, graduatedFixes, nextBranchFor, planMergeTopic } from '../../src/operations/topics/mergeTopic';
import { planMoveTopic } from '../../src/operations/topics/moveTopic';
import { planStartTopic, suggestedBase } from '../../src/operations/topics/startTopic';
import { findTopic } from '../../src/workflow/snapshot';
import { assertContains, assertLacks, assertNoFile } from '../support/assertions';
import { cli, conflicting, perform, planFix, planPicks, runner, snapshot, undo } from '../support/core';
import { lines, Repo } from '../support/repo';

const app = (changes) => ({ 'app.js': lines(changes) });

describe('Merge Upwards', () => {
  it('records a version bump as merged and carries the fixes around it', async () => {
    const repo = Repo.classic();
    repo.commitOn('maint', 'Fix one', app({ 1: 'one' }));
    const bump = repo.commitOn('maint', 'Bump', { VERSION: '1.0.1' });
    repo.commitOn('maint', 'Fix two', app({ 1: 'one', 9: 'two' }));
    await perform(repo, (s) => planMergeUp(s, { to: 'master', ours: [bump] }));
    assert.deepEqual(repo.read('app.js'), lines({ 1: 'one', 9: 'two' }));
    assertNoFile(repo, 'VERSION');
    assertContains(repo, 'master', 'maint');
    assertLacks(repo, 'next', 'maint');
  });

  it('explains conflicts that come back after a squashed merge', async () => {
    const repo = Repo.classic();
    repo.commitOn('maint', 'One', app({ 5: 'one' }));
    repo.commitOn('maint', 'Two', app({ 5: 'two' }));
    repo.git('merge', '--squash', 'maint');
    repo.commit('Sync (#12)', {});
    repo.commitOn('maint', 'Three', app({ 5: 'three' }));
    assert.match((await planMergeUp(await snapshot(repo))).warnings.join(), /squashed an earlier merge from maint/);
    assert.deepEqual((await planMergeUp(await snapshot(conflicting()))).warnings, []);
  });

  it('refuses to merge downwards', async () => {
    await assert.rejects(
      planMergeUp(await snapshot(Repo.classic()), { from: 'master', to: 'maint' }),
      /would drag 1 newer commit/,
    );
  });
});

describe('topics', () => {
  it('suggests each next branch, and counts what would be dragged down', async () => {
    const repo = Repo.classic();
    repo.commitOn('fix:maint', 'Fix');
    repo.commitOn('late:master', 'Late');
    const way = [];
    const next = async (s) => nextBranchFor(s, findTopic(s, 'fix'), await graduatedFixes(s));
    for (let s = await snapshot(repo), to; (to = await next(s)); s = await snapshot(repo)) {
      way.push(to.name);
      await perform(repo, () => planMergeTopic(s, 'fix', to.name));
    }
    assert.deepEqual(way, ['next', 'master', 'maint']);
    const s = await snapshot(repo);
    assert.deepEqual(
      [draggedCommits(s, 'late', 'maint'), draggedCommits(s, 'late', 'master').count],
      [{ count: 1, from: 'master' }, 0],
    );
    assert.match((await planMergeTopic(s, 'master', 'maint')).warnings[0], /drags 2 commits of master/);
  });

  it('gives a feature that has graduated no next step, and asks before it goes to maint', async () => {
    const repo = Repo.classic();
    repo.commitOn('coupons:maint', 'Add coupons to the cart');
    repo.merge('coupons');
    const s = await snapshot(repo);
    assert.equal(nextBranchFor(s, findTopic(s, 'coupons'), await graduatedFixes(s)), undefined);
    assert.match((await planMergeTopic(s, 'coupons', 'maint')).confirmation.facts, /does not look like a fix/);
  });

  it('switches away from a graduated topic to delete it', async () => {
    const repo = Repo.classic();
    repo.commitOn('done:master', 'Work');
    repo.merge('done');
    const before = repo.on('done').write({ 'notes.txt': 'mine\n' }).state();
    await perform(repo, async (s) => planDeleteGraduated(s, await findGraduates(s)));
    assert.deepEqual(
      [repo.current, repo.git('branch', '--list', 'done'), repo.read('notes.txt')],
      ['master', '', 'mine\n'],
    );
    await undo(repo);
    assert.deepEqual(repo.state(), before);
  });

  it('starts a fix from the oldest branch and a feature from the mainline', async () => {
    const repo = Repo.classic().write({ 'notes.txt': 'mine' });
    const before = repo.state();
    const s = await snapshot(repo);
    assert.deepEqual([suggestedBase(s, 'fix').name, suggestedBase(s, 'feature').name], ['maint', 'master']);
    for (const name of ['-x', 'a b', 'maint/x'])
      await assert.rejects(planStartTopic(s, name, 'maint'), { kind: 'bad-input' });
    await perform(repo, () => planStartTopic(s, 'fix/a', 'maint'));
    assert.deepEqual([repo.current, repo.oid('HEAD'), repo.read('notes.txt')], ['fix/a', repo.oid('maint'), 'mine']);
    await undo(repo);
    assert.deepEqual(repo.state(), before);
  });

  it('moves a topic to an older base, warning that it is merged, through a conflict', async () => {
    const repo = conflicting();
    repo.commitOn('late:master', 'First', app({ 5: 'late' }));
    repo.commitOn('late', 'Second');
    repo.merge('late', 'next');
    const { plan, stop } = await perform(repo, (s) => planMoveTopic(s, 'late', 'maint'));
    assert.match(plan.warnings[0], /merged into next/);
    assert.deepEqual(plan.steps[0].conflicts, ['app.js']);
    assert.equal(stop.reason, 'conflict');
    repo.stage(app({ 5: 'late' }));
    await (await runner(repo)).resume();
    assert.deepEqual([repo.git('log', '--format=%s', 'maint..late'), repo.current], ['Second\nFirst', 'master']);
  });

  it('deletes merged, rebased and squashed topics, and undo restores them after a gc', async () => {
    const repo = Repo.classic();
    for (const name of ['merged', 'rebased', 'squashed', 'open']) repo.commitOn(`${name}:master`, name);
    repo.commitOn('squashed', 'Five', app({ 5: 'five' }));
    repo.merge('merged');
    repo.commit('Moved on', app({ 7: 'seven' }));
    repo.git('cherry-pick', 'rebased');
    repo.git('merge', '--squash', 'squashed');
    repo.commit('Squashed (#1)', {});
    repo.commit('Moved on again', app({ 5: 'FIVE', 7: 'seven' }));
    repo.git('config', 'branch.squashed.description', 'Mine');
    const before = repo.state();
    const graduates = await findGraduates(await snapshot(repo));
    assert.deepEqual(graduates.map(({ topic, how }) => `${topic.name} ${how}`).sort(), [
      'merged merged',
      'rebased rebased',
      'squashed squashed',
    ]);
    await perform(repo, (s) => planDeleteGraduated(s, graduates));
    assert.equal(repo.git('branch', '--format=%(refname:short)'), 'maint\nmaster\nnext\nopen');
    repo.git('reflog', 'expire', '--all', '--expire=now');
    repo.git('gc', '-q', '--prune=now');
    await undo(repo);
    assert.deepEqual(
      [repo.state(), repo.git('config', 'branch.squashed.description'), repo.git('for-each-ref', 'refs/branchwise')],
      [before, 'Mine', ''],
    );
  });
});

describe('Backport', () => {
  it('says for each target whether it is clean, conflicts or is there already', async () => {
    const repo = Repo.classic().branch('0.7', 'maint').branch('0.8', 'maint').branch('0.9', 'maint');
    const fix = repo.commit('Fix', app({ 5: 'fixed' }));
    repo.commitOn('0.7', 'Other', app({ 5: 'other' }));
    repo.commitOn('0.8', `Adapted\n\n(cherry picked from commit ${fix})`, app({ 5: 'adapted' }));
    repo.commitOn('0.9', 'Same patch', app({ 5: 'fixed' }));
    repo.commitOn('0.9', 'Then more', app({ 5: 'more' }));
    const targets = await assessTargets(await snapshot(repo), [fix]);
    assert.deepEqual(
      targets.map((t) => `${t.branch} ${t.state} ${t.suggested}`),
      [
        '0.7 conflicts false',
        '0.8 already there false',
        '0.9 perhaps there false',
        'maint clean true',
        'master already there false',
      ],
    );
  });

  it('picks several commits and a merge in order, with trailers and # lines', async () => {
    const repo = Repo.classic();
    const first = repo.commit('First\n\n#12 is why', app({ 5: 'one' }));
    repo.commitOn('topic:master', 'Second', app({ 5: 'two' }));
    const merge = repo.merge('topic');
    const empty = repo.commit('Empty', {});
    const { plan } = await perform(repo, (s) => planPicks(s, [empty, merge, first], ['maint']));
    assert.deepEqual(
      [repo.show('maint:app.js'), plan.thenMergeUp, plan.steps.length],
      [lines({ 5: 'two' }), 'maint', 3],
    );
    assert.equal(
      repo.git('log', '-1', '--format=%B', 'maint~2'),
      `First\n\n#12 is why\n\n(cherry picked from commit ${first})`,
    );
  });

  it('names a dependency, and keeps # lines through a conflict', async () => {
    const repo = Repo.classic();
    repo.commit('Unrelated', app({ 18: 'far' }));
    repo.commit('Groundwork', app({ 5: 'base', 18: 'far' }));
    const fix = repo.commit('Fix\n\n#12 is why', app({ 5: 'fixed', 18: 'far' }));
    const { plan } = await perform(repo, (s) => planPicks(s, [fix], ['maint']));
    assert.deepEqual(plan.steps[0].needs.earlier, [{ oid: repo.oid(`${fix}^`), subject: 'Groundwork' }]);
    repo.stage(app({ 5: 'fixed' }));
    await (await runner(repo)).resume();
    assert.equal(
      repo.git('log', '-1', '--format=%B', 'maint'),
      `Fix\n\n#12 is why\n\n(cherry picked from commit ${fix})`,
    );
  });
});

describe('Commit on the Older Branch Instead', () => {
  const onMaint =
    (more = {}) =>
    (s) =>
      planCommitOnOlder(s, 'Fix five\n\n#5', { branch: 'maint', ...more });

  it('carries the staged change up and keeps an unstaged edit on the very next line', async () => {
    const repo = Repo.classic()
      .hook('commit-msg', 'echo Checked >> "$1"')
      .stage(app({ 5: 'fixed' }))
      .write(app({ 5: 'fixed', 6: 'mine' }));
    const before = repo.state();
    await perform(repo, onMaint());
    for (const branch of ['maint', 'master', 'next'])
      assert.equal(repo.show(`${branch}:app.js`), lines({ 5: 'fixed' }));
    assert.deepEqual([repo.read('app.js'), repo.git('status', '-s')], [lines({ 5: 'fixed', 6: 'mine' }), ' M app.js']);
    assert.equal(repo.git('log', '-1', '--format=%B', 'maint'), 'Fix five\n\n#5\nChecked');
    await undo(repo);
    assert.deepEqual(repo.state(), before);
  });

  it('takes working changes to a new topic and off the current branch', async () => {
    const repo = Repo.classic().write(app({ 5: 'fixed' }));
    const before = repo.state();
    await perform(repo, onMaint({ topic: 'fix/five', stay: true }));
    assert.deepEqual(
      [repo.show('fix/five:app.js'), repo.oid('fix/five~'), repo.git('status', '-s')],
      [lines({ 5: 'fixed' }), repo.oid('maint'), ''],
    );
    await undo(repo);
    assert.deepEqual(repo.state(), before);
  });

  it('puts everything back when a conflict is aborted', async () => {
    const repo = conflicting()
      .stage(app({ 5: 'fixed' }))
      .write({ 'notes.txt': 'mine' });
    const before = repo.state();
    assert.deepEqual(
      [(await perform(repo, onMaint(), { resolveIn: 'own' })).stop.reason, repo.current],
      ['conflict', 'maint'],
    );
    await assert.rejects((await runner(repo)).skip(), /leave your change on no branch/);
    await (await runner(repo)).abort();
    assert.deepEqual(repo.state(), before);
  });

  it('moves an unpublished commit, and copies a published one', async () => {
    for (const later of [false, true]) {
      const repo = Repo.classic().clone();
      const fix = repo.commit('Fix five', app({ 5: 'fixed' }));
      if (later) repo.commit('Later');
      await perform(repo, (s) => planMoveCommit(s, fix, { branch: 'maint' }));
      assertLacks(repo, 'master', fix);
      assertContains(repo, 'master', 'maint');
      assert.deepEqual(repo.read('app.js'), lines({ 5: 'fixed' }));
      assert.equal(repo.git('status', '-s'), '');
    }
    const origin = Repo.classic();
    const fix = origin.commit('Fix five', app({ 5: 'fixed' }));
    assert.match(
      (await planMoveCommit(await snapshot(origin.clone()), fix, { branch: 'maint' })).warnings[0],
      /published in origin\/master, so it is copied/,
    );
  });

  it('commits and backports in a backport flow', async () => {
    const repo = Repo.classic().stage(app({ 5: 'fixed' }));
    await perform(repo, (s) => planFix(s, { message: 'Fix five', base: 'master' }, ['maint']));
    assert.deepEqual(
      [repo.git('log', '-1', '--format=%B', 'maint'), repo.git('status', '-s')],
      [`Fix five\n\n(cherry picked from commit ${repo.oid('master')})`, ''],
    );
  });
});

describe('operations on the command line', () => {
  it('asks, stops on a conflict with 1, continues and undoes', () => {
    const repo = conflicting();
    const before = repo.state();
    assert.deepEqual(
      [
        cli(repo, ['merge-up', '--dry-run']).code,
        cli(repo, ['merge-up'], { input: 'n\n' }).code,
        cli(repo, ['merge-up']).code,
      ],
      [0, 0, 2],
    );
    assert.deepEqual(repo.state(), before);
    assert.deepEqual(
      [
        cli(repo, ['merge-up'], { input: 'y\n' }).code,
        cli(repo, ['merge-up', '--yes']).code,
        cli(repo, ['continue']).code,
      ],
      [1, 2, 1],
    );
    repo.stage({ 'app.js': 'resolved' });
    assert.deepEqual(
      [cli(repo, ['continue']).code, repo.show('next:app.js'), cli(repo, ['merge-up', '--yes']).code],
      [0, 'resolved', 0],
    );
    assert.equal(cli(repo, ['undo', '--yes']).code, 0);
    assert.deepEqual(repo.state(), before);
  });

  it('takes settings from the environment, as CI systems and `git -c` pass them', () => {
    const repo = Repo.classic();
    repo.commitOn('maint', 'Fix');
    const env = {
      GIT_CONFIG_COUNT: '1',
      GIT_CONFIG_KEY_0: 'credential.helper',
      GIT_CONFIG_VALUE_0: 'store',
      GIT_CONFIG_PARAMETERS: "'user.name'='Robot' 'protocol.file.allow'='always'",
      EDITOR: 'false',
      PAGER: 'less',
      GIT_SSH_COMMAND: 'ssh',
    };
    const { code, err } = cli(repo, ['merge-up', '--yes'], { env });
    assert.deepEqual([code, err, repo.git('log', '-1', '--format=%an')], [0, '', 'Robot']);
  });

  it('does not take its own cherry-pick for a habit of backporting', () => {
    const repo = Repo.init();
    repo.commit('Start');
    repo.branch('1.0').commit('Fix');
    assert.equal(cli(repo, ['pick-down', 'HEAD', '--to', '1.0', '--yes']).code, 0);
    assert.equal(cli(repo, ['merge-up', '--yes']).code, 0);
    assertContains(repo, 'master', '1.0');
  });

  it('gives a conflict its own worktree when there are uncommitted changes', () => {
    const repo = conflicting().write({ 'notes.txt': 'mine' });
    const before = repo.state();
    assert.match(cli(repo, ['pick-down', 'master', '--to', 'maint', '--yes']).out, /in the separate worktree/);
    assert.equal(cli(repo, ['abort']).code, 0);
    assert.deepEqual(repo.state(), before);
  });
});
