import assert from 'node:assert/strict';
import { join } from 'node:path';
import * as vscode from 'vscode';
import { lines, Repo } from '../support/repo';
import { answering, closeAll, eventually, openInEditor, pause, recordGit, run, settled, warnings } from './support';

const staged = () => Repo.classic().stage({ 'app.js': lines({ 5: 'fixed' }) });
const inBox = () => warnings((uri) => uri.scheme === 'vscode-scm');

async function typing(repo, message) {
  const opened = await openInEditor(repo);
  await run('workbench.view.scm');
  opened.session.scm.inputBox.value = message;
  return opened;
}

describe('the warning in the editor', () => {
  afterEach(closeAll);

  it('marks the commit box and the evidence, offers Quick Fixes, and can be waved off', async () => {
    await typing(staged(), 'Fix the crash');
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
      ['Commit on maint instead…', 'Why?', 'Not a fix'],
    );
    await run(fixes[2].command.command, ...fixes[2].command.arguments);
    await eventually(() =>
      assert.deepEqual(
        warnings(() => true),
        [],
      ),
    );
  });

  it('starts no git process while the user types, not even for a cited commit', async () => {
    const repo = staged();
    const { app, session } = await typing(repo, 'Fix');
    await eventually(() => assert.equal(inBox().length, 1));
    const calls = recordGit(app);
    await settled(calls);
    calls.length = 0;
    for (const [message, expected] of [
      ['Add colours', 0],
      ['Fix the crash', 1],
      [`Fix the crash\n\nFixes: ${repo.oid('master')}`, 0],
    ] as const) {
      session.scm.inputBox.value = message;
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

  it('changes nothing when the preview is cancelled, and undoes what it ran', async () => {
    const repo = Repo.classic();
    repo.commitOn('topic:master', 'Work');
    repo.stage({ 'app.js': lines({ 5: 'fixed' }) });
    const { session } = await typing(repo, 'Fix the crash');
    const before = repo.state();
    await answering('Escape', 'mergeTopic', { branch: 'topic', into: 'next' });
    assert.deepEqual([repo.state(), session.runner.journal.entries()], [before, []]);
    await answering('Enter', 'commitOnOlder', { into: 'maint' });
    assert.deepEqual(
      [repo.git('log', '-1', '--format=%s', 'maint'), session.scm.inputBox.value],
      ['Fix the crash', ''],
    );
    await answering('Enter', 'undo');
    assert.deepEqual(repo.state(), before);
  });
});
