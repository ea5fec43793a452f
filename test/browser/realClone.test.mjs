// The main path in a clone with the tools and the clutter of a real project.
import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { openRepository, openWindow } from '../support/browser.mjs';

const require = createRequire(import.meta.url);
const { lines, Repo, tempFolder } = require('../support/repo.ts');
const { installHusky, PACKAGES } = require('../support/husky.ts');
const { bytesIn } = require('../support/messy.ts');

const logged = (name, command) => `echo "${name} on $(git branch --show-current)" >> .git/hooks.log\n${command}\n`;
const hookLog = (repo) => repo.read('.git/hooks.log').trim().split('\n');

/** maint still tracks the .env that master ignores. */
function realClone() {
  const origin = Repo.init();
  const library = Repo.classic();
  origin.git('-c', 'protocol.file.allow=always', 'submodule', '-q', 'add', library.path, 'lib');
  origin.commit('chore: start', {
    'app.js': lines(),
    'notes.txt': 'notes\n',
    '.env': 'KEY=example\n',
    '.gitignore': 'node_modules\n',
    'package.json': JSON.stringify({
      commitlint: { extends: ['@commitlint/config-conventional'] },
      'lint-staged': {
        '*.js': 'sh -c \'node --check "$0" && echo "lint-staged checked $(basename "$0")" >> .git/hooks.log\'',
      },
    }),
    '.husky/pre-commit': logged('pre-commit', 'lint-staged'),
    '.husky/commit-msg': logged('commit-msg', 'commitlint --edit "$1"'),
    '.husky/post-merge': logged('post-merge', ''),
  });
  origin.git('tag', 'v1.0');
  origin.branch('maint').commit('feat: add extras', { 'extras.js': lines({}, 20, 'extra'), '.env': null });
  origin.commit('chore: ignore local settings', { '.gitignore': 'node_modules\n.env\n' });
  origin.commitOn('next:master', 'feat: try something');

  const repo = origin.clone();
  repo.git('-c', 'protocol.file.allow=always', 'submodule', '-q', 'update', '--init');
  repo.git('config', 'submodule.recurse', 'true');
  symlinkSync(PACKAGES, join(repo.path, 'node_modules'));
  installHusky(repo).stage({ 'app.js': lines({ 5: 'const value5 = 50;' }) });
  return repo.write({
    'app.js': lines({ 5: 'const value5 = 50;', 6: '// unstaged, on the very next line' }),
    'notes.txt': 'unstaged notes\r\n',
    '.env': 'KEY=my secret\n',
    'lib/notes.txt': 'unstaged in the submodule\n',
    'ideas.txt': 'untracked\n',
  });
}

describe('the installed extension in a real clone', () => {
  let editor;
  const open = async (folder) => (editor = await openRepository(folder));

  async function takeQuickFix(message) {
    // The item names its repository once the submodule is open too. Its commit box would take the focus as it appears.
    await editor.page.locator('.statusbar-item', { hasText: /\w: (maint has this code too|Fix belongs)/ }).waitFor();
    await editor.typeMessage(message);
    await editor.openQuickFixes();
    await editor.page.keyboard.press('Enter');
    await editor.pick('On maint');
    await editor.choice('maint, master and next will be checked out').waitFor();
    await editor.pick('Run ');
  }

  function assertDelivered(repo, filesBefore) {
    for (const branch of ['maint', 'master', 'next'])
      assert.equal(repo.show(`${branch}:app.js`), lines({ 5: 'const value5 = 50;' }), branch);
    assert.deepEqual(bytesIn(repo.path), filesBefore);
    assert.equal(repo.current, 'master');
    assert.equal(repo.git('status', '-s'), ' M app.js\n m lib\n M notes.txt\n?? ideas.txt');
    assert.equal(repo.git('stash', 'list'), '');
  }

  it('takes a fix to maint, master and next through husky, commitlint and lint-staged, and leaves every byte', async () => {
    const repo = realClone();
    const before = bytesIn(repo.path);
    await open(repo.path);
    await takeQuickFix('fix: correct the fifth value');
    await editor.toast('Done: Commit on maint').waitFor();
    assertDelivered(repo, before);
    assert.deepEqual(hookLog(repo), [
      'pre-commit on maint',
      'lint-staged checked app.js',
      'commit-msg on maint',
      'commit-msg on master',
      'post-merge on master',
      'commit-msg on next',
      'post-merge on next',
    ]);
  });

  it('shows what commitlint refuses, and goes on with an edited message', async () => {
    const repo = realClone();
    const before = bytesIn(repo.path);
    const { page } = await open(repo.path);
    await takeQuickFix('Fix the fifth value');
    await page.locator('.editor-instance .view-line', { hasText: /type.may.not.be.empty/ }).waitFor();
    await editor.row('Skip hooks').waitFor();
    await editor.toast('the commit-msg hook refused').getByRole('button', { name: 'Edit Message' }).click();
    await editor.answer('Commit message', 'fix: correct the fifth value');
    await editor.toast('Done: Commit on maint').waitFor();
    assertDelivered(repo, before);
    assert.equal(repo.git('log', '-1', '--format=%s', 'maint'), 'fix: correct the fifth value');
  });

  it('offers to fetch what a shallow clone lacks, and then shows the plan', async () => {
    const origin = Repo.classic();
    origin.commitOn('maint', 'Fix five', { 'app.js': lines({ 5: 'fixed' }) });
    const repo = origin.clone('--depth=1', '--no-single-branch');
    await open(repo.path);
    await editor.show('Branchwise');
    await editor.row('maint').waitFor();
    await editor.run('Branchwise: Merge Upwards');
    await editor.pick('All the way');
    await editor.toast('too shallow').getByRole('button', { name: 'Fetch Whole History' }).click();
    await editor.pick('All the way');
    await editor.pick('Run ');
    await editor.toast('Done: Merge maint upwards').waitFor();
    assert.equal(repo.show('next:app.js'), lines({ 5: 'fixed' }));
  });

  it('finds an unsaved fix-up in a folder opened through a symbolic link, and opens each file once', async () => {
    const repo = Repo.classic();
    repo.commit('Master’s way', { 'app.js': lines({ 5: 'master' }) });
    repo.commitOn('maint', 'Maint’s way', { 'app.js': lines({ 5: 'maint' }) });
    const link = join(tempFolder(), 'linked');
    symlinkSync(repo.path, link);
    editor = await openWindow(link);
    const { page } = editor;
    await editor.show('Explorer');
    for (const name of ['notes.txt', 'app.js']) await editor.row(name).dblclick();
    await editor.show('Branchwise');
    await editor.row('1 change waiting for master').waitFor();
    await editor.run('Branchwise: Merge Upwards');
    await editor.pick('All the way');
    await editor.pick('Run ');
    await page.locator('.editor-instance .view-line', { hasText: '<<<<<<<' }).waitFor();
    await editor.inline(':3: maint', 'Accept Incoming');
    await editor.row('No conflicts left').waitFor();
    assert.equal(await page.locator('.tab', { hasText: 'app.js' }).count(), 1);

    await page.locator('.tab', { hasText: 'notes.txt' }).click();
    await page.locator('.editor-instance .view-line', { hasText: 'notes' }).click();
    await page.keyboard.type('!');
    await page.locator('.tab.dirty').waitFor();
    await editor.row('No conflicts left').click();
    await editor.choice('notes.txt').waitFor();
    await editor.pick('Include them');
    await editor.toast('Done: Merge maint upwards').waitFor();
    assert.equal(repo.show('next:notes.txt'), 'notes!\n');
  });
});
