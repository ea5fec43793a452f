// A check counts only for the tree that is committed.
import assert from 'node:assert/strict';
import { runInShell } from '../../src/git/shell';
import { planMergeUp } from '../../src/operations/mergeUp/mergeUp';
import { withChecks } from '../../src/operations/plan/checks';
import { conflicting, perform, runner, waiting } from '../support/core';
import { lines } from '../support/repo';

const NEEDS_HELPER = 'grep -q helper notes.txt && test -f helper.js';
const MENDED = { 'notes.txt': 'uses helper\n', 'helper.js': 'helps\n' };
const runCheck = ({ command }, folder) => runInShell(command, folder, true);
const start = (repo, command = NEEDS_HELPER) =>
  perform(repo, async (s) => withChecks(await planMergeUp(s), { command }), { runCheck });
const resume = async (repo, answers?) => (await runner(repo)).resume({ runCheck, ...answers });

describe('a check that has failed', () => {
  it('offers the new file along with the edits', async () => {
    const repo = waiting().write({ 'scratch.txt': 'mine\n' });
    await start(repo);
    const { stop } = await resume(repo.write(MENDED), { amend: true });
    assert.deepEqual([stop.reason, stop.paths], ['unstaged', ['helper.js']]);
    const { status, notes } = await resume(repo, { unstaged: 'include' });
    assert.deepEqual(
      [status, repo.show('next:helper.js'), repo.show('next:notes.txt')],
      ['done', 'helps\n', 'uses helper\n'],
    );
    assert.match(notes[0], /ran beside scratch\.txt, which git does not track/);
  });

  it('does not pass by a new file that is left out, which comes back at the end', async () => {
    const repo = waiting();
    await start(repo);
    await resume(repo.write(MENDED), { amend: true });
    assert.equal((await resume(repo, { unstaged: 'leave' })).stop.hasFailed, true);
    await (await runner(repo)).abort();
    assert.equal(repo.read('helper.js'), 'helps\n');
  });

  it('offers that file again at the second try', async () => {
    const repo = waiting().write({ 'helper.js': 'helps\n' });
    await start(repo);
    assert.deepEqual((await resume(repo.write(MENDED), { amend: true })).stop.paths, ['helper.js']);
  });

  it('asks about a new file that the user’s own commit has missed', async () => {
    const repo = waiting();
    await start(repo);
    repo.write(MENDED).git('commit', '--all', '--amend', '--no-edit');
    assert.deepEqual((await resume(repo)).stop.paths, ['helper.js']);
  });

  it('does not offer what the check itself has written', async () => {
    const repo = waiting();
    await start(repo, 'echo ran >report.log; grep -q helper notes.txt');
    assert.equal((await resume(repo.write({ 'notes.txt': 'helper\n' }), { amend: true })).status, 'done');
  });

  it('is not amended with conflict markers unasked', async () => {
    const repo = waiting();
    await start(repo);
    assert.equal((await resume(repo.write({ 'notes.txt': '<<<<<<< HEAD\n' }), { amend: true })).stop.reason, 'markers');
  });
});

describe('a check', () => {
  it('does not see a new file that was left out of the resolution', async () => {
    const repo = conflicting();
    await start(repo, 'test -f helper.js');
    repo.stage({ 'app.js': lines({ 5: 'both' }) }).write({ 'helper.js': 'helps\n' });
    assert.equal((await resume(repo, { unstaged: 'leave' })).stop.hasFailed, true);
  });

  it('does not count for a commit that was made while it ran', async () => {
    const { stop } = await start(waiting(), 'echo late >>notes.txt && git commit -qam Late');
    assert.match(stop.message, /did not run on what master has now/);
  });
});
