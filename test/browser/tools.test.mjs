// The agent's tools that change something, through vscode.lm.invokeTool and the editor's own confirmation.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { drive, openRepository } from '../support/browser.mjs';

const require = createRequire(import.meta.url);
const { lines, Repo } = require('../support/repo.ts');
const { cli, conflicting } = require('../support/core.ts');
const { dataIn } = require('../support/tools.ts');

describe('the agent’s tools in the installed extension', () => {
  let editor, repo;

  /** Where the tool asks, `shown` is what the dialog must hold. Without a `button`, the user agrees. */
  function call(name, input, shown, button = 'Yes') {
    const answer = () => shown && editor.confirm(shown, button);
    return drive('invokeTool', { name: `branchwise_${name}`, input }, answer).then(dataIn, ({ message }) => message);
  }

  it('run, continue and abort only what the user has seen, and can be undone', async () => {
    repo = conflicting();
    repo.commitOn('maint', 'Add ``` [a link](command:workbench.action.quit)');
    const before = repo.write({ 'notes.txt': 'mine\n' }).state();
    editor = await openRepository(repo.path);
    await editor.show('Branchwise');
    await editor.row('maint').waitFor();
    const start = async () => ({ plan: (await call('plan', { kind: 'merge-up' })).plan });
    const asShown = /Merge maint into master[^]*\[a link\]\(command:[^]*will conflict: app\.js/;

    const first = await start();
    assert.equal(await call('run', first, asShown, 'Cancel'), 'Canceled');
    assert.deepEqual(repo.state(), before);
    const given = await call('run', { ...first, stash: true }, /uncommitted changes are set aside/);
    assert.deepEqual([given.stop.worktree, given.stop.setAside], [repo.path, true]);
    assert.equal((await call('abort', given.next.at(-1).input, /Abort “Merge maint upwards/)).status, 'aborted');
    assert.deepEqual(repo.state(), before);
    assert.equal((await call('run', first)).error.code, 'bad-input');

    const { id: operation, stop } = await call('run', await start(), asShown);
    assert.equal((await call('conflicts', {})).worktree, stop.worktree);
    const resolved = { operation, resolved: ['app.js'] };
    assert.equal((await call('continue', resolved, /count as resolved/)).stop.reason, 'markers');
    new Repo(stop.worktree).write({ 'app.js': lines({ 5: 'both' }) });
    assert.equal((await call('continue', resolved, /Merge master into next/)).status, 'done');
    assert.equal(repo.show('next:app.js'), lines({ 5: 'both' }));
    await editor.toast('Done: Merge maint upwards').getByRole('button', { name: 'Undo' }).click();
    await editor.pick('Run ');
    await editor.toast('Done: Undo').waitFor();
    assert.deepEqual(repo.state(), before);

    cli(repo, ['merge-up', '--exec', 'touch .git/ran', '--stash', '--yes']);
    repo.stage({ 'app.js': lines({ 5: 'both' }) });
    const { id } = (await call('status', {})).operation;
    assert.match((await call('continue', { operation: id })).error.hint, /Ask the user/);
    assert.ok(!repo.has('.git/ran'));
  });
});
