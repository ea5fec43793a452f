import assert from 'node:assert/strict';
import { assertContains } from '../support/assertions';
import { waiting } from '../support/core';
import { lines, Repo } from '../support/repo';
import { accepts, converse, pick, runs, scenario, types, undoes } from './scenario';
import { closeAll, labels, nodes, openInEditor } from './support';

describe('finding commits', () => {
  afterEach(closeAll);

  scenario('whereIsCommit', 'leads from a branch that lacks a fix to its backport', async () => {
    const repo = Repo.classic();
    const fix = repo.commit('Fix five', { 'app.js': lines({ 5: 'fixed' }) }).slice(0, 7);
    await openInEditor(repo);
    const before = repo.state();
    await converse(
      'whereIsCommit',
      {},
      accepts('Look for which commit?', 'Fix five'),
      pick(`Where is ${fix}?`, 'maint'),
      runs(`Backport ${fix} to maint`),
    );
    assert.equal(repo.show('maint:app.js'), lines({ 5: 'fixed' }));
    await undoes(repo, before);
  });

  scenario('bisect', 'finds the cause, and ending the search brings the user back', async () => {
    const repo = Repo.classic();
    const cause = repo.commit('Break it').slice(0, 7);
    await openInEditor(repo);
    const before = repo.state();
    await converse(
      'bisect',
      {},
      accepts('Which commit has the fault?', 'Break it'),
      pick('Where did it still work?', 'v1.0'),
      runs('Bisect'),
    );
    assert.equal(repo.git('log', '-1', '--format=%s'), 'Add extras');
    await converse('bisect', {}, pick(/^Test \w+: 2 suspects/, /^Good/), {
      ...pick(`The cause is ${cause}`, 'End the search'),
      give(widget, isAnswered) {
        assert.equal(
          widget.items.find(({ label }) => label === 'next').description,
          'will get the fault with the next merge upwards',
        );
        return pick('', 'End the search').give(widget, isAnswered);
      },
    });
    assert.deepEqual(repo.state(), before);
  });

  scenario('recover', 'restores a deleted branch under its name', async () => {
    const repo = Repo.classic();
    const commit = repo.commitOn('gone:master', 'Lost work');
    repo.git('branch', '-D', 'gone');
    await openInEditor(repo);
    const before = repo.state();
    await converse(
      'recover',
      {},
      pick('Recover Lost Work', 'gone: Lost work'),
      types('Restore “Lost work” as a branch', 'gone', 'gone'),
      runs(/^Restore \w+ as gone$/),
    );
    assert.equal(repo.oid('gone'), commit);
    await undoes(repo, before);
  });
});

describe('the audit', () => {
  afterEach(closeAll);

  scenario('mendFinding', 'merges what is waiting, and the finding goes', async () => {
    const repo = waiting();
    const { app } = await openInEditor(repo);
    const before = repo.state();
    await converse('mendFinding', (await nodes(app, 'audit'))[0], runs('Merge maint upwards into master and next'));
    assertContains(repo, 'next', 'maint');
    assert.deepEqual(await labels(app, 'audit'), []);
    await undoes(repo, before);
  });

  scenario('dismissFinding', 'hides one finding and leaves the other', async () => {
    const repo = waiting();
    repo.commitOn('late:master', 'Fix the crash', { 'app.js': lines({ 15: 'fixed' }) });
    const { app } = await openInEditor(repo);
    const [first, second] = await nodes(app, 'audit');
    await converse('dismissFinding', second);
    assert.deepEqual(await labels(app, 'audit'), [first.label]);
  });

  scenario('restoreFindings', 'takes a dismissal back', async () => {
    const { app } = await openInEditor(waiting());
    const [finding] = await nodes(app, 'audit');
    await converse('dismissFinding', finding);
    await converse('restoreFindings', {});
    assert.deepEqual(await labels(app, 'audit'), [finding.label]);
  });
});
