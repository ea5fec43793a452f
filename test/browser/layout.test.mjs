// What the sidebar makes of a project's history.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { openRepository } from '../support/browser.mjs';

const require = createRequire(import.meta.url);
const { Repo } = require('../support/repo.ts');
const { FIXED, gitFlow, young } = require('../support/layouts.ts');

describe('the sidebar', () => {
  it('asks where it is unsure, takes a correction with one click, and can forget it', async () => {
    const repo = young().branch('1.x');
    const editor = await openRepository(repo.path);
    await editor.show('Branchwise');
    await editor.row('Are fixes merged upwards?').waitFor();
    await editor.row('No, they are backported').click();
    await editor.row('Are fixes merged upwards?').waitFor({ state: 'detached' });
    await editor.row('1.x').click();
    await editor.row('Backports needed').waitFor();
    assert.equal(repo.git('config', 'branchwise.flow'), 'backport');
    await editor.more('Configure Workflow');
    await editor.pick('Forget my answers');
    await editor.row('Yes, they are merged').click();
    await editor.row('Are fixes merged upwards?').waitFor({ state: 'detached' });
    assert.equal(repo.git('config', 'branchwise.flow'), 'merge-up');
  });

  it('shows a topic as merged once it is squashed, also in the flow map', async () => {
    const repo = young();
    repo.commitOn('search:main', 'Add a search');
    repo.commitOn('search', 'Test the search');
    const editor = await openRepository(repo.path);
    await editor.show('Branchwise');
    await editor.row('Not merged').waitFor();
    repo.git('merge', '--squash', 'search');
    repo.commit('Add a search (#1)', {});
    await editor.row('search').filter({ hasText: 'squashed' }).waitFor();
    await editor.more('Show Flow Map');
    await editor.webview().getByLabel('search: squashed into main').waitFor();
  });

  it('shows a view only once it has something to say, and keeps the palette short', async () => {
    const repo = Repo.classic().clone();
    const editor = await openRepository(repo.path);
    await editor.show('Branchwise');
    await editor.row('maint').waitFor();
    for (const title of ['Topics', 'Audit', 'Past Operations']) await editor.pane(title).waitFor({ state: 'detached' });
    repo.commitOn('search:master', 'Add a search');
    await editor.pane('Topics').getByText('search', { exact: true }).waitFor();
    const commands = await editor.paletteCommands();
    assert.ok(
      commands.length <= 16 && commands.includes('Merge Upwards…') && !commands.includes('Abort'),
      commands.join(),
    );
  });

  it('counts the audit’s findings while that view is collapsed', async () => {
    const repo = Repo.classic();
    repo.commitOn('maint', 'Fix the crash', FIXED);
    const editor = await openRepository(repo.path);
    await editor.show('Branchwise');
    await editor.page.locator('.pane-header', { hasText: 'Audit (1)' }).waitFor();
  });

  it('starts a git-flow hotfix from production, with the project’s prefix', async () => {
    const repo = gitFlow();
    repo.git('config', 'gitflow.prefix.hotfix', 'urgent/');
    const editor = await openRepository(repo.path);
    await editor.show('Branchwise');
    await editor.row('master, from develop').waitFor();
    await editor.run('Start Topic');
    await editor.pick('A hotfix');
    await editor.page.locator('.quick-input-title', { hasText: 'master' }).waitFor();
    await editor.page.keyboard.type('crash');
    await editor.page.keyboard.press('Enter');
    await editor.choice('Run ').waitFor();
    await editor.page.keyboard.press('Enter');
    await editor.toast('Done').waitFor();
    assert.equal(repo.current, 'urgent/crash');
    assert.equal(repo.oid('HEAD'), repo.oid('master'));
  });
});
