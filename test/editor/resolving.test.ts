import assert from 'node:assert/strict';
import { join } from 'node:path';
import * as vscode from 'vscode';
import { assertLacks } from '../support/assertions';
import { conflicting } from '../support/core';
import { releasing } from '../support/merges';
import { lines } from '../support/repo';
import { stopped } from '../support/stops';
import { converse, pick, refusal, runs, scenario, types, undoes } from './scenario';
import { activeTab, activeText, closeAll, eventually, labels, openInEditor, pause } from './support';

const FILE = { path: 'app.js' };
const UPWARDS = 'Merge maint upwards into master and next';

/** A merge of maint into master has stopped in line 5. */
async function stoppedMerge(repo = conflicting()) {
  repo.attempt('merge', 'maint');
  await openInEditor(repo);
  return repo;
}

/** The same conflict, met by Merge Upwards. */
async function stoppedOperation(repo = conflicting()) {
  const { app } = await openInEditor(repo);
  const before = repo.state();
  await converse('mergeUp', { branch: 'maint' }, runs(UPWARDS));
  assert.equal(status(repo), 'UU app.js');
  return { app, repo, before };
}

const status = (repo) => repo.git('status', '--short');

function assertResolved(repo, text) {
  assert.equal(repo.show(':0:app.js'), text);
  assert.equal(repo.read('app.js'), text);
}

/** Replaces the conflicted file's text in its editor, without saving. */
async function typeResolution(text) {
  await converse('openConflict', FILE);
  await eventually(() => assert.match(activeText(), /^<{7} /m));
  const editor = vscode.window.activeTextEditor;
  const isApplied = await editor.edit((edit) =>
    edit.replace(new vscode.Range(0, 0, editor.document.lineCount, 0), text),
  );
  assert.ok(isApplied, 'the editor refused the edit');
  return editor.document;
}

/** Returns in the middle of a save, as with Auto Save and a slow formatter. The editor allows a listener 1.5 seconds. */
function startSlowSave(document) {
  return new Promise<void>((resolve) => {
    const listener = vscode.workspace.onWillSaveTextDocument((event) => {
      listener.dispose();
      event.waitUntil(pause(1400));
      resolve();
    });
    void document.save();
  });
}

/** Restore the Conflict is the way back from a resolution. */
async function restoresConflict(repo) {
  await converse('restoreConflict', FILE);
  assert.equal(status(repo), 'UU app.js');
  assert.match(repo.read('app.js'), /^<{7} .*\nmaster\n={7}\nmaint\n>{7} /m);
}

describe('looking at a conflict', () => {
  afterEach(closeAll);

  scenario('openConflict', 'opens the file at its first marker', async () => {
    await stoppedMerge();
    await converse('openConflict', {});
    await eventually(() => assert.equal(vscode.window.activeTextEditor.selection.start.line, 4));
    assert.equal(activeTab().label, 'app.js');
  });

  scenario('openStage', 'asks which stage', async () => {
    await stoppedMerge();
    await converse('openStage', FILE, pick('Open which stage?', ':3: maint (being merged)'));
    await eventually(() => assert.equal(activeText(), lines({ 5: 'maint' })));
  });

  scenario('compareStages', 'compares the two sides', async () => {
    await stoppedMerge();
    await converse('compareStages', FILE, pick('Compare app.js', 'One side against the other'));
    assert.equal(activeTab().label, 'app.js :2: master (current) ↔ :3: maint (being merged)');
  });

  scenario('showCombinedDiff', 'marks each side in its own column', async () => {
    await stoppedMerge();
    await converse('showCombinedDiff', FILE);
    assert.match(activeText(), /^ \+master\n.*\n\+ maint$/m);
  });

  scenario('whyConflict', 'lists each side’s commits, and opens the chosen one', async () => {
    const repo = await stoppedMerge();
    await converse('whyConflict', FILE, pick('Why app.js conflicts: changed on both sides', 'Maint’s way'));
    assert.equal(activeTab().label, `app.js (${repo.oid('maint').slice(0, 7)})`);
  });

  scenario('openMergeEditor', 'has the working file as its result', async () => {
    const repo = await stoppedMerge();
    await converse('openMergeEditor', FILE);
    await eventually(() =>
      assert.equal((activeTab().input as { result }).result.fsPath, vscode.Uri.file(join(repo.path, 'app.js')).fsPath),
    );
    assert.equal(status(repo), 'UU app.js');
  });
});

describe('resolving a conflict', () => {
  afterEach(closeAll);

  scenario('acceptCurrent', 'takes :2:', async () => {
    const repo = await stoppedMerge();
    await converse('acceptCurrent', FILE);
    assertResolved(repo, lines({ 5: 'master' }));
    await restoresConflict(repo);
  });

  scenario('acceptIncoming', 'takes :3: where it conflicts, and keeps the rest', async () => {
    const repo = conflicting();
    repo.commit('Feature', { 'app.js': lines({ 5: 'master', 15: 'feature' }) });
    await stoppedMerge(repo);
    await converse('acceptIncoming', FILE);
    assertResolved(repo, lines({ 5: 'maint', 15: 'feature' }));
    await restoresConflict(repo);
  });

  scenario('takeStage', 'asks which version, and can take the base', async () => {
    const repo = await stoppedMerge();
    await converse('takeStage', FILE, pick('Take which version, as a whole?', /^:1: base/));
    assertResolved(repo, lines());
    await restoresConflict(repo);
  });

  scenario('keepBoth', 'puts the incoming lines after the current ones', async () => {
    const repo = await stoppedMerge();
    await converse('keepBoth', FILE);
    assertResolved(repo, lines({ 5: 'master\nmaint' }));
  });

  scenario('markResolved', 'saves the editor, and stages the file', async () => {
    const repo = await stoppedMerge();
    await typeResolution('by hand\n');
    await converse('markResolved', FILE);
    assertResolved(repo, 'by hand\n');
  });

  scenario('markResolved', 'waits for a save that is under way', async () => {
    const repo = await stoppedMerge();
    await startSlowSave(await typeResolution('by hand\n'));
    await converse('markResolved', FILE);
    assertResolved(repo, 'by hand\n');
  });

  scenario('markResolved', 'stages nothing when the editor cannot be saved', async () => {
    const repo = await stoppedMerge();
    const document = await typeResolution('by hand\n');
    repo.write({ 'app.js': 'from another program\n' });
    assert.match(await refusal('markResolved', FILE), /^app\.js could not be saved\./);
    assert.equal(status(repo), 'UU app.js');
    assert.equal(repo.read('app.js'), 'from another program\n');
    assert.equal(document.getText(), 'by hand\n');
  });

  scenario('restoreConflict', 'brings the markers back after a resolution in a terminal', async () => {
    const repo = await stoppedMerge();
    repo.stage({ 'app.js': lines({ 5: 'maint' }) });
    await restoresConflict(repo);
  });

  scenario('keepNewer', 'keeps the version as earlier merges did, and lets the fix in', async () => {
    const { app, repo, before } = await stoppedOperation(releasing());
    assert.deepEqual(await labels(app, 'conflicts', 'That leaves out'), ['+ version 1.0.4']);
    await converse('keepNewer', {});
    assertResolved(repo, lines({ 1: 'version 2.0', 15: 'fixed' }));
    const told = await converse('continue', {});
    assert.match(told.join('\n'), /^Always keep the newer side of conflicts in app\.js/m);
    await undoes(repo, before);
  });
});

describe('an operation that has stopped', () => {
  afterEach(closeAll);

  scenario('continue', 'asks about an unstaged edit, and runs the remaining steps', async () => {
    const { repo, before } = await stoppedOperation();
    repo.stage({ 'app.js': lines({ 5: 'both' }) }).write({ 'notes.txt': 'fix-up\n' });
    await converse('continue', {}, pick(/^Your edits to 1 file are not staged/, 'Include them'));
    assert.equal(repo.show('next:app.js'), lines({ 5: 'both' }));
    assert.equal(repo.show('next:notes.txt'), 'fix-up\n');
    await undoes(repo, before);
  });

  scenario('continue', 'in git’s own rebase, leaves an edit out and asks for the message of a reword', async () => {
    const repo = conflicting().on('maint');
    repo.commit('Second');
    repo.attempt('rebase', '--interactive', 'master');
    const todo = '.git/rebase-merge/git-rebase-todo';
    repo.write({ [todo]: repo.read(todo).replace('pick', 'reword') });
    await openInEditor(repo.stage({ 'app.js': lines({ 5: 'both' }) }).write({ 'notes.txt': 'mine\n' }));
    const told = await converse(
      'continue',
      {},
      pick(/^Your edits to 1 file are not staged/, 'Leave them out'),
      types('Commit message', '#42 Reworded', 'Second'),
    );
    assert.deepEqual(told, ['Done: Rebasing maint onto master.']);
    assert.deepEqual([repo.git('log', '-1', '--format=%s'), status(repo)], ['#42 Reworded', ' M notes.txt']);
  });

  scenario('abort', 'takes back a stash pop, and not what was staged before it', async () => {
    let before;
    const repo = await stopped('stash pop', 'two conflicts', (each) => {
      before = each.stage({ 'other.js': 'mine\n', 'mine.js': 'new\n' }).state();
    });
    await openInEditor(repo);
    assert.deepEqual(await converse('abort', {}), ['Aborted: Applying stash@{0} to main.']);
    assert.deepEqual(repo.state(), before);
  });

  scenario('skip', 'leaves the conflicting merge out, and goes on', async () => {
    const { repo, before } = await stoppedOperation();
    await converse('skip', {});
    assertLacks(repo, 'master', 'maint');
    assert.equal(repo.oid('next'), repo.oid('master'));
    await undoes(repo, before);
  });

  scenario('abort', 'puts everything back', async () => {
    const { app, repo, before } = await stoppedOperation();
    const [message] = await converse('abort', {});
    assert.match(message, /^Aborted: Merge maint upwards/);
    assert.deepEqual(repo.state(), before);
    assert.deepEqual(await labels(app, 'operation'), []);
  });
});
