// The dialogs and notices that stand between the user and a commit that they did not mean.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { drive, openRepository, openWindow } from '../support/browser.mjs';

const require = createRequire(import.meta.url);
const { lines, Repo, tempFolder } = require('../support/repo.ts');
const { assertContains, assertLacks } = require('../support/assertions.ts');
const { Backporting } = require('../support/backports.ts');
const { cli, conflicting, waiting } = require('../support/core.ts');
const { misordered } = require('../support/merges.ts');

describe('the guards of the installed extension', () => {
  async function open(path, row, opener = openRepository) {
    const editor = await opener(path);
    await editor.show('Branchwise');
    await editor.row(row).waitFor();
    return editor;
  }

  it('leave an unusual merge out of the cascade, and make it only after a dialog with the facts', async () => {
    const repo = misordered();
    const editor = await open(repo.path, '5.0');
    await editor.run('Branchwise: Merge Upwards');
    await editor.pick('All the way');
    await editor.choice('Merging stable into 5.0 is left out').waitFor();
    await editor.pick('Run 1 step');
    await editor.toast('stable was not merged into 5.0').getByRole('button', { name: 'Merge stable into' }).click();
    await editor.pick('Run 1 step');
    await editor.dialog('They include v6.0.0').waitFor();
    assertLacks(repo, '5.0', 'v6.0.0');
    await editor.confirm('They include v6.0.0', 'Merge Anyway');
    await editor.toast('Done: Merge stable upwards into 5.0').waitFor();
    assertContains(repo, '5.0', 'v6.0.0');
  });

  it('offer to mark a file as resolved when Continue finds its markers gone', async () => {
    const repo = conflicting();
    repo.attempt('merge', 'maint');
    const editor = await open(repo.path, 'app.js');
    repo.write({ 'app.js': lines({ 5: 'both' }) });
    await editor.run('Branchwise: Continue');
    await editor.confirm('No conflict markers are left in app.js', 'Mark as Resolved');
    await editor.pane('Conflicts').waitFor({ state: 'detached' });
    assert.equal(repo.show('master:app.js'), lines({ 5: 'both' }));
  });

  it('takeStage: says what the whole file drops besides its conflicts', async () => {
    const repo = conflicting();
    repo.commit('Feature', { 'app.js': lines({ 5: 'master', 15: 'callNewFunction();' }) });
    repo.attempt('merge', 'maint');
    const editor = await open(repo.path, 'app.js');
    await editor.more('Take Whole File');
    await editor.pick(':3: maint');
    await editor.confirm(/It drops 1 other line:\s+callNewFunction/, 'Take Whole File');
    await editor.row('No conflicts left').waitFor();
    assert.equal(repo.read('app.js'), lines({ 5: 'maint' }));
  });

  for (const starter of ['git', 'Branchwise']) {
    it(`ask before conflict markers are committed in a merge that ${starter} started`, async () => {
      const repo = conflicting();
      const tip = repo.oid('master');
      if (starter === 'git') repo.attempt('merge', 'maint');
      else cli(repo, ['merge-up', '--yes', '--to', 'master']);
      repo.git('add', 'app.js');
      const editor = await open(repo.path, 'No conflicts left');
      await editor.row('No conflicts left').click();
      await editor.confirm('conflict markers in app.js (line 5)', 'Cancel');
      await editor.page.locator('.statusbar-item', { hasText: 'Ln 5' }).waitFor();
      assert.equal(repo.oid('master'), tip);
      await editor.row('No conflicts left').click();
      await editor.confirm('conflict markers in app.js (line 5)', 'Commit Anyway');
      await editor.row('No conflicts left').waitFor({ state: 'hidden' });
      assert.match(repo.show('HEAD:app.js'), /^<{7} /m);
    });
  }

  it('offer to pick anyway what every branch has', async () => {
    const project = new Backporting();
    const fix = project.edit('Fix the crash on start', 5);
    const tips = ['1.0', '2.0'].map((branch) => project.pick(fix, branch, '-x'));
    const editor = await open(project.repo.path, '2.0');
    await editor.run('Branchwise: Backport (Cherry-pick)');
    await editor.pick('Fix the crash on start');
    await editor.answer('Backport which commits?');
    await editor.toast('Every maintained branch has this').getByRole('button', { name: 'Pick Anyway' }).click();
    await editor.pick('1.0');
    await editor.answer('Backport to which branches?');
    await editor.pick('Run 1 step');
    await editor.toast('Done').waitFor();
    assert.deepEqual([project.repo.oid('1.0~'), project.repo.oid('2.0')], tips);
  });

  it('show the progress of an operation that lasts, and stop it on Cancel', async () => {
    const repo = waiting();
    repo.hook('commit-msg', 'until [ -e .git/go ]; do sleep 0.1; done');
    const editor = await open(repo.path, 'maint');
    await editor.run('Branchwise: Merge Upwards');
    await editor.pick('All the way');
    await editor.pick('Run 2 steps');
    await editor.toast('Merge maint').getByRole('button', { name: 'Cancel' }).click();
    await editor.toast('Merge maint').getByRole('button', { name: 'Cancel' }).waitFor({ state: 'hidden' });
    repo.write({ '.git/go': '' });
    await drive('idle');
    assertLacks(repo, 'next', 'maint');
  });

  it('run the check task of the repository’s own folder, though another has one of that name', async () => {
    const [other, repo] = [tempFolder(), waiting()];
    const tasks = (command) =>
      JSON.stringify({ version: '2.0.0', tasks: [{ label: 'verify', type: 'shell', command, problemMatcher: [] }] });
    repo.write({ '.vscode/tasks.json': tasks('touch .git/verified') });
    new Repo(other).write({ '.vscode/tasks.json': tasks('exit 1') });
    const workspace = join(tempFolder(), 'both.code-workspace');
    writeFileSync(workspace, JSON.stringify({ folders: [{ path: other }, { path: repo.path }] }));
    const editor = await open(workspace, 'maint', openWindow);
    await editor.run('Branchwise: Merge Upwards');
    await editor.pick('All the way');
    await editor.pick('Check each merge');
    await editor.pick('verify');
    await editor.pick('Run 4 steps');
    await editor.toast('Done').waitFor();
    assert.equal(repo.has('.git/verified'), true);
  });
});
