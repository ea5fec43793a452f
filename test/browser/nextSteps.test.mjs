// The buttons of a refusal that lead through a command of the editor's Git extension, and back.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { drive, openRepository } from '../support/browser.mjs';

const require = createRequire(import.meta.url);
const { Backporting } = require('../support/backports.ts');
const { lines, Repo } = require('../support/repo.ts');

describe('a refusal’s button', () => {
  const press = (editor, notice, name) => editor.toast(notice).getByRole('button', { name }).click();

  it('adds the missing remote, and goes on with the push', async () => {
    const [repo, server] = [Repo.classic(), Repo.init('master', '--bare')];
    const editor = await openRepository(repo.path);
    await drive('start', { command: 'push' });
    await press(editor, 'no remote', 'Add Remote');
    await editor.page.getByPlaceholder('repository URL').fill(server.path);
    await editor.pick('Add remote from URL');
    await editor.page.getByPlaceholder('Remote name').fill('origin');
    await editor.page.keyboard.press('Enter');
    await editor.answer('Push which branches?');
    await editor.pick('Run ');
    await editor.toast('Done: Push').waitFor();
    assert.equal(server.oid('master'), repo.oid('master'));
  });

  it('fetches, and finds the commit that was not there', async () => {
    const server = Repo.classic();
    const editor = await openRepository(server.clone().path);
    const commit = server.commit('Fix five');
    await drive('start', { command: 'whereIsCommit', target: { commit } });
    await press(editor, 'is not a commit', 'Fetch and Try Again');
    await editor.choice('Fix five').waitFor();
    // A branch that has the commit itself has no copy of it.
    assert.equal(await editor.choice('with Original').count(), 0);
  });

  it('leaves a detached HEAD, and goes on with the fix', async () => {
    const { repo } = new Backporting();
    repo.git('switch', '-q', '--detach');
    const editor = await openRepository(repo.stage({ 'app.js': lines({ 5: 'fixed' }, 60) }).path);
    await editor.typeMessage('Fix five');
    await drive('start', { command: 'commitOnOlder', target: { into: '2.0' } });
    await press(editor, 'HEAD is detached', 'Switch Branch');
    await editor.pick('main');
    await editor.page.locator('.quick-input-title', { hasText: 'Commit on main and backport to 2.0' }).waitFor();
  });
});
