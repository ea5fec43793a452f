import assert from 'node:assert/strict';
import { readdirSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { BackgroundJob } from '../../src/util/backgroundJob';
import { findTopic } from '../../src/workflow/snapshot';
import { SnapshotReader } from '../../src/workflow/snapshotReader';
import { describeProgress } from '../../src/workflow/topics/topics';
import { drawing, open, snapshot, verdict } from '../support/core';
import { longLine } from '../support/history';
import { lines, Repo } from '../support/repo';

describe('snapshot', () => {
  it('places topics by how far they have got', async () => {
    const repo = Repo.classic().branch('seen').branch('fresh');
    for (const where of [
      'new:maint',
      'seen-only:master',
      'cooking:master',
      'done:maint',
      'part:master',
      'undone:master',
    ])
      repo.commitOn(where, where);
    repo.commitOn('done', 'Second');
    repo.merge('seen-only', 'seen');
    for (const topic of ['cooking', 'part', 'undone']) repo.merge(topic, 'next');
    repo.on('next').git('revert', '--no-edit', '-m1', 'HEAD');
    repo.on('master').merge('done');
    repo.commitOn('part', 'More');
    const { topics } = await snapshot(repo);
    assert.deepEqual(
      Object.fromEntries(topics.map((t) => [t.name, `${t.base} ${t.commits.length} ${describeProgress(t)}`])),
      {
        new: 'maint 1 not merged',
        'seen-only': 'master 1 in seen',
        cooking: 'master 1 in next',
        done: 'maint 2 graduated to master',
        part: 'master 2 1 of 2 in next',
        undone: 'master 1 reverted in next',
        fresh: 'master 0 no commits of its own',
      },
    );
    repo.on('next').git('revert', '--no-edit', 'HEAD');
    assert.equal(findTopic(await snapshot(repo), 'undone').stage, 'cooking');
  });

  it('gives no base to a branch with an unrelated history', async () => {
    const repo = Repo.classic();
    repo.branch('pages', repo.git('commit-tree', '-m', 'Pages', 'HEAD^{tree}'));
    assert.deepEqual(
      (await snapshot(repo)).topics.map(({ base, stage }) => [base, stage]),
      [[undefined, 'unmerged']],
    );
  });

  it('is not misled by a tag with a branch’s name', async () => {
    const repo = Repo.classic();
    repo.commitOn('maint', 'Fix');
    repo.git('tag', 'maint', 'master');
    const [maint] = (await snapshot(repo)).integration;
    assert.deepEqual(
      [maint.tip, maint.waiting[0].commits.length, maint.latestTag],
      [repo.oid('refs/heads/maint'), 1, 'v1.0'],
    );
  });

  it('agrees with git about containment, cold and warm, above and below its floor', async () => {
    const move = fc.tuple(fc.constantFrom('commit', 'merge', 'merge', 'rewind'), fc.nat(5), fc.nat(5));
    const property = fc.asyncProperty(
      fc.array(move, { minLength: 6, maxLength: 10 }),
      fc.boolean(),
      async (moves, long) => {
        const names = ['maint', 'master', 'next', 'a', 'b', 'c'];
        const repo = Repo.from(`six branches ${long}`, () => {
          const start = Repo.init();
          start.commit('Start');
          start.branch('a');
          if (long) longLine(start, 'master', 260);
          for (const name of ['maint', 'next', 'b', 'c']) start.branch(name);
          return start;
        });
        const tips = repo.git('rev-parse', ...names).split('\n');
        const policy = { flow: 'merge-up' as const, branches: names.slice(0, 3).map((name) => ({ name })) };
        const reader = new SnapshotReader(await open(repo));
        for (const [kind, i, j] of moves) {
          const [own, other] = [tips[i], tips[j]];
          const parents = kind === 'merge' && own !== other ? ['-p', own, '-p', other] : ['-p', own];
          const tip = kind === 'rewind' ? other : repo.git('commit-tree', '-m', kind, ...parents, 'HEAD^{tree}');
          repo.git('update-ref', `refs/heads/${names[i]}`, tip);
          tips[i] = tip;
          const warm = await reader.read(policy);
          const merged = names
            .slice(0, 3)
            .map((name) => repo.git('branch', '--format=%(objectname)', '--merged', name));
          for (const topic of warm.topics)
            assert.deepEqual(
              topic.mergedInto,
              names.filter((_, at) => merged[at]?.includes(topic.tip)),
            );
          assert.equal(
            warm.integration[0].waiting[0].commits.length,
            Number(repo.git('rev-list', '--count', 'master..maint')),
          );
        }
        assert.deepEqual(
          (await snapshot(repo, policy)).topics.map((t) => t.mergedInto),
          (await reader.read(policy)).topics.map((t) => t.mergedInto),
        );
      },
    );
    await fc.assert(property, drawing());
  });

  it('starts the same few git processes for 2 topics as for 300', async () => {
    const repo = Repo.classic();
    longLine(repo, 'maint', 250);
    repo.merge('maint');
    repo.merge('master', 'next');
    const processes = async (topics) => {
      const stream = topics.map(
        (n) =>
          `commit refs/heads/topic-${n}\ncommitter T <t@example.com> ${repo.clock} +0000\ndata ${`${n}`.length}\n${n}\nfrom refs/heads/master^0\n`,
      );
      repo.feed(stream.join('\n'), 'fast-import', '--quiet');
      let calls = 0;
      await new SnapshotReader(await open(repo, { log: () => calls++ })).read();
      return calls;
    };
    const few = await processes([1, 2]);
    assert.equal(await processes(Array.from({ length: 298 }, (_, i) => i + 3)), few);
    assert.ok(few <= 15, `${few} processes`);
  });

  it('never writes the index, even in the middle of a rebase', async () => {
    const repo = Repo.classic();
    repo.commitOn('topic:maint', 'Theirs', { 'app.js': lines({ 1: 'theirs' }) });
    repo.commit('Ours', { 'app.js': lines({ 1: 'ours' }) });
    for (const rebasing of [false, true]) {
      if (rebasing) assert.ok(!repo.attempt('rebase', 'master', 'topic'), 'the rebase did not stop');
      // A file with a new date is what makes `git status` rewrite the index.
      utimesSync(join(repo.path, 'notes.txt'), 1, rebasing ? 2 : 1);
      const look = () => [
        statSync(join(repo.path, '.git')).mtimeMs,
        statSync(join(repo.path, '.git/index')).ino,
        readdirSync(join(repo.path, '.git')),
      ];
      const before = look();
      await snapshot(repo);
      await verdict(repo, 'Fix it');
      assert.deepEqual(look(), before);
    }
  });

  it('notices when a shallow clone gets its history', async () => {
    const repo = Repo.classic().clone('--depth=1', '--no-single-branch');
    const reader = new SnapshotReader(await open(repo));
    const waiting = async () => (await reader.read()).integration[0].waiting[0].commits.length;
    assert.equal(await waiting(), 1);
    repo.git('fetch', '-q', '--unshallow');
    assert.equal(await waiting(), 0);
  });

  it('can be cancelled, and reads correctly afterwards', async () => {
    const reader = new SnapshotReader(await open(Repo.classic()));
    await assert.rejects(reader.read({}, { signal: AbortSignal.abort() }), { kind: 'cancelled' });
    assert.equal((await reader.read()).integration.length, 3);
  });
});

describe('BackgroundJob', () => {
  it('turns a burst into one run, and requests during a run into one more', async () => {
    let runs = 0;
    const job = new BackgroundJob(async () => void runs++);
    for (let i = 0; i < 50; i++) job.request();
    await Promise.all([job.now(), job.now(), job.now()]);
    job.dispose();
    assert.equal(runs, 2);
  });
});
