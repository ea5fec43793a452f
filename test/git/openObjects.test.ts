// The batch commands that stay open give the same answers as a process for each question.
import assert from 'node:assert/strict';
import { describeCommits } from '../../src/git/log';
import { probeObjects, readObjects, standInCommit, treeOf } from '../../src/git/objects';
import { withOpenObjects } from '../../src/git/openObjects';
import { SnapshotReader } from '../../src/workflow/snapshotReader';
import { open } from '../support/core';
import { Repo } from '../support/repo';

async function watched(repo) {
  const started = [];
  const known = await new SnapshotReader(await open(repo, { log: (args) => started.push(args[0]) })).read();
  started.length = 0;
  return { known, git: known.repository.git, started };
}

describe('open batch commands', () => {
  it('read what a process of its own reads, with one for all questions', async () => {
    const repo = Repo.classic();
    const files = { 'a b.txt': 'x missing\n', empty: '', 'large.txt': 'line\n'.repeat(100_000) };
    const tip = repo.commit('Add files\n\nWith a body.', files);
    const { known, git, started } = await watched(repo);
    const names = [...Object.keys(files), 'absent'].map((path) => `${tip}:${path}`);
    const ask = () =>
      Promise.all([readObjects(git, names), probeObjects(git, names), describeCommits(git, [tip]), treeOf(git, tip)]);
    const answers = await withOpenObjects(known, ask);
    assert.deepEqual(started, ['cat-file']);
    assert.deepEqual(answers, await ask());
  });

  it('see a commit that was made meanwhile, and a branch where it is now', async () => {
    const repo = Repo.classic();
    const { known, git } = await watched(repo);
    await withOpenObjects(known, async () => {
      const standIn = await standInCommit(git, repo.oid('maint'), [repo.oid('master')], 'Trial');
      assert.equal(repo.git('log', '-1', '--format=%s %P', standIn), `Trial ${repo.oid('master')}`);
      await treeOf(git, 'master');
      const later = repo.commit('Go on');
      assert.deepEqual(
        [await treeOf(git, later), await treeOf(git, 'master')],
        Array(2).fill(repo.oid('master^{tree}')),
      );
    });
    repo.git('fsck', '--no-dangling');
  });
});
