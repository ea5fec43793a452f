import assert from 'node:assert/strict';
import { forkBranches } from '../../src/operations/fork/branches';
import { planResolveDiverged } from '../../src/operations/fork/diverged';
import { fetchFork, planSyncFork } from '../../src/operations/fork/sync';
import { planMergeFromUrl } from '../../src/operations/mergeFromUrl';
import { planPush } from '../../src/operations/pushes/push';
import { pullRequestText } from '../../src/operations/requestPull';
import { SnapshotReader } from '../../src/workflow/snapshotReader';
import { assertContains } from '../support/assertions';
import { cli, open, perform, runner, snapshot, undo } from '../support/core';
import { Repo } from '../support/repo';

function forked(prepare?) {
  const upstream = Repo.classic();
  prepare?.(upstream);
  const fork = upstream.clone('--bare');
  const repo = fork.clone();
  repo.git('remote', 'add', 'upstream', upstream.path);
  repo.git('fetch', '-q', 'upstream');
  return { upstream, fork, repo };
}

const sync = (repo) => {
  const { code, err, out } = cli(repo, ['sync-fork', '--yes']);
  assert.equal(code, 0, err);
  return out;
};

describe('fork synchronisation', () => {
  it('fast-forwards and adds, leaves the fork’s own work alone, and can be undone', async () => {
    const { upstream, fork, repo } = forked();
    upstream.commit('Ahead');
    upstream.commitOn('next', 'Theirs');
    upstream.branch('fresh').git('tag', '-a', '-m', 'v1.1', 'v1.1');
    for (const name of ['maint:origin/maint', 'next:origin/next', 'mine:master']) repo.commitOn(name, 'Mine');
    repo.git('tag', 'my-tag');
    repo.git('push', '-q', 'origin', 'maint', 'next', 'mine', 'my-tag');
    const before = fork.git('show-ref');
    assert.equal(cli(repo, ['sync-fork', '--dry-run']).code, 0);
    assert.equal(fork.git('show-ref'), before);
    const states = (await forkBranches(await snapshot(repo))).map(({ name, state }) => `${name} ${state}`);
    assert.deepEqual(states, ['maint ahead', 'master behind', 'mine topic', 'next diverged', 'fresh new']);
    assert.deepEqual(
      (await planSyncFork(await snapshot(repo))).steps.map((step) => step.sentence),
      ['Fast-forward 1 branch on origin: master'],
    );

    assert.match(sync(repo), /Left alone.*next/);
    for (const ref of ['master', 'fresh', 'v1.1']) assert.equal(fork.oid(ref), upstream.oid(ref));
    for (const ref of ['maint', 'next', 'mine', 'my-tag']) assert.equal(fork.oid(ref), repo.oid(ref));
    await undo(repo);
    assert.equal(fork.git('show-ref'), before);
  });

  it('moves and deletes only what is exactly as upstream last had it', async () => {
    const { upstream, fork, repo } = forked((origin) => {
      for (const name of ['gone', 'changed']) origin.branch(name);
      for (const name of ['moved', 'dropped', 'retagged']) origin.git('tag', '-a', '-m', name, name);
    });
    sync(repo);
    fork.git('update-ref', 'refs/heads/changed', 'maint');
    fork.git('tag', '-f', 'retagged', 'maint');
    upstream.git('branch', '-D', 'gone', 'changed');
    upstream.git('tag', '-d', 'dropped');
    upstream.commit('Later');
    for (const name of ['moved', 'retagged']) upstream.git('tag', '-f', '-a', '-m', 'again', name);
    const before = fork.git('show-ref');
    sync(repo);
    assert.equal(
      fork.git('for-each-ref', '--format=%(refname:short)').replaceAll('\n', ' '),
      'changed maint master next moved retagged v1.0',
    );
    assert.deepEqual([fork.oid('moved'), fork.oid('retagged')], [upstream.oid('moved'), fork.oid('maint')]);
    await undo(repo);
    assert.equal(fork.git('show-ref'), before);
  });

  it('neither prunes nor pushes the requests that another fetch rule keeps beside the branches', () => {
    const { upstream, fork, repo } = forked();
    upstream.git('update-ref', 'refs/pull/7/head', upstream.commit('Ahead'));
    repo.git('config', '--add', 'remote.upstream.fetch', '+refs/pull/*/head:refs/remotes/upstream/pr/*');
    repo.git('fetch', '-q', 'upstream');
    sync(repo);
    assert.equal(repo.oid('upstream/pr/7'), fork.oid('master'));
    assert.equal(fork.git('branch', '--list', 'pr/*'), '');
  });

  it('keeps every command line within what Windows takes, however many tags there are', async () => {
    const { upstream, fork, repo } = forked();
    const tags = (word) => Array.from({ length: 250 }, (_, i) => `refs/tags/${word}-release-candidate-${i}`);
    const create = (server, word) =>
      server.feed(
        tags(word).reduce((all, tag) => `${all}create ${tag} master\n`, ''),
        'update-ref',
        '--stdin',
      );
    create(upstream, 'new');
    create(upstream, 'moved');
    sync(repo);
    upstream.commit('Ahead');
    upstream.feed(
      tags('moved').reduce((all, tag) => `${all}update ${tag} master\n`, ''),
      'update-ref',
      '--stdin',
    );
    create(upstream, 'later');
    const lengths = [];
    const options = { log: (args) => lengths.push(args.join(' ').length) };
    const read = async () => new SnapshotReader(await open(repo, options)).read();
    const fetched = await fetchFork(await read());
    await (await runner(repo, options)).start(await planSyncFork(await read(), fetched));
    assert.equal(fork.git('show-ref', '--tags'), upstream.git('show-ref', '--tags'));
    assert.ok(Math.max(...lengths) < 30_000, `a command line has ${Math.max(...lengths)} characters`);
  });

  it('merges or discards a diverged branch, with a lease and a way back', async () => {
    const { upstream, fork, repo } = forked();
    const theirs = upstream.commitOn('maint', 'Theirs');
    const mine = repo.commitOn('work:origin/maint', 'Mine');
    repo.git('push', '-q', 'origin', 'work:maint');
    repo.git('fetch', '-q', 'upstream');
    const discard = (s) => planResolveDiverged(s, 'maint', 'discard');
    fork.git('update-ref', 'refs/heads/maint', 'master');
    await assert.rejects(perform(repo, discard), /has changed on origin since your last fetch/);
    fork.git('update-ref', 'refs/heads/maint', mine);
    await perform(repo, discard);
    assert.equal(fork.oid('maint'), theirs);
    await undo(repo);
    assert.equal(fork.oid('maint'), mine);
    await perform(repo, (s) => planResolveDiverged(s, 'maint', 'merge'));
    for (const commit of [mine, theirs]) assertContains(fork, 'maint', commit);
  });
});

describe('publishing', () => {
  it('pushes a topic to the fork, asks for a pull, and upstream merges it from the URL', async () => {
    const { upstream, fork, repo } = forked();
    const work = repo.commitOn('topic:master', 'Add a thing');
    await assert.rejects(pullRequestText(await snapshot(repo), 'topic'), /not published/);
    await perform(repo, (s) => planPush(s, ['refs/heads/topic']));
    assert.equal(repo.oid('topic@{upstream}'), work);
    assert.match(await pullRequestText(await snapshot(repo), 'topic'), /file:\/\/\S+ topic\n[^]*Add a thing/);

    const before = upstream.git('show-ref');
    const s = await snapshot(upstream);
    assert.match((await planMergeFromUrl(s, fork.path, 'topic', 'maint')).warnings[0], /drags commits of master/);
    assert.equal(upstream.git('show-ref'), before);
    await assert.rejects(planMergeFromUrl(s, '--upload-pack=x', 'topic', 'next'), { kind: 'bad-input' });
    await assert.rejects(planMergeFromUrl(s, fork.path, 'topic:master', 'next'), { kind: 'bad-input' });
    await perform(upstream, () => planMergeFromUrl(s, fork.path, 'topic', 'next'));
    assert.equal(upstream.git('log', '-1', '--format=%s', 'next'), `Merge branch 'topic' of ${fork.path} into next`);
  });

  it('pushes one ref after another to a server that cannot take them as one', async () => {
    const { fork, repo } = forked();
    fork.git('config', 'receive.advertiseAtomic', 'false');
    for (const name of ['a', 'b']) repo.commitOn(`${name}:master`, name);
    const { notes } = await perform(repo, (s) => planPush(s, ['refs/heads/a', 'refs/heads/b']));
    assert.match(notes[0], /one after another/);
    assert.deepEqual(fork.oid('b'), repo.oid('b'));
  });
});
