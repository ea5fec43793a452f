// From the warning to a pull request. The servers are bare repositories, and the browser's request is answered here.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { openRepository, openWindow } from '../support/browser.mjs';

const require = createRequire(import.meta.url);
const { lines, Repo } = require('../support/repo.ts');
const { cli } = require('../support/core.ts');
const { branchesOf, forkClone, pushAsColleague, teamClone } = require('../support/forks.ts');

const APP = 'src/flask/app.py';
const FIX = { [APP]: lines({ 5: 'fixed' }) };

/** Laid out like Flask: fixes go to stable, which is merged into main. */
function flask() {
  const repo = Repo.init('main');
  repo.commit('start', { [APP]: lines() });
  repo.git('tag', '3.1.0');
  repo.branch('stable').commit('add a feature');
  repo.commitOn('stable', 'fix typo');
  repo.merge('stable');
  return repo;
}

describe('pull requests in the installed extension', () => {
  let editor;
  const open = async (folder) => (editor = await openRepository(folder));
  const acceptDefault = async (text) => {
    await editor.choice(text).and(editor.page.locator('.focused')).waitFor();
    await editor.page.keyboard.press('Enter');
  };
  async function openedAddress() {
    const context = editor.page.context();
    await context.route(/^https:\/\/git(hub|\.example)\.com\//, (route) => route.fulfill({ body: 'A forge' }));
    const request = context.waitForEvent('request', (each) => each.url().startsWith('https://git'));
    await editor.page.locator('.monaco-dialog-box').getByRole('button', { name: 'Open', exact: true }).click();
    const url = new URL((await request).url());
    // The forge's tab would keep the keyboard from the next test.
    while (context.pages().length < 2) await context.waitForEvent('page');
    await context.pages()[1].close();
    return url;
  }

  it('takes a contributor who accepts every default to a request against stable, and back', async () => {
    const { repo, upstream, fork } = forkClone(flask(), 'pallets/flask');
    const [local, remote] = [branchesOf(repo), branchesOf(upstream)];
    repo.git('switch', '-qc', 'my-fix', 'upstream/main');
    const { page } = await open(repo.stage(FIX).path);
    await editor.typeMessage('Fix a crash with a & b');
    await editor.openQuickFixes();
    await page.keyboard.press('Enter');
    await acceptDefault('Move my-fix onto stable, and open a pull request');
    await acceptDefault('Run ');
    const address = await openedAddress();
    assert.equal(address.origin + address.pathname, 'https://github.com/pallets/flask/compare/stable...dev:my-fix');
    assert.equal(address.searchParams.get('title'), 'Fix a crash with a & b');
    assert.equal(fork.git('log', '--format=%s', 'stable..my-fix'), 'Fix a crash with a & b');
    assert.equal(branchesOf(repo), `${local}\nmy-fix ${fork.oid('my-fix')}`);
    assert.equal(branchesOf(upstream), remote);

    await editor.run('Branchwise: Undo Last Operation');
    await acceptDefault('Run ');
    await page.locator('.scm-editor', { hasText: /Fix.a.crash/ }).waitFor();
    assert.equal(repo.git('status', '-s'), `M  ${APP}`);
  });

  it('openRequest: opens the address again from the journal', async () => {
    const { repo, upstream } = teamClone(flask());
    repo.commitOn('new-idea:main', 'Add an idea');
    repo.git('config', 'branchwise.delivery', 'pull-request');
    await open(repo.path);
    await editor.show('Branchwise');
    await editor.inline('new-idea', 'Merge Topic');
    await editor.answer('Merge new-idea into which branch?');
    await acceptDefault('Run ');
    await editor.page.locator('.monaco-dialog-box').getByRole('button', { name: 'Cancel' }).click();
    assert.equal(upstream.oid('new-idea'), repo.oid('new-idea'));
    await editor.expand('Past Operations');
    await editor.row('Ask for new-idea').click();
    await editor.row('Open the pull request into main').click();
    assert.equal((await openedAddress()).pathname, '/acme/shop/compare/main...new-idea');
  });

  it('keeps a hasty commit in sight, and turns the editor’s refused push into a request', async () => {
    const { repo, upstream } = teamClone(flask(), 'git@git.example.com:pallets/web/flask.git');
    const { page } = await open(repo.stage(FIX).path);
    await editor.typeMessage('Fix a crash');
    await page.keyboard.press('Control+Enter');
    await page.locator('.statusbar-item', { hasText: /Unpushed fix \w+ belongs on stable/ }).waitFor();
    await editor.show('Branchwise');
    await editor.row('Move the fix to stable').waitFor();
    await editor.run('Git: Push');
    await editor.toast('was refused').getByRole('button', { name: 'Make a Pull Request' }).click();
    await editor.pick('GitLab');
    await acceptDefault('Run ');
    assert.equal((await openedAddress()).pathname, '/pallets/web/flask/-/merge_requests/new');
    assert.equal(repo.oid('main'), upstream.oid('main'));
    assert.equal(upstream.show(`fix/crash:${APP}`), FIX[APP]);
  });

  it('shows a waiting operation after a reload, and redoes its merge when the editor’s push is refused', async () => {
    const project = flask();
    project.commitOn('stable', 'fix a crash', FIX);
    const origin = project.clone('--bare');
    const repo = origin
      .clone()
      .write({ 'notes.txt': 'mine\n' })
      .stage({ [APP]: lines({ 15: 'mine' }) });
    cli(repo, ['merge-up', '--pause', '--stash', '--yes']);
    editor = await openWindow(repo.path);
    const { page } = editor;
    const sign = page.locator('.statusbar-item', { hasText: /Not finished: .* your changes are set aside/ });
    await page.locator('.activitybar .badge[aria-label*="1 operation not finished"]').waitFor();
    await sign.click();
    await editor.row('Return to main').waitFor();
    await editor.run('Branchwise: Continue');
    await sign.waitFor({ state: 'detached' });
    await page.locator('.activitybar .badge[aria-label*="not finished"]:visible').waitFor({ state: 'detached' });

    const theirs = pushAsColleague(origin, 'main', 'theirs');
    await editor.run('Git: Push');
    await editor.toast('origin has commits on main').getByRole('button', { name: 'Fetch and Redo' }).click();
    await acceptDefault('Run ');
    await editor.toast('Done: Bring').getByRole('button', { name: 'Push' }).click();
    await acceptDefault('Run 1 step');
    await editor.toast('Done: Push').waitFor();
    assert.deepEqual([origin.oid('main^1'), origin.oid('main^2')], [theirs, origin.oid('stable')]);
    assert.equal(repo.read(APP), lines({ 5: 'fixed', 15: 'mine' }));
  });

  it('offers the move in the Commit button’s menu, and remembers the other way', async () => {
    const { repo } = forkClone(flask());
    const { page } = await open(repo.stage(FIX).path);
    await editor.typeMessage('Fix a crash');
    await page.locator('.sidebar [aria-label^="Move or Backport This Fix"]').waitFor();
    await page.locator('.scm-view .monaco-dropdown-button').click();
    await page.getByRole('menuitem', { name: 'Commit & Move to stable' }).click({ delay: 200 });
    await editor.pick('On stable');
    await acceptDefault('Run ');
    await editor.toast('Done: Move').waitFor();
    assert.equal(repo.git('log', '-1', '--format=%s', 'stable'), 'Fix a crash');
    assert.equal(repo.git('config', 'branchwise.delivery'), 'direct');
  });

  it('ends git’s waiting commit when the Quick Fix in COMMIT_EDITMSG is taken', async () => {
    const repo = flask().stage(FIX);
    const { page } = await open(repo.path);
    await editor.show('Source Control');
    await page
      .getByRole('button', { name: /^Commit Changes/ })
      .first()
      .click();
    await page.locator('.editor-instance .view-line').first().click();
    await page.keyboard.type('Fix a crash');
    await editor.openQuickFixes('.editor-instance');
    await page.locator('.action-widget .monaco-list-row.focused', { hasText: 'Move the fix to stable' }).waitFor();
    await page.keyboard.press('Enter');
    await acceptDefault('On stable');
    await acceptDefault('Run ');
    await editor.toast('Done: Commit on stable').waitFor();
    assert.equal(await page.locator('.tab', { hasText: 'COMMIT_EDITMSG' }).count(), 0);
    assert.equal(repo.git('log', '-1', '--format=%s', 'stable'), 'Fix a crash');
    assert.equal(await editor.toast('cannot lock').count(), 0);
  });

  it('fetches, asks for one merge upwards, and shows the next step once it is merged', async () => {
    const project = Repo.classic();
    const { repo, upstream } = forkClone(project);
    project.commitOn('maint', 'Fix five', { 'app.js': lines({ 5: 'fixed' }) });
    upstream.git('fetch', '-q', project.path, 'maint:maint');
    await open(repo.path);
    await editor.show('Branchwise');
    await editor.row('maint').waitFor();
    await editor.run('Branchwise: Merge Upwards');
    await acceptDefault('All the way');
    await editor.choice('directly instead').waitFor();
    await acceptDefault('Run ');
    assert.match((await openedAddress()).searchParams.get('body'), /If it is squashed/);
    await editor.row('1 change waiting for master, requested').waitFor();
    upstream.git('fetch', '-q', repo.path, 'merge-up/maint-into-master:master');
    repo.git('fetch', '-q', 'upstream');
    await editor.toast('The next step is master into next').waitFor();
    await editor.row('1 change waiting for next, next step').waitFor();
  });
});
