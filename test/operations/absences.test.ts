// What is out of sight may come back: a worktree on a disk that is not mounted, and a process that was suspended.
import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, renameSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { planMergeUp } from '../../src/operations/mergeUp/mergeUp';
import { withChecks } from '../../src/operations/plan/checks';
import { assertContains } from '../support/assertions';
import { cli, perform, waiting } from '../support/core';

describe('a branch whose worktree cannot be reached', () => {
  for (const leavesMountPoint of [false, true]) {
    it(`is not moved ${leavesMountPoint ? 'under an empty mount point' : 'while its folder is gone'}`, () => {
      const repo = waiting();
      const { path } = repo.worktree('--lock', 'next');
      renameSync(path, `${path}-away`);
      if (leavesMountPoint) mkdirSync(path);
      const tip = repo.oid('next');
      const { code, out, err } = cli(repo, ['merge-up', '--yes']);
      assert.notEqual(code, 0);
      assert.match(out + err, /next is checked out in .*, which cannot be reached[^]*git worktree prune/);
      assert.equal(repo.oid('next'), tip);

      renameSync(`${path}-away`, path);
      assert.equal(cli(repo, ['continue']).code, 0);
      assertContains(repo, 'next', 'maint');
      assert.equal(repo.git('-C', path, 'status', '--short'), '');
    });
  }
});

describe('an operation that was suspended and then aborted from elsewhere', () => {
  it('does nothing more when it wakes up', async () => {
    const repo = waiting();
    const before = repo.state();
    const runCheck = async () => {
      const locks = join(repo.path, '.git/branchwise/locks');
      for (const claim of readdirSync(locks)) utimesSync(join(locks, claim), 0, 0);
      assert.match(cli(repo, ['abort']).out, /Aborted/);
      return true;
    };
    const make = async (s) => withChecks(await planMergeUp(s), { command: 'slow' });
    await assert.rejects(perform(repo, make, { runCheck }), /another window or terminal took over/);
    assert.deepEqual(repo.state(), before);
    assert.equal(cli(repo, ['status', '--json']).json().operation, null);
  });
});
