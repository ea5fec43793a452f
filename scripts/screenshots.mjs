// Retakes the pictures in docs/images from the real editor, and renders the icon.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';
import { launchBrowser } from './editor/browser.mjs';
import { startServer } from './editor/server.mjs';
import { Workbench } from './editor/workbench.mjs';
import { releaseHistory } from './lib/releaseHistory.mjs';
import { main, node, root, run } from './lib/run.mjs';
import { buildVsix } from './lib/vsix.mjs';

const SETTINGS = {
  'workbench.colorTheme': 'Default Dark Modern',
  'editor.minimap.enabled': false,
  'window.commandCenter': false,
  'branchwise.forge': { kind: 'github', url: 'https://git.example.com/acme/corner-shop' },
};

async function renderIcon(browser) {
  const page = await browser.newPage({ viewport: { width: 256, height: 256 } });
  await page.setContent(`<body style="margin:0">${readFileSync(join(root, 'media/icon.svg'), 'utf8')}`);
  await page.screenshot({ path: join(root, 'media/icon.png'), omitBackground: true });
}

/** A user who cannot push to maint: from the warning, through two questions, to the pull request. */
async function mainPath(browser, editor) {
  const { page } = editor;
  const panels = [];
  const shoot = async (caption, clip) => {
    await page.waitForTimeout(1500);
    panels.push({ caption, image: (await page.screenshot({ clip })).toString('base64') });
  };
  const picker = async () => ({ ...(await page.locator('.quick-input-widget').boundingBox()), height: 290 });
  await widenSidebar(editor);
  await editor.typeMessage('Fix the total of an empty cart');
  await editor.squiggle().waitFor();
  await page.locator('.scm-editor .view-line span span').first().hover();
  await shoot('1. You write a commit message, and Branchwise notices', { x: 0, y: 0, width: 602, height: 290 });
  await editor.openQuickFixes();
  await page.keyboard.press('Enter');
  await editor.choice('In a pull request').waitFor();
  await shoot('2. The Quick Fix asks where the fix should go', await picker());
  await page.keyboard.press('Enter');
  await editor.choice('Run ').waitFor();
  await shoot('3. You see the steps before anything changes', await picker());
  await page.keyboard.press('Enter');
  const dialog = page.locator('.monaco-dialog-box');
  await dialog.waitFor();
  const { x, y, width, height } = await dialog.boundingBox();
  await shoot('4. The branch is pushed, and its pull request opens', {
    x: x + width / 2 - 301,
    y: y + height / 2 - 145,
    width: 602,
    height: 290,
  });

  const sheet = await browser.newPage({ viewport: { width: 1264, height: 700 } });
  const figures = panels.map(
    ({ caption, image }) =>
      `<div>${caption}<img src="data:image/png;base64,${image}" style="display:block;margin-top:8px"></div>`,
  );
  const style =
    'margin:20px;display:grid;grid-template-columns:602px 602px;gap:20px;background:#17324d;color:white;font:bold 16px sans-serif';
  await sheet.setContent(`<body style="${style}">${figures.join('')}`);
  await sheet.screenshot({ path: join(root, 'docs/images/main-path.png') });
}

/** The demo for someone who works by pull request. */
function contributorDemo(folder) {
  node(['dist/cli.js', 'demo', folder]);
  run('git', ['config', '--unset', 'branchwise.delivery'], { cwd: folder });
  return folder;
}

async function widenSidebar(editor) {
  const { page } = editor;
  await editor.show('Branchwise');
  await editor.row('maint').waitFor();
  const sash = await page.locator('.part.sidebar').boundingBox();
  await page.mouse.move(sash.x + sash.width, 300);
  await page.mouse.down();
  await page.mouse.move(400, 300, { steps: 4 });
  await page.mouse.up();
}

async function tour(editor) {
  const { page } = editor;
  const shoot = async (name) => {
    await page.waitForTimeout(2500);
    await page.screenshot({ path: join(root, `docs/images/${name}.png`) });
  };
  await widenSidebar(editor);
  await editor.more('Show Flow Map');
  await editor.webview().locator('.topic').first().waitFor();
  await shoot('flow-map');

  await editor.typeMessage('Fix the total of an empty cart');
  await editor.squiggle().waitFor();
  await page.locator('.scm-editor .view-line span span').first().hover();
  await shoot('warning');
  await editor.openQuickFixes();
  await page.keyboard.press('Enter');
  await editor.pick('On maint');
  await editor.choice('Run ').waitFor();
  await shoot('plan');
  await page.keyboard.press('Enter');
  await editor.toast('Done').waitFor();
  await editor.run('Notifications: Clear All');

  await editor.show('Branchwise');
  await editor.inline('free-shipping', 'Merge Topic');
  await editor.answer('Merge free-shipping into which branch?');
  await editor.pick('Run ');
  await editor.row(':3:').waitFor();
  await editor.inline('shipping.js', 'Open in the Merge Editor');
  await page.locator('.merge-editor').waitFor();
  await page.mouse.move(800, 620);
  await shoot('conflict');
}

/** A fix with a changelog entry, next to a line and an entry that only master has. */
function conflictingDemo(folder) {
  node(['dist/cli.js', 'demo', folder]);
  const git = (...args) => run('git', args, { cwd: folder, stdio: 'ignore' });
  const commit = (message, changes, ...code) => {
    writeFileSync(join(folder, 'CHANGELOG.md'), `## Unreleased\n\n${changes.map((entry) => `- ${entry}\n`).join('')}`);
    writeFileSync(
      join(folder, 'src/tax.js'),
      `export function tax(order) {\n${code.map((line) => `  ${line}\n`).join('')}}\n`,
    );
    git('add', '--all');
    git('commit', '-m', message);
  };
  git('reset', '--hard');
  git('switch', 'maint');
  commit('Work out the tax', ['Show the tax.'], 'const rate = 0.2;', 'return order.total * rate;');
  git('switch', '-C', 'master');
  commit('Tax by country', ['Tax by country.'], 'const rate = rateIn(order.country);', 'return order.total * rate;');
  commit(
    'Round the tax',
    ['Round the tax.', 'Tax by country.'],
    'const rate = rateIn(order.country);',
    'return Math.round(order.total * rate);',
  );
  git('switch', 'maint');
  spawnSync('git', ['cherry-pick', '-x', 'master'], { cwd: folder });
  return folder;
}

async function showProposal(editor) {
  await editor.show('Branchwise');
  await widenSidebar(editor);
  await editor.expand('Integration Branches', false);
  await editor.page.locator('.sidebar .monaco-list-row[aria-label^="Proposal: carry"]').click();
  await editor.page.waitForTimeout(1500);
  await editor.page.screenshot({ path: join(root, 'docs/images/proposal.png') });
}

async function showBoard(editor) {
  await editor.show('Branchwise');
  await editor.row('main').waitFor();
  await editor.run('Branchwise: Show Backport Board');
  const board = editor.webview();
  await board.locator('.tried-needs-earlier').waitFor();
  await board.locator('.tried-proposal').waitFor();
  for (const text of ['reverse-charge', 'coupon', 'double charge'])
    await board.locator('.row', { hasText: text }).locator('.cell').click();
  await editor.page.mouse.move(700, 690);
  await editor.page.waitForTimeout(3000);
  await editor.page.screenshot({ path: join(root, 'docs/images/backports.png') });
}

/** With a palette they take a third of the room, and they are most of the VSIX. */
async function shrinkPictures() {
  for (const name of readdirSync(join(root, 'docs/images'))) {
    const file = join(root, 'docs/images', name);
    writeFileSync(file, await sharp(readFileSync(file)).png({ palette: true, dither: 0 }).toBuffer());
  }
}

await main(async () => {
  const folder = mkdtempSync(join(tmpdir(), 'branchwise-shots-'));
  const server = await startServer({ profile: join(folder, 'profile'), vsix: buildVsix(), settings: SETTINGS });
  const browser = await launchBrowser();
  try {
    node(['dist/cli.js', 'demo', join(folder, 'corner-shop')]);
    await renderIcon(browser);
    await tour(await Workbench.open(browser, server.url(join(folder, 'corner-shop')), { width: 1200, height: 700 }));
    const contributor = server.url(contributorDemo(join(folder, 'fork/corner-shop')));
    await mainPath(browser, await Workbench.open(browser, contributor, { width: 1200, height: 700 }));
    const conflicting = server.url(conflictingDemo(join(folder, 'tax')));
    await showProposal(await Workbench.open(browser, conflicting, { width: 1200, height: 700 }));
    const backporting = server.url(releaseHistory(join(folder, 'release/corner-shop')));
    await showBoard(await Workbench.open(browser, backporting, { width: 1200, height: 740 }));
    await shrinkPictures();
  } finally {
    await browser.close();
    server.stop();
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }
});
