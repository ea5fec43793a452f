import assert from 'node:assert/strict';
import { renameSync } from 'node:fs';
import { fetchFirst } from '../../src/operations/fetchFirst';
import { planCommitAndMoveTopic, planCommitOnOlder } from '../../src/operations/fixes/commitOnOlder';
import { planMergeUp } from '../../src/operations/mergeUp/mergeUp';
import { deliveryFor, rememberDelivery, rememberRefusedPush } from '../../src/operations/pullRequests/delivery';
import { planRequestsFromLocal } from '../../src/operations/pullRequests/fromLocal';
import { planTopicRequest } from '../../src/operations/pullRequests/mergeTopic';
import { mergeUpRequests, planMergeUpRequest } from '../../src/operations/pullRequests/mergeUp';
import { planPush } from '../../src/operations/pushes/push';
import { planMoveTopic } from '../../src/operations/topics/moveTopic';
import { unpushedFixes } from '../../src/placement/unpushedFixes';
import { cli, conflicting, open, perform, planFix, planPicks, runner, snapshot, undo, waiting } from '../support/core';
import { branchesOf, forkClone, pushAsColleague, teamClone } from '../support/forks';
import { lines, Repo } from '../support/repo';

const FIX = { 'app.js': lines({ 5: 'fixed' }) };
const TO_MAINT = { branch: 'maint', byRequest: true };
const subjects = (repo, range) => repo.git('log', '--format=%s', range).split('\n');

describe('a fix by pull request', () => {
  it('moves the topic with the staged fix, pushes it to the fork, and can be undone', async () => {
    const project = Repo.classic();
    project.commit('Add a template', { '.github/pull_request_template.md': '- [ ] Tests\n' });
    const { repo, fork } = forkClone(project);
    repo.git('switch', '-qc', 'topic', 'upstream/master');
    repo.commit('Add a test');
    repo.stage(FIX).write({ 'notes.txt': 'unstaged\n' });
    const [before, forkBefore] = [repo.state(), branchesOf(fork)];
    const { plan } = await perform(repo, (s) => planCommitAndMoveTopic(s, 'Fix five\n\nIt was wrong.', TO_MAINT));
    assert.deepEqual(subjects(fork, 'maint..topic'), ['Fix five', 'Add a test']);
    assert.equal(repo.git('status', '-sb'), '## topic...origin/topic\n M notes.txt');
    assert.equal(repo.git('branch', '--format=%(refname:short)'), 'master\ntopic');
    const url = new URL(plan.requests[0].url);
    assert.equal(url.pathname, '/acme/shop/compare/maint...dev:topic');
    assert.equal(url.searchParams.get('body'), 'It was wrong.\n\nIt also has:\n- Add a test\n\n- [ ] Tests');

    assert.equal((await undo(repo)).plan.restoresMessage, 'Fix five\n\nIt was wrong.');
    assert.deepEqual(repo.state(), before);
    assert.equal(branchesOf(fork), forkBefore);
    assert.equal(repo.git('rev-parse', '--abbrev-ref', '@{upstream}'), 'upstream/master');
  });

  it('says that a published topic’s request needs a new base, and does not overwrite newer work', async () => {
    const { repo, fork } = forkClone();
    repo.commitOn('topic:master', 'Fix five', FIX);
    repo.git('push', '-q', 'origin', 'topic');
    const plan = await planMoveTopic(await snapshot(repo), 'topic', 'maint', { byRequest: true });
    assert.match(plan.warnings.join(' '), /needs maint as its new base/);
    const theirs = pushAsColleague(fork, 'topic', 'Add a note', { 'notes.txt': 'reviewed\n' });
    assert.match((await perform(repo, () => plan)).stop.message, /origin\/topic has 1 new commit/);
    assert.equal(fork.oid('topic'), theirs);
    await (await runner(repo)).resume();
    assert.deepEqual(subjects(fork, 'maint..topic'), ['Add a note', 'Fix five']);
  });

  it('stops a moved topic from following its old base', async () => {
    const { repo } = forkClone();
    repo.git('switch', '-qc', 'topic', 'upstream/master');
    await perform(repo.stage(FIX), (s) => planCommitAndMoveTopic(s, 'Fix five', { branch: 'maint' }));
    assert.equal(repo.git('status', '-sb'), '## topic...upstream/maint [ahead 1]');
    const [push] = (await planPush(await snapshot(repo), ['refs/heads/topic'])).steps;
    assert.equal(push.sentence, 'Push topic to origin');
  });

  it('starts from the project’s branch, without what is only committed here, and finds a free name', async () => {
    const { repo, upstream } = teamClone();
    repo.commitOn('maint:origin/maint', 'Private');
    repo.branch('fix');
    const before = repo.oid('maint');
    await perform(repo.stage(FIX), (s) => planCommitOnOlder(s, 'Fix the five', TO_MAINT));
    assert.deepEqual(subjects(upstream, 'maint..fix-five'), ['Fix the five']);
    assert.equal(repo.oid('maint'), before);
    assert.equal(repo.git('status', '-s'), '');
  });

  it('asks for a topic to be merged', async () => {
    const { repo, upstream } = teamClone();
    repo.commitOn('my-topic:master', 'Add colours');
    const { plan } = await perform(repo, (s) => planTopicRequest(s, 'my-topic', 'master'));
    assert.equal(upstream.oid('my-topic'), repo.oid('my-topic'));
    assert.equal(plan.requests[0].title, 'Add colours');
    const again = await perform(repo, (s) => planTopicRequest(s, 'my-topic', 'master'));
    assert.deepEqual(again.plan.steps, []);
  });

  it('pushes to refs/for on Gerrit', async () => {
    const { repo, upstream } = teamClone(Repo.classic(), 'ssh://dev@review.example.com:29418/shop');
    await perform(repo.stage(FIX), (s) => planCommitOnOlder(s, 'Fix five', TO_MAINT));
    assert.deepEqual(subjects(upstream, 'maint..refs/for/maint'), ['Fix five']);
  });
});

describe('backports by pull request', () => {
  const POLICY = { flow: 'backport', branches: ['1.0', '2.0', 'master'].map((name) => ({ name })) };
  function project() {
    const repo = Repo.init();
    repo.commit('Start', { 'app.js': lines() });
    repo.branch('1.0').commit('Add extras');
    repo.branch('2.0').commit('Add more');
    for (const number of [1, 2, 3]) repo.commitOn('1.0', `[1.0] Fix part ${number} (#${number})`);
    return repo;
  }

  it('gives one request for each branch that lacks the change, titled as the project does', async () => {
    const origin = project();
    const fix = origin.commit('Fix five (#12)', FIX);
    const { repo, upstream } = teamClone(origin);
    const make = async (targets) => planPicks(await snapshot(repo, POLICY), [fix], targets, { byRequest: true });
    const { plan } = await perform(repo, () => make(['1.0', '2.0', 'master']));
    assert.deepEqual(
      plan.requests.map(({ head, title }) => `${head}: ${title}`),
      ['backport/1.0/five: [1.0] Fix five', 'backport/2.0/five: [2.0] Fix five'],
    );
    assert.match(plan.requests[0].body, /^Backport of #12/);
    assert.equal(upstream.show('backport/2.0/five:app.js'), FIX['app.js']);
    assert.equal(repo.git('branch', '--format=%(refname:short)'), 'backport/1.0/five\nbackport/2.0/five\nmaster');
  });

  it('sends a staged fix to the mainline and the older branch alike', async () => {
    const { repo, upstream } = teamClone(project());
    const make = async () =>
      planFix(await snapshot(repo, POLICY), { message: 'Fix five', base: 'master' }, ['2.0'], { byRequest: true });
    const { plan } = await perform(repo.stage(FIX), make);
    assert.deepEqual(
      plan.requests.map(({ base }) => base),
      ['master', '2.0'],
    );
    assert.match(upstream.git('log', '-1', '--format=%b', 'backport/2.0/five'), new RegExp(upstream.oid('fix/five')));
    assert.equal(repo.oid('master'), upstream.oid('master'));
  });
});

describe('a merge upwards by pull request', () => {
  it('goes one step, forbids squashing, updates its open request, and then takes the next step', async () => {
    const { repo, upstream } = teamClone(waiting());
    const { plan } = await perform(repo, planMergeUpRequest);
    const [{ head, base, body }] = plan.requests;
    assert.deepEqual([head, base], ['merge-up/maint-into-master', 'master']);
    assert.match(body, /If it is squashed/);
    assert.equal(upstream.git('log', '-1', '--format=%s', head), "Merge branch 'maint'");
    const states = async () =>
      mergeUpRequests(await snapshot(repo), (await runner(repo)).journal.entries()).map(({ isMerged }) =>
        isMerged ? 'merged' : 'open',
      );
    assert.deepEqual(await states(), ['open']);
    assert.equal((await planMergeUpRequest(await snapshot(repo))).requests[0].head, head);

    upstream.git('update-ref', 'refs/heads/master', head);
    repo.git('fetch', '-q');
    assert.deepEqual(await states(), ['merged']);
    assert.equal((await planMergeUpRequest(await snapshot(repo))).requests[0].base, 'next');
  });

  it('pushes nothing until its conflict is resolved, and then prints the address', () => {
    const { repo, upstream } = teamClone(conflicting());
    const before = branchesOf(upstream);
    assert.equal(cli(repo, ['merge-up', '--pull-request', '--yes']).code, 1);
    assert.equal(branchesOf(upstream), before);
    repo.stage({ 'app.js': lines({ 5: 'both' }) });
    assert.match(
      cli(repo, ['continue']).out,
      /https:\/\/github\.com\/acme\/shop\/compare\/master\.\.\.merge-up\/maint-into-master\?/,
    );
    assert.equal(upstream.show('merge-up/maint-into-master:app.js'), lines({ 5: 'both' }));
    assert.equal(repo.current, 'master');
  });
});

describe('a refused push', () => {
  it('becomes one request for the fix, and puts every branch back', async () => {
    const { repo, upstream } = teamClone();
    await perform(repo.stage(FIX), (s) => planCommitOnOlder(s, 'Fix five', { branch: 'maint' }));
    await assert.rejects(
      perform(repo, (s) => planPush(s, ['refs/heads/master'])),
      { kind: 'push-refused' },
    );
    const before = repo.state();
    const { plan } = await perform(repo, (s) => planRequestsFromLocal(s, ['master']));
    assert.deepEqual(
      plan.requests.map(({ head, base }) => `${head} ${base}`),
      ['fix/five maint'],
    );
    for (const name of ['maint', 'master', 'next']) assert.equal(repo.oid(name), upstream.oid(name), name);
    await undo(repo);
    assert.deepEqual(repo.state(), before);
  });

  it('keeps a merge upwards as a request that must not be squashed', async () => {
    const { repo } = teamClone(waiting());
    await perform(repo, planMergeUp);
    const { plan } = await perform(repo, (s) => planRequestsFromLocal(s, ['master', 'next']));
    assert.deepEqual(
      plan.requests.map(({ title }) => title),
      ['Merge maint into master'],
    );
    assert.equal(repo.current, 'merge-up/maint-into-master');
  });
});

describe('the usual way of delivery', () => {
  const way = async (repo, more = {}, policy?) =>
    deliveryFor(await snapshot(repo, policy), { branches: ['master'], ...more })?.way;

  it('is a pull request in a fork, on a protected branch, or by policy, and none without a remote', async () => {
    const { repo } = teamClone();
    assert.equal(await way(Repo.classic()), undefined);
    assert.equal(await way(repo), 'direct');
    assert.equal(await way(repo, { isProtected: () => true }), 'pull-request');
    assert.equal(await way(repo, {}, { delivery: 'pull-request' }), 'pull-request');
    assert.equal(await way(forkClone().repo), 'pull-request');
  });

  it('follows the history, where merges upwards may differ from other changes', async () => {
    const project = Repo.classic();
    for (let number = 1; number < 9; number++) project.commit(`Add part ${number} (#${number})`);
    project.commitOn('maint', 'Fix a part');
    project.merge('maint');
    const { repo } = teamClone(project);
    assert.equal(await way(repo), 'pull-request');
    assert.equal(await way(repo, { isMergeUp: true }), 'direct');
  });

  it('does not take the user’s unpushed commits for the project’s history', async () => {
    const { repo } = teamClone();
    for (let number = 1; number < 9; number++) repo.commit(`Fix part ${number} (#${number})`);
    assert.equal(await way(repo), 'direct');
  });

  it('follows the user’s choice, until a push is refused', async () => {
    const { repo } = forkClone();
    const { git } = await open(repo);
    await rememberDelivery(git, 'direct');
    assert.equal(await way(repo), 'direct');
    await rememberRefusedPush(git, 'master');
    assert.equal(await way(repo), 'pull-request');
  });
});

describe('fetching first', () => {
  it('brings the new commits, or else says how old the last fetch is', async () => {
    const { repo, upstream } = teamClone(waiting());
    const before = await snapshot(repo);
    upstream.git('update-ref', 'refs/heads/next', 'maint');
    upstream.git('update-ref', 'refs/heads/master', 'maint');
    assert.equal(await fetchFirst(before, 'origin', before.repository.git), undefined);
    assert.equal(repo.oid('origin/master'), upstream.oid('maint'));
    renameSync(upstream.path, `${upstream.path}-gone`);
    assert.match(
      await fetchFirst(before, 'origin', before.repository.git),
      /could not be fetched.*last fetch, (just now|1 minute ago)/,
    );
  });
});

describe('an unpushed fix on too new a branch', () => {
  const found = async (repo) => (await unpushedFixes(await snapshot(repo))).map(({ commit }) => commit.subject);

  it('is listed, also from another branch, until it is pushed, copied or dismissed', async () => {
    for (const settle of [
      (repo) => repo.git('push', '-q', 'origin', 'master:my-fix'),
      (repo) => repo.on('maint').git('cherry-pick', 'master'),
      (repo) => repo.git('config', 'branchwise.dismissed', `fix-on-newer-branch:${repo.oid('master')}`),
    ]) {
      const { repo } = teamClone();
      repo.commit('Fix the crash', FIX);
      repo.git('switch', '-qc', 'other', 'origin/next');
      assert.deepEqual(await found(repo), ['Fix the crash']);
      settle(repo);
      assert.deepEqual(await found(repo), [], String(settle));
    }
  });
});
