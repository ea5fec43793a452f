import assert from 'node:assert/strict';
import { join } from 'node:path';
import * as vscode from 'vscode';
import { choosy, DOCS, UI } from '../support/habits';
import { lines, Repo } from '../support/repo';
import { converse, escapes, pick, runs, scenario, types, undoes } from './scenario';
import { closeAll, eventually, openInEditor, pause, recordGit, run, settled, warnings } from './support';

const WHERE = 'Where should the fix go?';
const staged = () => Repo.classic().stage({ 'app.js': lines({ 5: 'fixed' }) });
const inBox = () => warnings((uri) => uri.scheme === 'vscode-scm');
const answersIn = (repo) =>
  JSON.parse(repo.read('.git/branchwise/answers.json')).answers.map(({ subject, wentTo }) => [subject, wentTo]);

async function typing(repo, message) {
  const { app, opened } = await openInEditor(repo);
  await run('workbench.view.scm');
  opened.scm.inputBox.value = message;
  return { app, opened };
}

describe('the warning in the editor', () => {
  afterEach(closeAll);

  scenario('notAFix', 'marks the commit box and the evidence, offers Quick Fixes, and can be waved off', async () => {
    const repo = staged();
    const { opened } = await typing(repo, 'Fix the crash');
    await eventually(() =>
      assert.match(
        inBox()[0].message,
        /^This fix belongs on maint, not master\. The changed lines are the same in maint\. They date from \w+, released in v1\.0\.$/,
      ),
    );
    assert.deepEqual(
      warnings((uri) => uri.path.endsWith('app.js')).map(({ range }) => range.start.line),
      [4],
    );
    const [{ uri, range, code }] = inBox();
    assert.match(
      (await vscode.workspace.openTextDocument((code as { target: vscode.Uri }).target)).getText(),
      /^fix-on-newer-branch\n +Commit a fix/,
    );
    const fixes = await run<vscode.CodeAction[]>('vscode.executeCodeActionProvider', uri, range);
    assert.deepEqual(
      fixes.map((fix) => fix.title),
      ['Move…', 'Why?', 'Ignore'],
    );
    const end = new vscode.Range(2, 99, 2, 99);
    opened.scm.inputBox.value += '\n\nIt failed on an empty list.';
    await eventually(async () => {
      assert.equal((await vscode.workspace.openTextDocument(uri)).lineCount, 3);
      assert.equal((await run<vscode.CodeAction[]>('vscode.executeCodeActionProvider', uri, end))[0]?.title, 'Move…');
    });
    assert.equal(fixes[2].command.command, 'branchwise.notAFix');
    await converse('notAFix', fixes[2].command.arguments);
    await eventually(() =>
      assert.deepEqual(
        warnings(() => true),
        [],
      ),
    );
    assert.deepEqual(answersIn(repo), [['Fix the crash', null]]);
  });

  scenario('notAFix', 'does not silence the next, different change', async () => {
    const repo = staged();
    const { opened } = await typing(repo, 'Fix the crash');
    await eventually(() => assert.equal(inBox().length, 1));
    await converse('notAFix', {});
    await eventually(() => assert.deepEqual(inBox(), []));
    repo.stage({ 'app.js': lines({ 12: 'mended' }) });
    opened.scm.inputBox.value = 'Fix the leak in the parser';
    await opened.refresh('files');
    await eventually(() => assert.match(inBox()[0].message, /^This fix belongs on maint/));
  });

  it('learns in the background, and then follows the project’s habits', async () => {
    const project = choosy();
    const { opened } = await typing(project.stage(DOCS), 'Explain the settings');
    await eventually(() => assert.match(inBox()[0].message, /^This change will need a backport to 1\.0\./));
    project.stage(UI);
    opened.scm.inputBox.value = 'Fix a crash';
    await opened.refresh('files');
    await eventually(() => assert.deepEqual(inBox(), []));
  });

  it('warns about a follow-up to a commit that was backported', async () => {
    const repo = Repo.classic();
    const cause = repo.commit('Round the totals', { 'app.js': lines({ 5: 'rounded' }) });
    repo.on('maint').git('cherry-pick', cause);
    await typing(repo.on('master').stage({ 'app.js': lines({ 5: 'fixed' }) }), `Totals\n\nFixes: ${cause}`);
    await eventually(() => assert.match(inBox()[0].message, /maint has \w+, a copy of/));
  });

  it('starts no git process while the user types, not even for a cited commit that the branches have', async () => {
    const repo = staged();
    const { app, opened } = await typing(repo, 'Fix');
    await eventually(() => assert.equal(inBox().length, 1));
    const calls = recordGit(app);
    await settled(calls);
    calls.length = 0;
    for (const [message, expected] of [
      ['Add colours', 0],
      ['Fix the crash', 1],
      [`Fix the crash\n\nFixes: ${repo.oid('maint')}`, 1],
    ] as const) {
      opened.scm.inputBox.value = message;
      await eventually(() => assert.equal(inBox().length, expected));
    }
    await pause(1000);
    assert.deepEqual(calls, []);
  });

  it('marks COMMIT_EDITMSG, and tells where a cited commit is', async () => {
    const repo = staged();
    repo.write({ '.git/COMMIT_EDITMSG': `# Add a thing\nFix the crash\n\nFixes: ${repo.oid('maint').slice(0, 12)}\n` });
    await openInEditor(repo);
    const uri = vscode.Uri.file(join(repo.path, '.git/COMMIT_EDITMSG'));
    await vscode.window.showTextDocument(uri);
    await eventually(() =>
      assert.deepEqual(
        warnings((each) => each.path === uri.path).map(({ range }) => range.start.line),
        [1],
      ),
    );
    const hovers = await run<vscode.Hover[]>('vscode.executeHoverProvider', uri, new vscode.Position(3, 10));
    assert.match(
      hovers.flatMap((hover) => hover.contents.map((content: vscode.MarkdownString) => content.value)).join(),
      /In maint, master and next\. First released in v1\.0/,
    );
  });

  scenario('commitOnOlder', 'commits a staged fix on maint, and undo stages it again with its message', async () => {
    const repo = staged();
    const { opened } = await typing(repo, 'Fix the crash');
    const before = repo.state();
    await converse(
      'commitOnOlder',
      {},
      pick(WHERE, 'On maint'),
      runs('Commit on maint instead of master', [
        'Commit the change on maint',
        'Merge maint into master',
        'Merge master into next',
      ]),
    );
    assert.equal(repo.git('log', '-1', '--format=%s', 'maint'), 'Fix the crash');
    assert.equal(opened.scm.inputBox.value, '');
    assert.deepEqual(answersIn(repo), [['Fix the crash', 'maint']]);
    await undoes(repo, before);
    assert.equal(opened.scm.inputBox.value, 'Fix the crash');
  });

  scenario('moveFix', 'takes the warning’s fix to a new topic', async () => {
    const repo = staged();
    await typing(repo, 'Fix the crash');
    await eventually(() => assert.equal(inBox().length, 1));
    const before = repo.state();
    await converse(
      'moveFix',
      {},
      pick(WHERE, 'On a new topic from maint only'),
      types('New topic', 'mine', 'fix/crash'),
      runs('Commit on mine instead of master'),
    );
    assert.equal(repo.oid('mine^'), repo.oid('maint'));
    assert.equal(repo.git('status', '--short'), '');
    await undoes(repo, before);
  });

  scenario('moveLastCommit', 'moves a commit that was just made', async () => {
    const repo = staged();
    repo.commit('Fix the crash', {});
    await openInEditor(repo);
    const before = repo.state();
    // The command returns before it asks, so that Source Control is free again.
    const told = await converse('moveLastCommit', {}, pick(WHERE, 'On maint'), runs(/^Move \w+ from master to maint$/));
    await eventually(() => assert.match(told.join(), /Done: Move/));
    assert.equal(repo.git('log', '-1', '--format=%s', 'maint'), 'Fix the crash');
    await undoes(repo, before);
  });

  scenario('why', 'gives the reasons, and changes nothing', async () => {
    const repo = staged();
    await typing(repo, 'Fix the crash');
    await eventually(() => assert.equal(inBox().length, 1));
    const before = repo.state();
    await converse(
      'why',
      {},
      escapes('This fix belongs on maint, not master.', [
        'The changed lines are the same in maint.',
        'Move the fix to maint…',
        'Not a fix',
      ]),
    );
    assert.deepEqual(repo.state(), before);
  });
});
