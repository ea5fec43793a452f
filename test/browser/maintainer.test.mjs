// A maintainer's merges upwards and backports, in the installed VSIX.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { openRepository } from '../support/browser.mjs';

const require = createRequire(import.meta.url);
const { lines } = require('../support/repo.ts');
const { Backporting } = require('../support/backports.ts');
const { teamClone } = require('../support/forks.ts');
const { releasing } = require('../support/merges.ts');

describe('a maintainer in the installed extension', () => {
  it('keeps the newer side with one action, is stopped by a task, and makes the resolution a rule', async () => {
    const tasks = [{ label: 'verify', type: 'shell', command: 'test -e .git/passes', problemMatcher: [] }];
    const repo = releasing().write({ '.vscode/tasks.json': JSON.stringify({ version: '2.0.0', tasks }) });
    const editor = await openRepository(repo.path);
    await editor.show('Branchwise');
    await editor.row('maint').waitFor();
    await editor.run('Branchwise: Merge Upwards');
    await editor.pick('All the way');
    await editor.choice('app.js').filter({ hasText: 'The last 3 merges kept master’s side' }).waitFor();
    await editor.pick('Check each merge');
    await editor.pick('verify');
    await editor.pick('Run 4 steps');
    await editor.row('Accept 1 sure proposal and continue').click();
    await editor.toast('“verify” failed on master').waitFor();
    assert.equal(repo.contains('next', 'maint'), false);
    repo.write({ '.git/passes': '' });
    await editor.toast('“verify” failed on master').getByRole('button', { name: 'Continue' }).click();
    await editor.toast('Always keep the newer side').getByRole('button', { name: 'Write That' }).click();
    await editor.toast('Commit .branchwise.json').waitFor();
    assert.equal(repo.show('next:app.js'), lines({ 1: 'version 2.0', 15: 'fixed' }));
    assert.deepEqual(JSON.parse(repo.read('.branchwise.json')).keepNewer, ['/app.js']);
  });

  it('filters, declines and backports by keyboard on a board of 3,000 changes', async () => {
    const project = new Backporting();
    const { repo } = project;
    const filler = Array.from({ length: 3000 }, (_, i) => {
      const from = i ? '' : 'from refs/heads/main^0\n';
      return `commit refs/heads/main\ncommitter T <t@example.com> ${repo.clock + i} +0000\ndata <<E\nWrite page ${i}\nE\n${from}M 644 inline docs/page.md\ndata <<E\n${i}\nE\n`;
    });
    repo.feed(filler.join('\n'), 'fast-import', '--quiet');
    repo.git('reset', '-q', '--hard');
    repo.clock += 4000;
    project.request(7, 'Fix a crash in <img src=x>', 5, 10);
    const editor = await openRepository(repo.path);
    const { keyboard } = editor.page;
    await editor.show('Branchwise');
    await editor.row('Backports needed').waitFor();
    await editor.run('Branchwise: Show Backport Board');
    const board = editor.webview();
    await board.locator('#summary', { hasText: '3002 in all.' }).waitFor();
    await board.locator('#branch').selectOption({ label: 'All branches side by side' });
    await board.locator('#grid').focus();
    await keyboard.press('End');
    await board.locator('.row.current[aria-rowindex="3003"]').waitFor();
    assert.ok((await board.locator('.row').count()) < 60, 'only the rows in view exist');

    await board.locator('#filter').fill('#7 path:app.js');
    await board.locator('.cell', { hasText: 'clean' }).nth(1).waitFor();
    assert.equal(await board.locator('img').count(), 0);
    for (const key of ['ArrowDown', 'Space', 'ArrowRight', 'd']) await keyboard.press(key);
    await board.locator('.cell.declined').waitFor();
    await keyboard.press('Control+Enter');
    await editor.pick('Run 2 steps');
    await board.locator('.cell.there').waitFor();
    assert.match(repo.show('2.0:app.js'), /fixed10/);
    assert.equal(repo.git('config', 'branchwise.declined'), `${repo.oid('main')} 1.0`);
  });

  it('declines only the ticks that are on show', async () => {
    const project = new Backporting();
    const fix = project.edit('Fix the crash on start', 5);
    const editor = await openRepository(project.repo.path);
    await editor.show('Branchwise');
    await editor.row('Backports needed').first().waitFor();
    await editor.run('Branchwise: Show Backport Board');
    const board = editor.webview();
    for (const branch of ['2.0', '1.0']) {
      await board.locator('#branch').selectOption(branch);
      await board.locator('.cell', { hasText: 'clean' }).waitFor();
      await board.locator('#grid').press('Space');
    }
    await board.getByRole('button', { name: 'Backport 2…' }).waitFor();
    await board.getByRole('button', { name: 'Decline 1' }).click();
    await board.locator('.cell.declined').waitFor();
    assert.equal(project.repo.git('config', '--get-all', 'branchwise.declined'), `${fix} 1.0`);
  });

  it('prepares a release on a board that survives a reload, through a failed check to its requests', async () => {
    const project = new Backporting();
    project.edit('Fix a crash that nobody minded', 50);
    const backported = project.edit('Fix the total of the cart (#5)', 5);
    project.pick(backported, '2.0', '-x');
    project.release('v2.0.1');
    project.edit('Round it too (#6)\n\nFollow-up to #5.', 15);
    project.edit('Fix the crash on empty input (#7)\n\nIt read past the end.', 25);
    project.edit('Add an option for colours (#8)', 35);
    const { repo, upstream } = teamClone(project.repo);
    repo.write({
      '.git/info/exclude': '.branchwise.json\n',
      '.branchwise.json': project.repo.read('.branchwise.json'),
    });
    repo.git('config', 'branchwise.delivery', 'pull-request');
    const editor = await openRepository(repo.path);
    await editor.show('Branchwise');
    await editor.row('Backports needed').waitFor();
    await editor.run('Branchwise: Show Backport Board');
    const board = editor.webview();
    const cell = (subject) => board.locator('.row', { hasText: subject }).locator('.cell');
    await board
      .locator('#summary', {
        hasText: 'Since v2.0.1: ⚠ 2 flagged, 1 needed, 1 less likely. Earlier releases: 1 passed over.',
      })
      .waitFor();
    assert.deepEqual(await board.locator('.row .id').allTextContents(), ['#6', '#5', '#7', '#8']);
    await board.getByRole('button', { name: '1 passed over' }).click();
    await cell('nobody minded').filter({ hasText: 'passed over' }).waitFor();
    await board.getByRole('button', { name: '1 passed over' }).click();

    await board.locator('.row', { hasText: '#5' }).locator('.subject').click();
    await editor.page.keyboard.press('Space');
    await cell('#5').filter({ hasText: '☑ ⚠ lacks follow-up' }).waitFor();
    await cell('#7').click();
    await board.locator('#message', { hasText: 'It read past the end.' }).waitFor();
    await board.getByRole('button', { name: 'Open pull request #7' }).waitFor();
    assert.deepEqual(await board.locator('#files li').allTextContents(), ['app.js']);
    await board.locator('#filter').fill('crash');
    await editor.reload();
    await board.locator('#backport', { hasText: 'Backport 2…' }).waitFor();
    await cell('#7').filter({ hasText: '☑' }).waitFor();
    assert.equal(await board.locator('#filter').inputValue(), 'crash');

    await board.locator('#backport').click();
    await editor.pick('Open one pull request for each change');
    await editor.choice('Open one pull request for all').waitFor();
    await editor.pick('Check each branch');
    await editor.pick('A command');
    await editor.answer('Run after each branch', '! grep -q fixed25 app.js || grep -q adapted app.js');
    await editor.pick('Run 10 steps');
    await editor.row('The check failed').waitFor();
    assert.equal(upstream.git('branch', '--list', 'backport/*'), '');
    repo.write({ 'app.js': `${repo.read('app.js')}adapted\n` });
    await editor.row('Amend with my edits').click();
    for (const head of ['round-it-too', 'crash-empty-input']) await editor.confirm(head, 'Cancel');
    assert.match(upstream.show('backport/2.0/crash-empty-input:app.js'), /adapted/);
    await cell('#7').filter({ hasText: 'pushed' }).waitFor();

    await board.locator('#head').getByRole('button', { name: '2.0' }).click();
    await editor.pick('Retire it');
    await board.locator('#summary', { hasText: '1.0 has had no release yet' }).waitFor();
    await editor.toast('2.0 is retired').getByRole('button', { name: 'Undo' }).click();
    await board.locator('#branch', { hasText: 'Next release of 2.0' }).waitFor();
  });
});
