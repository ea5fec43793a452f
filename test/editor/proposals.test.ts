import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { backporting, FIXED, NEIGHBOURS } from '../support/proposals';
import { stopped } from '../support/stops';
import { converse, scenario } from './scenario';
import { activeTab, closeAll, eventually, labels, openInEditor, run } from './support';

const FILE = { path: 'app.js' };
const isOpen = (repo) => repo.git('ls-files', '--unmerged') !== '';
const textOf = async (uri) => (await vscode.workspace.openTextDocument(uri)).getText();

/** The user's own cherry-pick has stopped, and has a sure proposal. */
async function stoppedPick() {
  const repo = backporting(NEIGHBOURS).on('1.0');
  const { app } = await openInEditor(repo);
  repo.attempt('cherry-pick', '-x', 'main');
  await eventually(async () =>
    assert.equal((await labels(app, 'conflicts', 'app.js'))[0], 'Proposal: carry the edits over'),
  );
  return { app, repo };
}

describe('a proposal in the editor', () => {
  afterEach(closeAll);

  scenario('showProposal', 'opens against the target’s version', async () => {
    await stoppedPick();
    await converse('showProposal', FILE);
    const { original, modified } = activeTab().input as vscode.TabInputTextDiff;
    assert.deepEqual([await textOf(original), await textOf(modified)], [NEIGHBOURS.target['app.js'], FIXED]);
  });

  scenario('acceptProposal', 'resolves the file, and can be taken back', async () => {
    const { repo } = await stoppedPick();
    const marked = repo.read('app.js');
    await converse('acceptProposal', FILE);
    assert.deepEqual([repo.show(':0:app.js'), isOpen(repo)], [FIXED, false]);
    await converse('restoreConflict', FILE);
    assert.deepEqual([repo.read('app.js'), isOpen(repo)], [marked, true]);
  });

  scenario('nextProposal', 'goes round the proposals, and accepting one shows the next', async () => {
    const both = (files) => ({ 'a.js': files['app.js'], 'b.js': files['app.js'] });
    const { target, base, change } = NEIGHBOURS;
    const repo = backporting({ target: both(target), base: both(base), change: both(change) }).on('1.0');
    repo.attempt('cherry-pick', 'main');
    await openInEditor(repo);
    for (const name of ['a.js', 'b.js', 'a.js']) {
      await converse('nextProposal', {});
      await eventually(() => assert.equal(activeTab().label, `${name} 1.0 ↔ proposal`));
    }
    await converse('acceptProposal', {});
    await eventually(() => assert.equal(activeTab().label, 'b.js 1.0 ↔ proposal'));
    assert.equal(repo.show(':0:a.js'), FIXED);
  });

  scenario('editProposal', 'opens the merge editor with the proposal as its result', async () => {
    const { repo } = await stoppedPick();
    await converse('openConflict', FILE);
    await converse('editProposal', FILE);
    const result = await eventually(() => (activeTab().input as { result: vscode.Uri }).result.with({}));
    assert.deepEqual([await textOf(result), isOpen(repo)], [FIXED, true]);
  });

  scenario('rejectProposal', 'takes its rows away', async () => {
    const { app } = await stoppedPick();
    await converse('rejectProposal', FILE);
    assert.deepEqual((await labels(app, 'conflicts')).slice(1), ['app.js', 'Compare with Original']);
    assert.match((await labels(app, 'conflicts', 'app.js'))[0], /^:1: base/);
  });

  scenario(
    'editProposal',
    'opens and lists the file that the code has moved to, and a rejection takes it back',
    async () => {
      const repo = await stopped('cherry-pick', 'moved code');
      const { app } = await openInEditor(repo);
      const [moved, before] = [{ path: 'old.js' }, repo.read('app.js')];
      await converse('editProposal', moved);
      assert.deepEqual([activeTab().label, vscode.window.activeTextEditor.selection.start.line], ['app.js', 64]);
      assert.deepEqual((await labels(app, 'conflicts')).slice(1), ['old.js', 'app.js', 'Compare with Original']);
      await converse('rejectProposal', moved);
      assert.deepEqual((await labels(app, 'conflicts')).slice(1), ['old.js', 'Compare with Original']);
      await converse('acceptCurrent', moved);
      await converse('continue', {});
      assert.deepEqual([repo.git('log', '-1', '--format=%s'), repo.show('main:app.js')], ['#42 Theirs', before]);
    },
  );

  scenario('acceptProposals', 'takes the sure ones and continues', async () => {
    const { app, repo } = await stoppedPick();
    assert.equal((await labels(app, 'conflicts'))[1], 'Accept 1 sure proposal and continue');
    await converse('acceptProposals', {});
    assert.deepEqual([repo.show('1.0:app.js'), repo.git('status', '--porcelain')], [FIXED, '']);
  });

  scenario('compareWithOriginal', 'shows both patches, before the commit and after it', async () => {
    const { repo } = await stoppedPick();
    const changedLines = async () => {
      const { original, modified } = activeTab().input as vscode.TabInputTextDiff;
      const [before, after] = [(await textOf(original)).split('\n'), (await textOf(modified)).split('\n')];
      return after.filter((line) => !before.includes(line));
    };
    repo.write({ 'app.js': FIXED });
    await converse('compareWithOriginal', {});
    assert.deepEqual([await changedLines(), isOpen(repo)], [[' const value6 = 6;'], true]);
    await converse('acceptProposals', {});
    await run('branchwise.compareWithOriginal', { commit: repo.oid('1.0') });
    assert.match(activeTab().label, /^Original \w+ ↔ backport \w{7}/);
    assert.deepEqual(await changedLines(), [' const value6 = 6;']);
  });
});
