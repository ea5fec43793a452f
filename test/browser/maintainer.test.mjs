// A maintainer's merges upwards and backports, in the installed VSIX.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { useEditor } from '../support/browser.mjs';

const require = createRequire(import.meta.url);
const { lines, tempFolder } = require('../support/repo.ts');
const { Backporting } = require('../support/backports.ts');
const { releasing } = require('../support/merges.ts');

describe('a maintainer in the installed extension', () => {
  const open = useEditor(tempFolder());

  it('keeps the newer side with one action, is stopped by a task, and makes the resolution a rule', async () => {
    const tasks = [{ label: 'verify', type: 'shell', command: 'test -e .git/passes', problemMatcher: [] }];
    const repo = releasing().write({ '.vscode/tasks.json': JSON.stringify({ version: '2.0.0', tasks }) });
    const editor = await open(repo.path);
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
    const editor = await open(repo.path);
    const { keyboard } = editor.page;
    await editor.show('Branchwise');
    await editor.row('Backports needed').waitFor();
    await editor.run('Branchwise: Show Backport Board');
    const board = editor.webview();
    await board.locator('#summary', { hasText: '1 of 3002 changes since' }).waitFor();
    await board.locator('#show').selectOption('all');
    await board.locator('#grid').focus();
    await keyboard.press('End');
    await board.locator('.row.current', { hasText: 'Add extras' }).waitFor();
    assert.ok((await board.locator('.row').count()) < 60, 'only the rows in view exist');

    await board.locator('#filter').fill('#7 path:app.js');
    await board.locator('.cell', { hasText: 'clean' }).nth(1).waitFor();
    assert.equal(await board.locator('img').count(), 0);
    for (const key of ['ArrowDown', 'Space', 'ArrowRight', 'd']) await keyboard.press(key);
    await board.locator('.cell.declined').waitFor();
    await keyboard.press('Control+Enter');
    await editor.pick('Run 1 step');
    await board.locator('.cell.there').waitFor();
    assert.match(repo.show('2.0:app.js'), /fixed10/);
    assert.equal(repo.git('config', 'branchwise.declined'), `${repo.oid('main')} 1.0`);
  });
});
