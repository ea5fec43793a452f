// A patch release in the installed VSIX: from what it lacks, through the notes, to the pushed tag and the merge back.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { openRepository } from '../support/browser.mjs';

const require = createRequire(import.meta.url);
const { plain, released, serve, TODAY } = require('../support/releases.ts');

describe('a release in the installed extension', () => {
  it('backports what was asked for, takes the edited notes, pushes, and merges back', async () => {
    const section = (version) => `## ${version} (2024-02-09)\n\n- Old\n`;
    const repo = released((version) => ({ ...plain(version), 'CHANGES.md': section(version) }));
    repo.on('main').commit('Start 2.0', plain('2.0.0-dev'));
    repo.git('merge', '-q', '-Xours', '--no-edit', 'v1.0.2');
    repo.commit('Handle an empty cart (#8)\n\nBackport-to: 1.x');
    const origin = serve(repo);
    const editor = await openRepository(repo.path);
    await editor.show('Branchwise');
    await editor.row('Backports needed').waitFor();
    await editor.run('Branchwise: Release');
    await editor.pick('Maintenance release from 1.x');
    await editor.pick('Backport #8');
    await editor.pick('Run 1 step');
    await editor.answer('Release from 1.x', 'v1.0.3');

    const { page } = editor;
    await editor.toast('Edit the notes of v1.0.3').waitFor();
    await page.locator('.view-line', { hasText: 'Handle' }).click();
    await page.keyboard.press('Control+End');
    await page.keyboard.insertText('Thanks to all.');
    await page.keyboard.press('Control+S');
    await page.locator('.tab.dirty').waitFor({ state: 'detached' });
    await editor.run('View: Close Editor');
    await editor.choice('Do not push yet').waitFor();
    await editor.pick('Run 3 steps');
    const mergeBack = editor.toast('Done: Release v1.0.3').getByRole('button', { name: 'Merge 1.x into main' });
    await mergeBack.waitFor();
    assert.equal(
      origin.show('v1.0.3:CHANGES.md'),
      `## 1.0.3 (${TODAY})\n\n- Fix the total (#7, Test)\n- Handle an empty cart (#8, Test)\nThanks to all.\n\n${section('1.0.2')}`,
    );
    assert.deepEqual([origin.show('1.x:VERSION'), origin.oid('1.x')], ['1.0.3\n', repo.oid('v1.0.3')]);

    await mergeBack.click();
    await editor.pick('Run 1 step');
    await page.getByRole('button', { name: 'Merge Anyway' }).click();
    await editor.toast('Done: Merge 1.x').waitFor();
    assert.deepEqual([repo.contains('main', 'v1.0.3'), repo.read('VERSION')], [true, '2.0.0-dev\n']);
  });
});
