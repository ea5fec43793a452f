// Checking proposals with the keyboard, and what the editor's own TypeScript server has to say before Continue.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { openRepository } from '../support/browser.mjs';

const require = createRequire(import.meta.url);
const { backporting, text } = require('../support/proposals.ts');

describe('proposals that need a check', () => {
  it('show the thing to check beside their diffs, and are taken with a key', async () => {
    const call = (first, second) => ({
      'a.txt': `connect ${first} for ${second}\n`,
      'b.txt': `ask ${first} for ${second}\n`,
    });
    const repo = backporting({ target: call('host', 5), base: call('server', 5), change: call('server', 30) }).on(
      '1.0',
    );
    repo.attempt('cherry-pick', 'main');
    const editor = await openRepository(repo.path);
    async function shows(name) {
      await editor.toast(`${name} needs a check. The two sides`).waitFor();
      await editor.page.locator('.tab.active', { hasText: name }).waitFor();
      await editor.page.locator('.editor.modified .monaco-editor.focused').waitFor();
    }
    await editor.row('Proposal: carry').click();
    await shows('a.txt');
    await editor.page.keyboard.press('F8');
    await shows('b.txt');
    await editor.page.keyboard.press('Control+Enter');
    await shows('a.txt');
    await editor.page.keyboard.press('Control+Enter');
    await editor.row('No conflicts left').waitFor();
    assert.deepEqual([repo.read('a.txt'), repo.read('b.txt')], Object.values(call('host', 30)));
  });
});

describe('an error that a resolution brings', () => {
  it('is shown before Continue, without the older ones, and can be passed by', async () => {
    const file = (value) => ({
      'cart.ts': text('export const old: number = "known";', '', `export const total: number = ${value};`),
    });
    const repo = backporting({ target: file(1), base: file(2), change: file(3) }).on('1.0');
    repo.attempt('cherry-pick', 'main');
    repo.stage(file('subtotal'));
    const editor = await openRepository(repo.path);
    await editor.row('No conflicts left').waitFor();
    await editor.row('cart.ts').click();
    await editor.page.locator('.editor-instance .squiggly-error').nth(1).waitFor();
    await editor.row('No conflicts left').click();
    const dialog = editor.dialog('The editor reports 1 new error');
    assert.match(await dialog.innerText(), /cart\.ts, line 3: Cannot find name 'subtotal'/);
    await editor.confirm('1 new error', 'Continue Anyway');
    await editor.toast('Done').waitFor();
    assert.equal(repo.show('1.0:cart.ts'), file('subtotal')['cart.ts']);
  });
});
