import assert from 'node:assert/strict';
import {
  bisectRunArguments,
  planBisectEnd,
  planBisectMark,
  planBisectStart,
  readBisection,
} from '../../src/operations/bisect';
import { planMergeUp } from '../../src/operations/mergeUp/mergeUp';
import { findLost, planRestore, planRestoreStash } from '../../src/operations/recover';
import { conflicting, open, perform, snapshot } from '../support/core';
import { Repo } from '../support/repo';

describe('finding the cause', () => {
  async function searching() {
    const repo = Repo.classic();
    for (let i = 0; i < 7; i++) repo.commit(`Step ${i}`, i === 4 ? { fault: '' } : undefined);
    const repository = await open(repo);
    await perform(repo, () => planBisectStart(repository, repo.oid('master'), repo.oid('maint')));
    return { repo, state: () => readBisection(repository) };
  }

  for (const [skipped, expected] of [
    ['nothing', ['Step 4']],
    ['Step 3', ['Step 4', 'Step 3']],
  ] as const) {
    it(`ends at the culprit when ${skipped} is skipped`, async () => {
      const { repo, state } = await searching();
      for (let now = await state(); !now.culprits; now = await state()) {
        const verdict = repo.has('fault') ? 'bad' : 'good';
        await perform(repo, () => planBisectMark(now, now.current.subject === skipped ? 'skip' : verdict));
      }
      assert.deepEqual(
        (await state()).culprits.map((commit) => commit.subject),
        expected,
      );
      await perform(repo, planBisectEnd);
      assert.deepEqual([repo.current, await state()], ['master', undefined]);
    });
  }

  it('lets a command decide', async () => {
    const { repo, state } = await searching();
    repo.git(...bisectRunArguments('test ! -e fault'));
    assert.equal((await state()).culprits[0].subject, 'Step 4');
  });

  it('does not start over uncommitted changes', async () => {
    const repo = Repo.classic().write({ 'notes.txt': 'mine' });
    await assert.rejects(
      planBisectStart(await open(repo), repo.oid('master'), repo.oid('maint')),
      /uncommitted changes/,
    );
  });
});

describe('recovering lost work', () => {
  it('gives a dropped stash back as a stash, with its index and untracked files', async () => {
    const repo = Repo.classic().stage({ 'app.js': 'staged\n' }).write({ 'notes.txt': 'edited\n', 'new.txt': 'new\n' });
    const before = repo.state();
    repo.git('stash', '-qu', '-m', 'Half done');
    repo.git('stash', 'drop', '-q');
    const lost = await findLost(await snapshot(repo));
    assert.deepEqual(
      lost.map(({ kind, commit }) => `${kind} ${commit.subject}`),
      ['stash On master: Half done'],
    );
    await perform(repo, () => planRestoreStash(lost[0].commit));
    repo.git('stash', 'pop', '-q', '--index');
    assert.deepEqual(repo.state(), before);
  });

  it('lists deleted, rewound and dangling tips, but no trial commits, and restores one', async () => {
    const repo = conflicting();
    repo.commitOn('gone:master', 'First of gone');
    const gone = repo.commitOn('gone', 'Tip of gone');
    repo.git('branch', '-D', 'gone');
    repo.commit('Rewound');
    repo.git('reset', '--hard', 'HEAD~');
    repo.git('commit-tree', '-m', 'Dangling', '-p', 'HEAD', 'HEAD^{tree}');
    await planMergeUp(await snapshot(repo));
    const lost = async () =>
      (await findLost(await snapshot(repo))).map(({ kind, branch, commit }) => [kind, branch, commit.subject]);
    assert.deepEqual(await lost(), [
      ['dangling', undefined, 'Dangling'],
      ['rewound', 'master', 'Rewound'],
      ['deleted', 'gone', 'Tip of gone'],
    ]);
    await perform(repo, (s) => planRestore(s, gone, 'gone'));
    assert.deepEqual([repo.oid('gone'), (await lost()).length], [gone, 2]);
  });
});
