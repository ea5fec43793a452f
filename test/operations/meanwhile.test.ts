// The user, or another process, acts between a preview and its run or while an operation waits.
import assert from 'node:assert/strict';
import { utimesSync } from 'node:fs';
import { join } from 'node:path';
import { planCommitOnOlder } from '../../src/operations/fixes/commitOnOlder';
import { planMergeUp } from '../../src/operations/mergeUp/mergeUp';
import { findGraduates, planDeleteGraduated } from '../../src/operations/topics/deleteGraduated';
import { assertContains } from '../support/assertions';
import { conflicting, perform, runner, snapshot, waiting } from '../support/core';
import { lines, Repo } from '../support/repo';

/** master has been merged, and the merge into next waits in a conflict. */
async function stoppedAtNext() {
  const repo = waiting();
  repo.commitOn('next', 'Next’s way', { 'app.js': lines({ 5: 'next' }) });
  assert.equal((await perform(repo, planMergeUp)).stop.reason, 'conflict');
  return repo;
}

describe('meanwhile', () => {
  it('a branch that has been checked out since the preview is not deleted', async () => {
    const repo = Repo.classic();
    repo.commitOn('done:master', 'Work');
    repo.merge('done');
    const known = await snapshot(repo);
    const plan = await planDeleteGraduated(known, await findGraduates(known));
    repo.on('done');
    await assert.rejects((await runner(repo)).start(plan), /done is checked out in/);
    assertContains(repo, 'master', 'refs/heads/done');
  });

  it('a branch that the user has added to is left alone by Abort, which says so', async () => {
    const repo = await stoppedAtNext();
    const theirs = repo.git('commit-tree', '-m', 'Mine', '-p', 'master', 'master^{tree}');
    repo.git('update-ref', 'refs/heads/master', theirs);
    const { status, notes } = await (await runner(repo)).abort();
    assert.deepEqual([status, repo.oid('master')], ['undone', theirs]);
    assert.match(notes.join(), /master has moved since/);
  });

  it('a branch that another worktree has taken is not returned to', async () => {
    const repo = await stoppedAtNext();
    repo.worktree('master');
    const { status, notes } = await (await runner(repo.stage({ 'app.js': 'resolved' }))).resume();
    assert.deepEqual([status, repo.current, repo.oid('HEAD')], ['done', '', repo.oid('master')]);
    assert.match(notes.join(), /master is now checked out in/);
  });

  it('the user’s commit after a crash does not count as the interrupted merge', async () => {
    const repo = waiting();
    const engine = await runner(repo);
    const pause = new AbortController();
    const onStep = (_step, index) => index && pause.abort();
    const entry = await engine.start(await planMergeUp(await snapshot(repo)), { signal: pause.signal, onStep });
    const running = { before: { 'refs/heads/next': repo.oid('next') } };
    await engine.journal.save({ ...entry, status: 'running', running });
    const own = repo.commitOn('next', 'Mine');
    assert.equal((await engine.resume()).status, 'done');
    for (const commit of ['maint', own]) assertContains(repo, 'next', commit);
  });

  it('another machine’s claim on the lock lapses after a minute', async () => {
    const claim = '.git/branchwise/locks/1-0@elsewhere';
    const repo = waiting().write({ [claim]: '' });
    await assert.rejects(perform(repo, planMergeUp), /Another window or terminal/);
    const then = new Date(Date.now() - 61_000);
    utimesSync(join(repo.path, claim), then, then);
    assert.equal((await perform(repo, planMergeUp)).status, 'done');
  });
});

describe('an answer to one stop', () => {
  it('is not the message of the next step', async () => {
    const repo = conflicting();
    // The merge into next gets a conflict too, with a sure proposal.
    repo.commitOn('maint', 'Fix fifteen', { 'app.js': lines({ 5: 'maint', 15: 'const value15 = 0;' }) });
    repo.commitOn('next', 'Cook', { 'app.js': lines({ 16: 'const value16 = 60;' }) });
    await perform(repo, planMergeUp);
    repo.stage({ 'app.js': lines({ 15: 'const value15 = 0;' }) });
    const { status } = await (await runner(repo)).resume({ message: 'My words', acceptProposals: true });
    assert.equal(status, 'done');
    assert.deepEqual(
      ['master', 'next'].map((branch) => repo.git('log', '-1', '--format=%s', branch)),
      ['My words', "Merge branch 'master' into next"],
    );
  });

  it('that allows conflict markers does not cover others that are staged later', async () => {
    const repo = conflicting().hook('pre-commit', 'test -e .git/passes');
    await perform(repo, planMergeUp);
    const engine = await runner(repo);
    repo.git('add', 'app.js');
    assert.equal((await engine.resume({ allowMarkers: true })).stop.hook, 'pre-commit');
    repo.write({ '.git/passes': '' }).stage({ 'app.js': repo.read('app.js').repeat(2) });
    assert.equal((await engine.resume()).stop?.reason, 'markers');
  });

  it('that skips a merge on the way back leaves the staged fix in the work tree', async () => {
    const repo = conflicting().on('next').stage({ 'notes.txt': 'fixed\n' });
    const make = (known) => planCommitOnOlder(known, 'Fix', { branch: 'maint' });
    assert.equal((await perform(repo, make, { resolveIn: 'separate' })).stop.reason, 'conflict');
    const { status } = await (await runner(repo)).skip();
    assert.deepEqual(
      [status, repo.show('maint:notes.txt'), repo.git('status', '-s')],
      ['done', 'fixed\n', 'M  notes.txt'],
    );
  });
});
