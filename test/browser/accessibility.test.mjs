// axe-core finds nothing in either page, in the usual themes and in both with high contrast.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import axe from 'axe-core';
import { root } from '../../scripts/lib/run.mjs';
import { drive, openRepository } from '../support/browser.mjs';

const require = createRequire(import.meta.url);
const { Backporting } = require('../support/backports.ts');

/** Each with the kind that a page is told. */
const THEMES = {
  'Dark Modern': 'vscode-dark',
  'Light Modern': 'vscode-light',
  'Default High Contrast': 'vscode-high-contrast',
  'Default High Contrast Light': 'vscode-high-contrast-light',
};

/** Its board has a cell of each colour, and its map a topic of each kind. */
function busyProject() {
  const project = new Backporting();
  const backported = project.edit('Fix the total of the cart (#5)', 5);
  project.pick(backported, '2.0', '-x');
  project.edit('Round it too (#6)\n\nFollow-up to #5.', 15);
  project.edit('Tune the limit', 26, { on: '2.0', text: 'own' });
  project.edit('Fix the crash on empty input (#7)', 25);
  project.edit('Add an option for colours (#8)', 35);
  project.edit('Fix a leak (#9)', 45);
  for (let i = 0; i < 9; i++) project.repo.commitOn(`topic-${i}:main`, `Try idea ${i}`);
  project.repo.merge('topic-0');
  return project.repo.on('topic-1');
}

async function findings(editor, name) {
  const frame = await (await editor.webview().locator('body').elementHandle()).ownerFrame();
  await frame.evaluate(axe.source);
  const found = [];
  for (const [theme, kind] of Object.entries(THEMES)) {
    await drive('useTheme', theme);
    await frame.locator(`body[data-vscode-theme-kind="${kind}"]`).waitFor();
    await editor.page.screenshot({ path: join(root, `.cache/${name}-${kind}.png`) });
    const { violations, passes } = await frame.evaluate(() => window.axe.run());
    assert.ok(
      passes.some(({ id }) => id === 'color-contrast'),
      `no contrast was measured in ${theme}`,
    );
    for (const { id, nodes } of violations)
      found.push(...nodes.map(({ target, failureSummary }) => `${theme}, ${id}, ${target}: ${failureSummary}`));
  }
  await drive('useTheme', undefined);
  return found;
}

describe('axe-core', () => {
  it('finds nothing on the backport board', async () => {
    const editor = await openRepository(busyProject().path);
    await editor.show('Branchwise');
    await editor.row('Backports needed').waitFor();
    await editor.run('Branchwise: Show Backport Board');
    const board = editor.webview();
    await board.locator('#branch:has(option)').selectOption({ label: 'All branches side by side' });
    await board.locator('.row', { hasText: '#9' }).locator('.cell').first().click();
    await board.locator('.cell.tried-conflicts, .cell.tried-proposal').first().waitFor();
    await board.locator('.cell.flagged').first().waitFor();
    assert.deepEqual(await findings(editor, 'board'), []);
  });

  it('finds nothing on the flow map', async () => {
    const editor = await openRepository(busyProject().path);
    await editor.show('Branchwise');
    await editor.row('Backports needed').waitFor();
    await editor.more('Show Flow Map');
    await editor.webview().locator('.arrow.waiting').first().waitFor();
    assert.deepEqual(await findings(editor, 'map'), []);
  });
});
