// Pushing integration branches and releases, and catching up after somebody else has pushed first.
import assert from 'node:assert/strict';
import { fetchFork, planSyncFork } from '../../src/operations/fork/sync';
import { planMergeUp } from '../../src/operations/mergeUp/mergeUp';
import { planCatchUp } from '../../src/operations/pushes/catchUp';
import { planPush, refsToPush } from '../../src/operations/pushes/push';
import { planFeatureRelease } from '../../src/operations/releases/featureRelease';
import { planMaintenanceRelease } from '../../src/operations/releases/patchRelease';
import { cli, conflicting, perform, runner, snapshot, undo, waiting } from '../support/core';
import { addRemote, asColleague, branchesOf, forkClone, maintainerClone, pushAsColleague } from '../support/forks';
import { lines, Repo } from '../support/repo';

const ALL = ['maint', 'master', 'next'].map((name) => `refs/heads/${name}`);
const firstParents = (repo, range) => repo.git('log', '--first-parent', '--format=%s', range).split('\n');
const catchUp = (repo, refs = ALL) => perform(repo, (s) => planCatchUp(s, refs));
const push = (repo, refs = ALL) => perform(repo, (s) => planPush(s, refs));
const isBehind = (error) => error.nextSteps[0].action === 'catchUp';

/** The user has merged upwards through a conflict, and has fixed another file in the merge. */
async function mergedByHand(project = conflicting()) {
  const clones = maintainerClone(project);
  await perform(clones.repo, planMergeUp);
  clones.repo.stage({ 'app.js': lines({ 5: 'both' }), 'extras.js': null });
  await (await runner(clones.repo)).resume();
  return clones;
}

describe('after a colleague has pushed first', () => {
  for (const hasHook of [false, true])
    it(`the merges are redone on top with their resolutions${hasHook ? ', through a hook' : ''}`, async () => {
      const { repo, origin } = await mergedByHand();
      if (hasHook) repo.hook('commit-msg', 'echo "Checked: yes" >>"$1"');
      const theirs = pushAsColleague(origin, 'master', 'Change fifteen', {
        'app.js': lines({ 5: 'master', 15: 'theirs' }),
      });
      await assert.rejects(push(repo), isBehind);
      const before = repo.write({ 'notes.txt': 'mine\n' }).state();
      const entry = await catchUp(repo);
      assert.equal(entry.stop, undefined);
      assert.deepEqual([repo.oid('master^1'), repo.oid('master^2')], [theirs, repo.oid('maint')]);
      assert.equal(repo.read('app.js'), lines({ 5: 'both', 15: 'theirs' }));
      assert.deepEqual([repo.has('extras.js'), repo.git('status', '-s')], [false, ' M notes.txt']);
      assert.equal(repo.oid('next'), repo.oid('master'));
      await undo(repo);
      assert.deepEqual(repo.state(), before);
      await push(repo, refsToPush(await catchUp(repo)));
      assert.equal(branchesOf(origin), branchesOf(repo));
    });

  it('only a file that conflicts anew is left to resolve', async () => {
    const project = conflicting();
    project.commitOn('maint', 'Maint’s notes', { 'notes.txt': 'maint\n' });
    const { repo, origin } = await mergedByHand(project);
    pushAsColleague(origin, 'master', 'Their notes', { 'notes.txt': 'theirs\n' });
    assert.match((await catchUp(repo)).stop.message, /conflicts in notes\.txt\.$/);
    await (await runner(repo.stage({ 'notes.txt': 'both\n' }))).resume();
    assert.deepEqual([repo.show('next:app.js'), repo.has('extras.js')], [lines({ 5: 'both' }), false]);
  });

  it('the user’s own commits go on top of theirs, and each merge takes what it took before', async () => {
    const { repo, origin } = maintainerClone();
    const bump = repo.commitOn('maint', 'Bump the version', { 'notes.txt': '1.0.1\n' });
    await perform(repo, (s) => planMergeUp(s, { ours: [bump] }));
    repo.commitOn('maint', 'Fix five', { 'app.js': lines({ 5: 'fixed' }) });
    await perform(repo, planMergeUp);
    pushAsColleague(origin, 'maint', 'Fix fifteen', { 'app.js': lines({ 15: 'theirs' }) });
    await catchUp(repo, ['refs/heads/maint']);
    assert.deepEqual(firstParents(repo, 'v1.0..maint'), ['Fix five', 'Bump the version', 'Fix fifteen']);
    assert.equal(repo.git('log', '--format=%s', '--no-merges', 'maint..next'), 'Add extras');
    assert.deepEqual(
      [repo.show('next:notes.txt'), repo.show('next:app.js')],
      ['notes\n', lines({ 5: 'fixed', 15: 'theirs' })],
    );
  });

  it('a testing branch’s commit is not copied into the branch that it is merged into', async () => {
    const { repo, origin } = maintainerClone(Repo.classic().branch('trial'));
    const branches = [
      'maint',
      'master',
      { name: 'next', role: 'testing', mergesInto: ['trial'] },
      { name: 'trial', role: 'testing' },
    ];
    repo.write({ '.branchwise.json': JSON.stringify({ version: 1, flow: 'merge-up', branches }) });
    repo.git('branch', '-f', 'trial', repo.commitOn('next', 'Cook'));
    pushAsColleague(origin, 'trial', 'Theirs');
    await catchUp(repo, ['refs/heads/trial']);
    assert.ok(repo.contains('trial', 'next') && repo.contains('trial', origin.oid('trial')));
  });

  it('a fast-forward becomes a merge, and not a copy', async () => {
    const { repo, origin } = await mergedByHand();
    const theirs = pushAsColleague(origin, 'next', 'Theirs');
    const master = repo.oid('master');
    await catchUp(repo);
    assert.deepEqual([repo.oid('master'), repo.oid('next^1'), repo.oid('next^2')], [master, theirs, master]);
  });

  it('the user’s merge is dropped where they made the same one', async () => {
    const { repo, origin } = maintainerClone(waiting());
    await perform(repo, (s) => planMergeUp(s, { to: 'master' }));
    const theirs = asColleague(origin, 'master', (other) => other.merge('origin/maint'));
    assert.match((await catchUp(repo)).plan.warnings.join(' '), /has maint merged already/);
    assert.equal(repo.oid('master'), theirs);
  });

  it('what they have dropped by rewinding a branch does not come back', async () => {
    const project = Repo.classic();
    project.commitOn('next', 'An experiment');
    const { repo, origin } = maintainerClone(project);
    origin.git('update-ref', 'refs/heads/next', 'master');
    pushAsColleague(origin, 'next', 'Rebuilt');
    repo.git('fetch', '-q');
    await assert.rejects(perform(repo, planMergeUp), { kind: 'nothing-to-do' });
    repo.commitOn('next', 'Mine');
    await catchUp(repo);
    assert.deepEqual(firstParents(repo, 'master..next'), ['Mine', 'Rebuilt']);
  });

  it('a tagged commit is not rewritten', async () => {
    const { repo, origin } = maintainerClone();
    repo.commitOn('maint', 'Fix five', { 'app.js': lines({ 5: 'fixed' }) });
    const refs = refsToPush(await perform(repo, (s) => planMaintenanceRelease(s, { branch: 'maint', tag: 'v1.0.1' })));
    const theirs = pushAsColleague(origin, 'maint', 'Theirs');
    await push(repo, refsToPush(await catchUp(repo, refs)));
    assert.ok(
      origin.contains('maint', 'v1.0.1') && origin.contains('maint', theirs) && origin.contains('next', 'v1.0.1'),
    );
  });

  it('merge-up does that, and does not call the work done', async () => {
    const { repo, origin } = await mergedByHand();
    const theirs = pushAsColleague(origin, 'master', 'Theirs');
    repo.git('fetch', '-q');
    assert.match(cli(repo, ['merge-up', '--yes']).out, /origin\/master has 1 new commit by Colleague/);
    assert.equal(repo.oid('master^'), theirs);
    assert.match(cli(repo, ['merge-up', '--yes']).out, /Everything has been merged upwards/);
  });

  it('a rewritten topic is not forced over their commit, even once that is fetched', async () => {
    const { repo, origin } = maintainerClone();
    const topic = ['refs/heads/topic'];
    repo.commitOn('topic:master', 'Work');
    await push(repo, topic);
    repo.on('topic').git('commit', '-q', '--amend', '-m', 'Better work');
    pushAsColleague(origin, 'topic', 'Theirs');
    repo.git('fetch', '-q');
    await assert.rejects(push(repo, topic), isBehind);
    await catchUp(repo, topic);
    await push(repo, topic);
    assert.deepEqual(firstParents(origin, 'master..topic'), ['Theirs', 'Better work']);
  });
});

describe('a push', () => {
  it('goes by what the server has, and not by the last fetch', async () => {
    const { repo, origin } = maintainerClone();
    origin.git('branch', '-D', 'next');
    assert.equal((await push(repo)).plan.title, 'Push next');
    await assert.rejects(push(repo), /already has everything/);
  });

  it('takes a release’s tag with the branch that it is on and those that it moved, all to the project', async () => {
    const { repo, origin } = maintainerClone();
    const fork = origin.clone('--bare');
    addRemote(repo, 'fork', 'git@github.com:dev/shop.git', fork);
    repo.commit('Last touch');
    const entry = await perform(repo, (s) =>
      planFeatureRelease(s, { branch: 'master', tag: 'v1.1', rebuildTesting: true }),
    );
    const { plan } = await push(repo, refsToPush(entry));
    assert.equal(plan.steps[0].sentence, 'Push master, v1.1, maint-1.0, maint and next to origin');
    assert.deepEqual([branchesOf(origin), origin.oid('v1.1')], [branchesOf(repo), repo.oid('v1.1')]);
  });
});

describe('a fork with stale local branches', () => {
  it('has waiting only what the project has not merged', async () => {
    const { repo, upstream } = forkClone(waiting());
    repo.commit('Mine, on master');
    asColleague(upstream, 'master', (other) => other.merge('origin/maint'));
    repo.git('fetch', '-q', 'upstream');
    const [maint, master] = (await snapshot(repo)).integration;
    assert.deepEqual([maint.waiting[0].commits.length, master.waiting[0].commits.length], [0, 2]);
  });

  it('is not taken for the project because the mainline follows it', async () => {
    const { repo } = forkClone();
    repo.git('remote', 'rename', 'origin', 'fork');
    repo.git('remote', 'rename', 'upstream', 'origin');
    repo.git('branch', '-q', '-u', 'fork/master');
    assert.equal((await snapshot(repo)).remotes[0], 'origin');
  });

  it('synchronises the chosen branches, and the local ones on request', async () => {
    const { repo, upstream, fork } = forkClone();
    const [before, maint] = [repo.oid('master'), fork.oid('maint')];
    for (const name of ['master', 'maint']) pushAsColleague(upstream, name, 'News');
    upstream.git('tag', 'v1.0.1', 'maint');
    const fetched = await fetchFork(await snapshot(repo));
    await perform(repo, (s) => planSyncFork(s, fetched, { branches: ['master'], withoutTags: true }));
    assert.deepEqual(
      [fork.oid('master'), fork.oid('maint'), fork.git('tag'), repo.oid('master')],
      [upstream.oid('master'), maint, 'v1.0', before],
    );
    assert.match(cli(repo, ['sync-fork', 'master', '--dry-run']).out, /Add --local/);
    assert.equal(cli(repo, ['sync-fork', 'master', '--local', '--yes']).code, 0);
    assert.deepEqual([repo.oid('master'), repo.git('status', '-s')], [upstream.oid('master'), '']);
    assert.match(cli(repo, ['sync-fork', 'mastr', '--yes']).err, /has a branch "mastr"/);
  });
});
