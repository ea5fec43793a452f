// The merge editor shows an open conflict as the base's lines. None of the user's work may be lost to that.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { setTimeout } from 'node:timers/promises';
import { drive, openRepository } from '../support/browser.mjs';

const require = createRequire(import.meta.url);
const { savedTexts } = require('../support/conflicts.ts');
const { lines } = require('../support/repo.ts');
const { stopped } = require('../support/stops.ts');

const FIRST_CONFLICT = /^<{7} [^]*?^>{7} .*\n/m;

describe('the merge editor', () => {
  let editor;
  const mergeEditor = () => editor.page.locator('.merge-editor');
  const result = () => mergeEditor().locator('.code-view.result');
  const mergeTab = () => editor.page.locator('.tab', { hasText: 'Merging:' });

  async function open(repo, row = 'app.js') {
    editor = await openRepository(repo.path);
    await editor.row(row).waitFor();
  }

  async function openMergeEditor(file = 'app.js') {
    await editor.inline(file, 'Open in the Merge Editor');
    await editor.page.getByRole('button', { name: 'Complete Merge' }).waitFor();
  }

  const press = (title) => editor.inlineTitle('Conflicts', title);

  it('starts from the conflict that was resolved by hand, and Accept Incoming builds on it', async () => {
    const repo = await stopped('rebase', 'two conflicts');
    repo.write({ 'app.js': repo.read('app.js').replace(FIRST_CONFLICT, 'by hand\n') });
    await open(repo);
    await openMergeEditor();
    await result().getByText('by hand').waitFor();
    await editor.inline(':3: 1.0', 'Accept Incoming');
    await editor.row('No conflicts left').waitFor();
    await mergeTab().waitFor({ state: 'detached' });
    assert.equal(repo.show(':0:app.js'), lines({ 5: 'by hand', 12: 'their twelve', 20: 'their twenty' }, 30));
  });

  it('leaves the Conflicts view on show after Complete Merge, and the palette to the conflict', async () => {
    await open(await stopped('rebase', 'two conflicts'));
    const commands = await editor.paletteCommands();
    assert.ok(commands.length <= 20 && commands.includes('Abort') && !commands.includes('Release…'), commands.join());
    await openMergeEditor();
    await editor.page.getByText('2 Conflicts Remaining').waitFor();
    await editor.run('Merge Editor: Accept All Incoming Changes');
    await editor.page.getByText('0 Conflicts Remaining').waitFor();
    // The Git extension opens Source Control, perhaps for too short a time to be found by looking.
    await editor.page.evaluate(() => {
      const title = document.querySelector('.sidebar .title-label');
      const look = () => (window.sawSourceControl ||= /source control/i.test(title.textContent));
      new MutationObserver(look).observe(title, { subtree: true, childList: true, characterData: true });
    });
    await editor.page.getByRole('button', { name: 'Complete Merge' }).click();
    await editor.page.waitForFunction(() => window.sawSourceControl);
    await editor.row('No conflicts left').waitFor();
  });

  it('asks before it drops an edit between the markers, and Recover Lost Work has that', async () => {
    const repo = await stopped('rebase', 'two conflicts');
    const edited = repo.read('app.js').replace('ours five', 'edited five');
    await open(repo.write({ 'app.js': edited }));
    await editor.inline('app.js', 'Open in the Merge Editor');
    await editor.confirm('Start app.js anew', 'Start Anew');
    await editor.page.getByText('2 Conflicts Remaining').waitFor();
    await editor.toast('Your version of app.js was kept').getByRole('button', { name: 'Recover' }).click();
    await editor.pick('app.js');
    await editor.pick('Put this copy of app.js back');
    await editor.toast('app.js is back as it was').waitFor();
    assert.equal(repo.read('app.js'), edited);
  });

  it('makes Continue stop while it is untouched, with the markers still in the file', async () => {
    const repo = await stopped('rebase', 'two conflicts');
    const marked = repo.read('app.js');
    await open(repo);
    await openMergeEditor();
    await editor.page.getByText('2 Conflicts Remaining').waitFor();
    await press('Continue');
    await editor.toast('There are still conflicts in app.js').waitFor();
    assert.equal(repo.read('app.js'), marked);

    // As Auto Save would.
    await result().locator('.view-lines').first().click();
    await editor.page.keyboard.press('Control+s');
    await editor.repeat(async () => setTimeout(50).then(() => assert.notEqual(repo.read('app.js'), marked)));
    await editor.run('Notifications: Clear All Notifications');
    await press('Continue');
    await editor.toast('There are still conflicts in app.js').waitFor();
    await press('Abort');
    await editor.toast('Aborted: Rebasing 1.0').waitFor();
    await mergeTab().waitFor({ state: 'detached' });
  });

  it('closes on Skip with a copy of its unsaved text, and a double click skips one commit', async () => {
    const repo = await stopped('rebase', 'two conflicts');
    await open(repo);
    await openMergeEditor();
    await result().getByText('const value1 = 1;').click();
    await editor.page.keyboard.type('unsaved');
    await press('Skip');
    await editor.confirm('Skip, and drop your edits to app.js?', 'Skip');
    await editor.row('later.js').waitFor();
    await mergeTab().waitFor({ state: 'detached' });
    assert.match((await savedTexts(repo, 'app.js')).join(), /unsaved/);
    await drive('idle');

    repo.git('rebase', '--abort');
    repo.attempt('rebase', 'main', '1.0');
    await editor.row('app.js').waitFor();
    await editor.inlineTitle('Conflicts', 'Skip', { clickCount: 2 });
    await editor.row('later.js').waitFor();
    await drive('idle');
    assert.equal(repo.git('status', '-s'), 'UU later.js');
  });

  it('does not keep the sides of a commit that a terminal has moved on from', async () => {
    const repo = await stopped('rebase', 'two conflicts');
    await open(repo);
    await openMergeEditor();
    await editor.repeat(async () => repo.git('rebase', '--abort'));
    await mergeTab().waitFor({ state: 'detached' });
    assert.equal(repo.git('status', '-s'), '');
  });
});
