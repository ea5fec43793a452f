// What follows a first pull request: asking again, a review, a squash, and a server that is not as it was last seen.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeEnd } from '../../src/operations/engine/summary';
import { planCommitOnOlder } from '../../src/operations/fixes/commitOnOlder';
import { forkBranches } from '../../src/operations/fork/branches';
import { planMergeUp } from '../../src/operations/mergeUp/mergeUp';
import { freeName, slugOf } from '../../src/operations/pullRequests/branchNames';
import { planRequestsFromLocal } from '../../src/operations/pullRequests/fromLocal';
import { topicInReview } from '../../src/operations/pullRequests/inReview';
import { planTopicRequest } from '../../src/operations/pullRequests/mergeTopic';
import { planMergeUpRequest } from '../../src/operations/pullRequests/mergeUp';
import { judgePending } from '../../src/placement/check';
import { cli, perform, planFix, planPicks, runner, snapshot, undo, waiting } from '../support/core';
import {
  addRemote,
  branchesOf,
  branchNames,
  forkClone,
  pushAsColleague,
  squashOnServer,
  teamClone,
} from '../support/forks';
import { lines, Repo } from '../support/repo';

const FIX = { 'app.js': lines({ 5: 'fixed' }) };
const TO_MAINT = { branch: 'maint', byRequest: true };
const [BACKPORT, MERGE_UP] = ['backport/maint/five', 'merge-up/maint-into-master'];
const subjects = (repo, range) => repo.git('log', '--format=%s', range).split('\n');
const requestBranches = (bare) => branchNames(bare).filter((name) => !['maint', 'master', 'next'].includes(name));
const backport =
  (...oids) =>
  (s) =>
    planPicks(s, oids, ['maint'], { byRequest: true });

function withFix() {
  const project = Repo.classic();
  const fix = project.commit('Fix five', FIX);
  return { ...teamClone(project), fix };
}

function addFork(repo, upstream, name) {
  const fork = upstream.clone('--bare');
  addRemote(repo, name, 'git@github.com:dev/shop.git', fork);
  return fork;
}

describe('where a request’s branch goes', () => {
  for (const key of ['remote.pushDefault', `branch.${BACKPORT}.pushRemote`, 'branch.maint.pushRemote'])
    it(`follows ${key}`, async () => {
      const { repo, upstream, fix } = withFix();
      const fork = addFork(repo, upstream, 'mine');
      repo.git('config', key, 'mine');
      const { plan } = await perform(repo, backport(fix));
      assert.deepEqual([requestBranches(upstream), requestBranches(fork)], [[], [BACKPORT]]);
      assert.equal(new URL(plan.requests[0].url).pathname, `/acme/shop/compare/maint...dev:${BACKPORT}`);
    });

  it('is the project, in a fork whose user pushes there by default', async () => {
    const { repo } = forkClone(waiting());
    repo.git('config', 'remote.pushDefault', 'upstream');
    const { steps, requests } = await planMergeUpRequest(await snapshot(repo));
    assert.equal(steps.find(({ kind }) => kind === 'push').remote, 'upstream');
    assert.equal(requests[0].forge.fork, undefined);
  });

  it('is asked about at the push address, where that differs', async () => {
    const { repo, upstream, fix } = withFix();
    const fork = upstream.clone('--bare');
    fork.git('branch', BACKPORT, 'master');
    repo.git('config', 'remote.origin.pushurl', fork.path);
    await perform(repo, backport(fix));
    assert.deepEqual(requestBranches(fork), [BACKPORT, `${BACKPORT}-2`]);
  });

  it('is a fork that was added after the project refused the push', async () => {
    const { repo, upstream, fix } = withFix();
    upstream.write({ 'hooks/update': '#!/bin/sh\nexit 1\n' });
    assert.ok((await perform(repo, backport(fix))).stop.isPushRefused);
    const fork = addFork(repo, upstream, 'fork');
    const { plan } = await (await runner(repo)).resume();
    assert.deepEqual(requestBranches(fork), [BACKPORT]);
    assert.match(plan.requests[0].url, /\.\.\.dev:backport/);
    assert.equal(repo.git('config', `branch.${BACKPORT}.remote`), 'fork');
  });

  for (const setting of [
    ['push.recurseSubmodules', 'only'],
    ['remote.origin.mirror', 'true'],
  ])
    it(`arrives, and alone, with ${setting.join('=')}`, async () => {
      const { repo, upstream, fix } = withFix();
      repo.branch('my-secret').git('config', ...setting);
      await perform(repo, backport(fix));
      assert.deepEqual(requestBranches(upstream), [BACKPORT]);
    });
});

describe('a server that takes a push and drops it', () => {
  it('does not get the request called done', async () => {
    const { repo, upstream, fix } = withFix();
    writeFileSync(join(upstream.path, 'hooks/post-receive'), `#!/bin/sh\ngit branch -D ${BACKPORT}\n`, { mode: 0o755 });
    assert.match((await perform(repo, backport(fix))).stop.message, /took the push, but does not have/);
  });
});

describe('the name of a request’s branch', () => {
  it('fits a file system in any script, and clashes with no other', () => {
    assert.equal(slugOf('修复'.repeat(100)), '修复'.repeat(10));
    assert.equal(slugOf('Fix: कुल राशि'), 'कुल-राशि');
    assert.equal(freeName(`merge/${'x'.repeat(300)}`, []), `merge/${'x'.repeat(200)}`);
    assert.equal(freeName('fix/crash', ['Fix/Crash', 'fix/crash-2/old']), 'fix/crash-3');
    assert.equal(freeName('fix/crash', ['fix']), 'fix-crash');
  });

  for (const [taken, instead] of [
    [BACKPORT, `${BACKPORT}-2`],
    ['backport', 'backport-maint-five'],
  ])
    it(`gives way to ${taken} on the server, also if that appears after the preview`, async () => {
      const { repo, upstream, fix } = withFix();
      const plan = await backport(fix)(await snapshot(repo));
      upstream.git('branch', taken, 'master');
      const before = branchesOf(upstream);
      assert.equal((await backport(fix)(await snapshot(repo))).requests[0].head, instead);
      const done = await perform(repo, () => plan);
      assert.ok(done.plan.requests[0].url.includes(`...${instead}?`));
      assert.deepEqual([upstream.oid(taken), upstream.oid(instead)], [fix, repo.oid(BACKPORT)]);
      assert.equal((await backport(fix)(await snapshot(repo))).requests[0].head, instead);
      await undo(repo);
      assert.equal(branchesOf(upstream), before);
    });

  it('leaves a stranger’s branch with the topic’s name alone', async () => {
    const { repo, upstream } = teamClone();
    repo.commitOn('my-topic:master', 'Add colours');
    upstream.git('branch', 'my-topic', 'master');
    const theirs = pushAsColleague(upstream, 'my-topic', 'Something else');
    repo.git('fetch', '-q');
    await perform(repo, (s) => planTopicRequest(s, 'my-topic', 'master'));
    assert.deepEqual([upstream.oid('my-topic'), upstream.oid('my-topic-2')], [theirs, repo.oid('my-topic')]);
  });
});

describe('a request after a skip', () => {
  function withConflict() {
    const project = Repo.classic();
    project.commitOn('maint', 'Maint’s way', { 'app.js': lines({ 5: 'maint' }) });
    const fixes = [project.commit('Fix five', FIX), project.commit('Fix the notes', { 'notes.txt': 'fixed\n' })];
    return { ...teamClone(project), fixes };
  }

  it('is not made, and leaves no branch, when nothing else is in it', async () => {
    const { repo, upstream, fixes } = withConflict();
    const before = repo.state();
    await perform(repo, backport(fixes[0]));
    const entry = await (await runner(repo)).skip();
    assert.deepEqual([entry.plan.requests, requestBranches(upstream)], [[], []]);
    assert.match(describeEnd(entry), /^Done in part: .* Skipped: “Cherry-pick .*“Push backport/);
    assert.deepEqual(repo.state(), before);
  });

  it('names only the changes that are in it', async () => {
    const { repo, fixes } = withConflict();
    await perform(repo, backport(...fixes));
    const [{ title, body, url }] = (await (await runner(repo)).skip()).plan.requests;
    assert.equal(title, 'Fix the notes (backport to maint)');
    assert.doesNotMatch(body + new URL(url).search, /five/);
  });

  it('is not offered when its push was skipped', async () => {
    const { repo, fix } = withFix();
    repo.hook('pre-push', 'exit 1');
    await perform(repo, backport(fix));
    assert.doesNotMatch(cli(repo, ['skip']).out, /Open a pull request|Done:/);
  });
});

describe('asking for a backport again', () => {
  it('adds to the open request, and pushes it anew where the server has lost it', async () => {
    const { repo, upstream, fix } = withFix();
    await perform(repo, backport(fix));
    assert.deepEqual((await backport(fix)(await snapshot(repo))).steps, []);
    const more = repo.commit('Fix the notes', { 'notes.txt': 'fixed\n' });
    pushAsColleague(upstream, BACKPORT, 'Add a test');
    assert.ok((await perform(repo, backport(fix, more))).plan.requests[0].isUpdate);
    assert.deepEqual(subjects(upstream, `maint..${BACKPORT}`), ['Fix the notes', 'Add a test', 'Fix five']);
    upstream.git('branch', '-D', BACKPORT);
    assert.ok(!(await perform(repo, backport(fix))).plan.requests[0].isUpdate);
    assert.deepEqual(requestBranches(upstream), [BACKPORT]);
  });

  it('finds the request that another clone made', async () => {
    const { repo, upstream, fix } = withFix();
    const other = upstream.clone();
    await perform(other, backport(fix));
    await perform(repo, backport(fix));
    assert.deepEqual([requestBranches(upstream), repo.oid(BACKPORT)], [[BACKPORT], other.oid(BACKPORT)]);
  });

  it('replaces the copy of a commit that was amended, but not that of a namesake', async () => {
    const { repo, upstream } = teamClone();
    await perform(repo, backport(repo.commit('Fix five', FIX)));
    repo.stage({ 'app.js': lines({ 5: 'better' }) }).git('commit', '-q', '--amend', '--no-edit');
    await perform(repo, backport(repo.oid('HEAD')));
    assert.deepEqual(
      [subjects(upstream, `maint..${BACKPORT}`), upstream.show(`${BACKPORT}:app.js`)],
      [['Fix five'], lines({ 5: 'better' })],
    );
    await perform(repo, backport(repo.commit('Fix five', { 'notes.txt': 'five\n' })));
    assert.deepEqual(requestBranches(upstream), [BACKPORT, `${BACKPORT}-2`]);
  });

  it('has nothing to do once the request was squashed', async () => {
    const { repo, upstream, fix } = withFix();
    await perform(repo, backport(fix));
    squashOnServer(upstream, BACKPORT, 'maint');
    repo.git('fetch', '-q');
    await assert.rejects(perform(repo, backport(fix)), { kind: 'nothing-to-do' });
  });
});

describe('asking for a merge upwards again', () => {
  const fixAgain = (repo, upstream, changes) => {
    // A fix that seemed to have waited for years would show that maint is no longer merged.
    upstream.clock = Math.floor(Date.now() / 1000);
    pushAsColleague(upstream, 'maint', 'Fix more', { 'app.js': lines(changes) });
    repo.git('fetch', '-q');
  };
  const mergesCleanly = (upstream) => upstream.attempt('merge-tree', '--write-tree', 'master', MERGE_UP);

  it('keeps to one branch, request after request, in a clone that fetches only some', async () => {
    const { repo, upstream } = teamClone(waiting());
    repo.git('remote', 'set-branches', 'origin', 'maint', 'master', 'next');
    assert.match((await perform(repo, planMergeUpRequest)).plan.title, /step 1 of 2$/);
    upstream.git('update-ref', 'refs/heads/master', MERGE_UP);
    upstream.git('branch', '-D', MERGE_UP);
    for (const [changes, isUpdate] of [
      [{ 5: 'fixed', 10: 'ten' }, false],
      [{ 5: 'fixed', 10: 'ten', 15: 'fifteen' }, true],
    ]) {
      fixAgain(repo, upstream, changes);
      assert.equal((await perform(repo, planMergeUpRequest)).plan.requests[0].isUpdate, isUpdate);
      assert.deepEqual(requestBranches(upstream), [MERGE_UP]);
      assert.ok(upstream.contains(MERGE_UP, 'maint'));
    }
  });

  for (const isDeleted of [true, false])
    it(`records a squashed request as merged, with its branch ${isDeleted ? 'deleted' : 'kept'}`, async () => {
      const { repo, upstream } = teamClone(waiting());
      await perform(repo, planMergeUpRequest);
      squashOnServer(upstream, MERGE_UP, 'master');
      if (isDeleted) upstream.git('branch', '-D', MERGE_UP);
      fixAgain(repo, upstream, { 5: 'fixed again' });
      const { plan, stop } = await perform(repo, planMergeUpRequest);
      assert.equal(stop, undefined);
      assert.match(plan.warnings.join(' '), /was squashed/);
      assert.doesNotMatch(plan.requests[0].body, /Fix five/);
      assert.equal(upstream.show(`${MERGE_UP}:app.js`), lines({ 5: 'fixed again' }));
      assert.ok(upstream.contains(MERGE_UP, 'master') && upstream.contains(MERGE_UP, 'maint'));
    });

  it('brings the base in only when the open request has come to conflict with it', async () => {
    const { repo, upstream } = teamClone(waiting());
    await perform(repo, planMergeUpRequest);
    pushAsColleague(upstream, 'master', 'Unrelated');
    repo.git('fetch', '-q');
    assert.deepEqual((await planMergeUpRequest(await snapshot(repo))).steps, []);
    pushAsColleague(upstream, 'master', 'Master’s way', { 'app.js': lines({ 5: 'master' }) });
    repo.git('fetch', '-q');
    assert.equal((await perform(repo, planMergeUpRequest)).stop.reason, 'conflict');
    await (await runner(repo.stage({ 'app.js': lines({ 5: 'both' }) }))).resume();
    assert.ok(mergesCleanly(upstream));
  });

  it('finds out on the command line that the request was merged since the last fetch', async () => {
    const { repo, upstream } = teamClone(waiting());
    await perform(repo, planMergeUpRequest);
    upstream.git('update-ref', 'refs/heads/master', MERGE_UP);
    upstream.git('branch', '-D', MERGE_UP);
    cli(repo, ['merge-up', '--pull-request', '--yes']);
    assert.deepEqual(requestBranches(upstream), ['merge-up/master-into-next']);
  });

  it('takes in what a reviewer pushes between the preview and the push', async () => {
    const { repo, upstream } = teamClone(waiting());
    await perform(repo, planMergeUpRequest);
    fixAgain(repo, upstream, { 5: 'fixed', 15: 'fifteen' });
    const plan = await planMergeUpRequest(await snapshot(repo));
    const theirs = pushAsColleague(upstream, MERGE_UP, 'Add a test');
    assert.ok((await perform(repo, () => plan)).stop.isBehind);
    assert.equal(cli(repo, ['continue']).code, 0);
    assert.ok(upstream.contains(MERGE_UP, theirs) && upstream.contains(MERGE_UP, 'maint'));
  });

  it('uses the open request for a merge whose direct push was refused', async () => {
    const { repo, upstream } = teamClone(waiting());
    await perform(repo, planMergeUpRequest);
    fixAgain(repo, upstream, { 5: 'fixed', 15: 'fifteen' });
    await perform(repo, planMergeUp);
    await perform(repo, (s) => planRequestsFromLocal(s, ['master']));
    assert.deepEqual(requestBranches(upstream), [MERGE_UP]);
    assert.ok(upstream.contains(MERGE_UP, 'maint'));
  });

  it('leaves a stranger’s branch of that name alone after a refused push', async () => {
    const { repo, upstream } = teamClone(waiting());
    upstream.git('branch', MERGE_UP, 'master');
    const theirs = pushAsColleague(upstream, MERGE_UP, 'Something else');
    repo.git('fetch', '-q');
    await perform(repo, planMergeUp);
    await perform(repo, (s) => planRequestsFromLocal(s, ['master']));
    assert.equal(upstream.oid(MERGE_UP), theirs);
    assert.ok(upstream.contains(`${MERGE_UP}-2`, 'maint'));
  });
});

describe('asking for a topic again', () => {
  it('knows that its request was squashed, and sends only what came after', async () => {
    const { repo, upstream } = teamClone();
    repo.commitOn('my-topic:master', 'Fix five', FIX);
    repo.commitOn('my-topic', 'Add a test');
    const ask = (s) => planTopicRequest(s, 'my-topic', 'master');
    await perform(repo, ask);
    squashOnServer(upstream, 'my-topic', 'master');
    repo.git('fetch', '-q');
    await assert.rejects(perform(repo, ask), /squashed/);
    repo.commitOn('my-topic', 'Fix it better', { 'app.js': lines({ 5: 'better' }) });
    assert.equal((await perform(repo, ask)).plan.requests[0].title, 'Fix it better');
    assert.deepEqual(subjects(upstream, 'master..my-topic'), ['Fix it better']);
  });
});

describe('an edit after a review', () => {
  const offered = async (repo) => {
    const read = await snapshot(repo);
    return (await topicInReview(read, (await judgePending(read, '')).examined))?.name;
  };
  async function reviewed() {
    const clones = forkClone();
    await perform(clones.repo.stage(FIX), (s) => planCommitOnOlder(s, 'Fix five', TO_MAINT));
    return clones;
  }

  it('goes to the open request from another branch, and can be undone', async () => {
    const { repo, fork } = await reviewed();
    assert.equal(await offered(repo.write({ 'notes.txt': 'other\n' })), undefined);
    assert.equal(await offered(repo.stage({ 'app.js': lines({ 15: 'too' }) })), 'fix/five');
    const [before, published] = [repo.state(), branchesOf(fork)];
    const { plan } = await perform(repo, (s) => planFix(s, { topic: 'fix/five', message: 'Fix fifteen too' }));
    assert.deepEqual([plan.requests[0].base, plan.requests[0].isUpdate], ['maint', true]);
    assert.equal(fork.show('fix/five:app.js'), lines({ 5: 'fixed', 15: 'too' }));
    assert.equal(repo.git('status', '-s'), ' M notes.txt');
    await undo(repo);
    assert.deepEqual([repo.state(), branchesOf(fork)], [before, published]);
  });

  it('goes on top of a reviewer’s commit, on the topic itself', async () => {
    const { repo, fork } = await reviewed();
    pushAsColleague(fork, 'fix/five', 'Apply a suggestion');
    repo.on('fix/five').write({ 'app.js': lines({ 5: 'better' }) });
    assert.equal(await offered(repo), 'fix/five');
    await perform(repo, (s) => planFix(s, { topic: 'fix/five', message: 'Say it better' }));
    assert.deepEqual(subjects(fork, 'maint..fix/five'), ['Say it better', 'Apply a suggestion', 'Fix five']);
    assert.equal(repo.git('status', '-sb'), '## fix/five...origin/fix/five');
  });

  it('is moved there after a hasty commit', async () => {
    const { repo, fork } = await reviewed();
    const oid = repo.commit('Fix fifteen too', { 'app.js': lines({ 15: 'too' }) });
    await perform(repo, (s) => planFix(s, { topic: 'fix/five', commit: oid }));
    assert.deepEqual(subjects(fork, 'maint..fix/five'), ['Fix fifteen too', 'Fix five']);
    assert.equal(repo.oid('master'), fork.oid('master'));
  });

  it('reaches the fix’s open backports too', async () => {
    const { repo, fork } = forkClone();
    await perform(repo.stage(FIX), (s) =>
      planFix(s, { message: 'Fix five', base: 'master' }, ['maint'], { byRequest: true }),
    );
    assert.equal(await offered(repo.stage({ 'app.js': lines({ 15: 'too' }) })), 'fix/five');
    const { plan } = await perform(repo, (s) => planFix(s, { topic: 'fix/five', message: 'Fix fifteen too' }));
    assert.deepEqual(
      plan.requests.map(({ base }) => base),
      ['master', 'maint'],
    );
    assert.deepEqual(requestBranches(fork), [BACKPORT, 'fix/five']);
    assert.equal(fork.show(`${BACKPORT}:app.js`), lines({ 5: 'fixed', 15: 'too' }));
  });

  it('is a new change once the request was squashed, whose branch was never orphaned', async () => {
    const { repo, upstream, fork } = await reviewed();
    assert.equal((await forkBranches(await snapshot(repo))).find(({ name }) => name === 'fix/five').state, 'topic');
    squashOnServer(upstream, 'fix/five', 'maint', fork);
    repo.git('fetch', '-q', 'upstream');
    assert.equal(await offered(repo.stage({ 'app.js': lines({ 15: 'too' }) })), undefined);
  });
});
