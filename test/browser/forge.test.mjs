// From the board to an open request on a real Gitea, in the installed VSIX.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { openRepository } from '../support/browser.mjs';

const require = createRequire(import.meta.url);
const { HostedProject, patiently } = require('../support/gitea.ts');

describe('the forge in the installed extension', () => {
  let editor;
  const tokenBox = () => editor.page.locator('.quick-input-box input[type=password]');

  async function disconnect() {
    await editor.more('Connect to the Forge');
    await editor.pick('Disconnect');
    await editor.toast('Disconnected from').waitFor();
  }

  it('connects from the board, follows a label to an open request, and shows what becomes of it', async () => {
    const project = await HostedProject.create();
    const { gitea, repo } = project;
    await project.landed('Add [scaling](command:workbench.action.quit) $(bug)', 5, 'backport 2.x', 'enhancement');
    await project.landed('Fix a crash on empty input', 10, 'no-backport');
    repo.git('config', 'branchwise.delivery', 'pull-request');
    editor = await openRepository(repo.path);
    await editor.show('Branchwise');
    await editor.row('Backports needed').waitFor();
    await editor.run('Branchwise: Show Backport Board');
    const board = editor.webview();
    const cell = (id) => board.locator('.row', { hasText: id }).locator('.cell');
    await cell('#1').filter({ hasText: 'less likely' }).waitFor();

    await board.getByRole('button', { name: 'Connect…' }).click();
    await tokenBox().waitFor();
    await editor.answer('Token for 127.0.0.1', 'mistyped');
    await editor.page.locator('.quick-input-message', { hasText: 'does not accept the token' }).waitFor();
    await editor.answer('Token for 127.0.0.1', gitea.token);
    await cell('#1').filter({ hasText: 'asked for' }).waitFor();
    await cell('#2').filter({ hasText: 'declined' }).waitFor();
    await cell('#1').click();
    await board.locator('#why', { hasText: '#1 has the label “backport 2.x”.' }).waitFor();
    await board.locator('#backport').click();
    await editor.choice('Backport of #1').waitFor();
    await editor.choice('enhancement').waitFor();
    await editor.pick('and open the pull request');
    await editor.toast('#3 into 2.x has been opened').getByRole('button', { name: 'Show the Pull Request' }).waitFor();
    const [{ title, labels, head }] = await project.requests('2.x');
    assert.equal(title, 'Add [scaling](command:workbench.action.quit) $(bug) (backport to 2.x)');
    assert.deepEqual(
      labels.map(({ name }) => name),
      ['enhancement'],
    );
    await cell('#1').filter({ hasText: '#3 open' }).waitFor();
    await editor.row(`${head.ref}, #3 open`).waitFor();

    await project.api('POST', `statuses/${head.sha}`, { state: 'failure', context: 'tests' });
    await editor.more('Refresh');
    await cell('#1').filter({ hasText: '#3 failing' }).waitFor();
    await board.getByRole('button', { name: 'Open its backport #3' }).waitFor();
    await patiently(() => project.api('POST', 'pulls/3/merge', { Do: 'squash' }));
    repo.git('fetch', '-q');
    await cell('#1').filter({ hasText: '✓ #3 merged' }).waitFor();

    await editor.more('Report a Problem');
    const { page } = editor;
    await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
    await editor.toast('Nothing has been sent').getByRole('button', { name: 'Copy the Report' }).click();
    const report = await editor.repeat(async () => {
      const text = await page.evaluate(() => navigator.clipboard.readText());
      assert.match(text, /GET http:\S+\/pulls \[200\]/);
      return text;
    });
    assert.ok(!report.includes(gitea.token) && !report.includes('mistyped'));
    await disconnect();
    await page.locator('.sidebar .monaco-list-row', { hasText: '#3' }).first().waitFor({ state: 'detached' });
  });

  it('turns a push that Gitea’s branch protection refuses into a request, and falls back to its address', async () => {
    const project = await HostedProject.create();
    const { gitea, repo } = project;
    await project.api('POST', 'branch_protections', { rule_name: 'main' });
    project.edit('Add scaling', 5);
    editor = await openRepository(repo.path);
    await editor.more('Connect to the Forge');
    await tokenBox().waitFor();
    await editor.answer('Token for 127.0.0.1', await gitea.tokenOf('dev', ['read:repository']));
    await editor.toast('Connected to').waitFor();
    await editor.run('Git: Push');
    await editor.toast('was refused').getByRole('button', { name: 'Make a Pull Request' }).click();
    const [tab] = await Promise.all([
      editor.page.context().waitForEvent('page'),
      editor.pick('and open the pull request'),
    ]);
    await tab.waitForURL(/\/compare\/main\.\.\.fix\/add-scaling\?title=/);
    await tab.close();
    await editor.toast('only read').waitFor();

    await editor.toast('only read').getByRole('button', { name: 'Connect…' }).click();
    await editor.choice('Connect anew').waitFor();
    await editor.pick('Connect anew');
    await tokenBox().waitFor();
    await editor.answer('Token for 127.0.0.1', gitea.token);
    await editor.choice('Run 1 step').waitFor();
    await editor.pick('Run 1 step');
    await editor.toast('#1 into main has been opened').waitFor();
    await editor.show('Branchwise');
    await editor.row('fix/add-scaling, current · #1 open').waitFor();
    await disconnect();
  });
});
