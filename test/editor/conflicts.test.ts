import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import * as vscode from 'vscode';
import { assertContains } from '../support/assertions';
import { Repo } from '../support/repo';
import { converse, pick, runs } from './scenario';
import { activeTab, closeAll, eventually, labels, nodes, openInEditor, run } from './support';

function sides(files) {
  const repo = Repo.init();
  repo.commit('Base', files('base'));
  repo.commitOn('maint:master', 'Theirs', files('theirs'));
  repo.commit('Ours', files('ours'));
  return repo;
}

describe('conflicts in the editor', () => {
  afterEach(closeAll);

  it('appears for a terminal’s merge, opens stages in their encoding, and resolves', async () => {
    const encoded = (word) => ({
      'legacy.py': Buffer.from(`${word} \x80\xe9\n`, 'latin1'),
      'wide.py': Buffer.from(`\uFEFF${word} €é\n`, 'utf16le'),
    });
    const repo = sides(encoded);
    const { app, opened } = await openInEditor(repo);
    repo.attempt('merge', 'maint');
    await eventually(async () =>
      assert.deepEqual(await labels(app, 'conflicts'), ['Merging maint into master', 'legacy.py', 'wide.py']),
    );
    assert.equal(app.trees.get('conflicts').view.badge.value, 2);
    for (const path of ['legacy.py', 'wide.py']) {
      const stages = await nodes(app, 'conflicts', path);
      assert.deepEqual(
        stages.slice(1, 3).map((node) => node.label),
        [':2: master (current)', ':3: maint (being merged)'],
      );
      await run('branchwise.openStage', stages[2]);
      const { document } = await eventually(() => {
        assert.equal(basename(vscode.window.activeTextEditor.document.uri.path), path);
        return vscode.window.activeTextEditor;
      });
      assert.equal(document.getText(), 'theirs €é\n');
      assert.equal(document.languageId, 'python');
      assert.ok(!vscode.workspace.fs.isWritableFileSystem(document.uri.scheme), 'a stage can be edited');
    }
    await run('branchwise.openConflict', { path: 'legacy.py' });
    assert.match(vscode.window.activeTextEditor.document.getText(), /ours €é/);
    await run('branchwise.showCombinedDiff', { path: 'legacy.py' });
    assert.equal(vscode.window.activeTextEditor.document.languageId, 'branchwise-combined-diff');
    await converse('compareStages', { path: 'legacy.py' }, pick('Compare legacy.py', 'What master changed'));
    assert.match(activeTab().label, /:1: base, \w{7} ↔ :2: master \(current\)/);

    for (const path of ['legacy.py', 'wide.py']) await run('branchwise.takeStage', { path, stage: 3 });
    await run('branchwise.continue');
    assert.deepEqual(readFileSync(join(repo.path, 'wide.py')), encoded('theirs')['wide.py']);
    assertContains(repo, 'master', 'maint');
    assert.deepEqual(opened.conflicts, undefined);
  });

  it('carries on after a commit made by hand, and ends where the user started', async () => {
    const repo = sides((word) => ({ file: word }))
      .branch('next')
      .branch('topic')
      .on('topic');
    const { app } = await openInEditor(repo);
    await converse('mergeUp', { branch: 'maint' }, runs('Merge maint upwards into master and next'));
    assert.deepEqual(await labels(app, 'operation'), [
      'Merge maint into master',
      'Merge master into next',
      'Return to topic',
    ]);
    repo.commit('By hand', { file: 'resolved' });
    await eventually(() => assert.deepEqual([repo.show('next:file'), repo.current], ['resolved', 'topic']));
    await eventually(async () =>
      assert.deepEqual(await labels(app, 'journal'), ['Merge maint upwards into master and next']),
    );
  });

  it('lists 2,000 conflicts a page at a time', async () => {
    const repo = sides((word) => Object.fromEntries(Array.from({ length: 2000 }, (_, i) => [`many/${i}`, word])));
    repo.attempt('merge', 'maint');
    const { app } = await openInEditor(repo);
    assert.deepEqual(
      [app.trees.get('conflicts').view.badge.value, (await nodes(app, 'conflicts')).length],
      [2000, 201],
    );
  });
});
