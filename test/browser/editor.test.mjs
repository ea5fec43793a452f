// Clicks and types in the installed VSIX.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { startServer } from '../../scripts/editor/server.mjs';
import { root } from '../../scripts/lib/run.mjs';
import { vsixPath } from '../../scripts/lib/vsix.mjs';
import { openRepository, openWindow } from '../support/browser.mjs';

const { lines, Repo, tempFolder } = createRequire(import.meta.url)('../support/repo.ts');
const { choosy, CORE, UI } = createRequire(import.meta.url)('../support/habits.ts');

function demo() {
  const repo = new Repo(join(tempFolder(), 'corner-shop'));
  execFileSync(process.execPath, [join(root, 'dist/cli.js'), 'demo', repo.path]);
  repo.clock = Math.floor(Date.now() / 1000);
  return repo;
}

describe('the installed extension', () => {
  let editor;
  const open = async (folder) => (editor = await openRepository(folder));
  const runPreview = async () => {
    await editor.choice('Run ').waitFor();
    await editor.page.keyboard.press('Enter');
  };

  it('goes from the warning’s Quick Fix to the fix being on maint, master and next', async () => {
    const repo = demo();
    editor = await openWindow(repo.path);
    const { page } = editor;
    await page.locator('.statusbar-item', { hasText: 'maint has this code too' }).waitFor();
    await editor.typeMessage('Fix the total of an empty cart');
    await page.locator('.statusbar-item', { hasText: 'Fix belongs on maint' }).waitFor();
    await editor.openQuickFixes();
    await page.keyboard.press('Enter');
    await editor.pick('On maint');
    await runPreview();
    await editor.toast('Done: Commit on maint').waitFor();
    for (const branch of ['maint', 'master', 'next'])
      assert.match(repo.show(`${branch}:src/cart.js`), /sum \+ price, 0/);
    assert.deepEqual([repo.current, repo.git('status', '-s')], ['master', '']);
  });

  it('does what docs/first-steps.md says, and undoes each step in turn', async () => {
    const repo = demo();
    const before = repo.state();
    const { page } = await open(repo.path);
    await editor.row('1 change waiting for master').waitFor();
    await editor.run('Branchwise: Merge Upwards');
    await editor.pick('All the way');
    await runPreview();
    await editor.toast('Done: Merge maint upwards').waitFor();
    assert.deepEqual([repo.current, repo.git('status', '-s')], ['master', 'M  src/cart.js']);

    await editor.typeMessage('Fix the total of an empty cart');
    await editor.openQuickFixes();
    await page.locator('.action-widget .monaco-list-row.focused', { hasText: 'Move…' }).waitFor();
    await page.keyboard.press('Enter');
    await editor.pick('On maint');
    await runPreview();
    await editor.toast('Done: Commit on maint').waitFor();

    await editor.show('Branchwise');
    await editor.inline('free-shipping', 'Merge Topic');
    await editor.pick('next');
    await editor.choice('shipping.js').filter({ hasText: 'will conflict' }).waitFor();
    await runPreview();
    await editor.inline(':3: free-shipping', 'Accept Incoming');
    await editor.row('No conflicts left').click();
    await editor.toast('Done: Merge free-shipping into next').waitFor();
    assert.equal(repo.current, 'master');

    for (const title of ['Merge free-shipping', 'Commit on maint', 'Merge maint upwards']) {
      await editor.run('Branchwise: Undo Last Operation');
      await runPreview();
      await editor.toast(`Done: Undo “${title}`).waitFor();
    }
    assert.deepEqual(repo.state(), before);
  });

  it('shows the project’s precedents under Why?, and only a hint where such fixes stay', async () => {
    const project = choosy();
    execFileSync(process.execPath, [join(root, 'dist/cli.js'), 'learn'], { cwd: project.path, stdio: 'ignore' });
    const { page } = await open(project.stage(UI).path);
    await editor.typeMessage('Fix a crash on empty input');
    const hover = page.locator('.monaco-hover', { hasText: 'this project usually leaves such a fix' });
    await editor.repeatUntil(hover, async () => {
      await page.mouse.move(0, 0);
      await page.locator('.statusbar-item', { hasText: '1.0 has this code too' }).hover();
    });
    project.stage(CORE);
    await page.locator('.statusbar-item', { hasText: 'Fix needs a backport to 1.0' }).click();
    await editor.choice('16 of 16 recent fixes in core').waitFor();
    await editor.choice('Fix a crash in part').filter({ hasText: 'went to 1.0' }).click();
    await page.locator('.tab', { hasText: 'Fix a crash in part' }).waitFor();
  });

  it('resolves a conflict across a reload, asking before it overwrites an edit', async () => {
    const repo = demo();
    const { page } = await open(repo.path);
    await editor.show('Branchwise');
    await editor.inline('free-shipping', 'Merge Topic');
    await editor.answer('Merge free-shipping into which branch?');
    await runPreview();
    await editor.pick('Here, with my changes stashed');
    await editor.row(':3: free-shipping (being merged)').waitFor();
    await page.reload();
    await editor.row('Merge free-shipping into next, resolve the conflicts').waitFor();

    repo.write({ 'src/shipping.js': 'my edit' });
    await editor.inline(':3: free-shipping', 'Accept Incoming');
    await page.locator('.monaco-dialog-box').getByRole('button', { name: 'Overwrite' }).click();
    await editor.row('No conflicts left').click();
    await editor.toast('Done: Merge free-shipping into next').waitFor();
    assert.match(repo.show('next:src/shipping.js'), /order\.total >= 50/);
    assert.deepEqual([repo.current, repo.git('status', '-s')], ['master', 'M  src/cart.js']);
  });

  it('labels the merge editor, and lets it object to unhandled conflicts', async () => {
    const repo = demo();
    repo.git('reset', '--hard');
    repo.on('next').attempt('merge', 'free-shipping');
    const { page } = await open(repo.path);
    await editor.show('Branchwise');
    await editor.inline('shipping.js', 'Open in the Merge Editor');
    await page.getByRole('button', { name: 'Complete Merge' }).waitFor();
    assert.deepEqual(await page.locator('.merge-editor .header .title').allInnerTexts(), [
      'Incoming',
      'Current',
      'Result',
    ]);
    await page.getByText('1 Conflict Remaining').waitFor();
    await editor.inline('shipping.js', 'Mark as Resolved');
    await page
      .locator('.monaco-dialog-box', { hasText: 'unhandled conflicts' })
      .getByRole('button', { name: 'Cancel' })
      .click();
    assert.match(repo.git('status', '-s'), /^UU src\/shipping\.js/m);
  });

  it('gives one notice for a terminal’s commit, as plain text, and none for a pull', async () => {
    const origin = Repo.classic();
    const repo = origin.clone();
    const { page } = await open(repo.path);
    await editor.show('Branchwise');
    await editor.row('master').waitFor();
    origin.commit('Fix their crash', { 'app.js': lines({ 1: 'theirs' }) });
    repo.git('pull', '-q');
    await editor.row('1 change waiting for next').waitFor();
    repo.commit('Fix [me](command:workbench.action.reloadWindow)', { 'app.js': lines({ 1: 'theirs', 9: 'mine' }) });
    await editor.toast('This fix belongs on maint').waitFor();
    const notices = page.locator('.notification-toast', { hasText: 'belongs on' });
    assert.deepEqual(
      [await notices.count(), await notices.locator('.notification-list-item-message a').count()],
      [1, 0],
    );
  });

  it('draws a flow map of 600 topics that works by keyboard and keeps names as text', async () => {
    const repo = Repo.classic();
    const names = [...Array.from({ length: 599 }, (_, i) => `topic-${i}`), '<img/src=x/onerror=alert(1)>'];
    repo.feed(
      names
        .map(
          (name, i) =>
            `commit refs/heads/${name}\ncommitter T <t@example.com> ${repo.clock + i} +0000\ndata 1\nx\nfrom refs/heads/master^0\n`,
        )
        .join('\n'),
      'fast-import',
      '--quiet',
    );
    repo.commitOn('maint', 'Fix');
    const { page } = await open(repo.path);
    await editor.show('Branchwise');
    await editor.row('maint').waitFor();
    await editor.more('Show Flow Map');
    const map = editor.webview();
    await map.locator('.more', { hasText: '593 more' }).waitFor();
    assert.deepEqual(
      [
        await map.locator('h2').allTextContents(),
        await map.locator('.topic').first().textContent(),
        await map.locator('img').count(),
      ],
      [['Not merged', 'next', 'master', 'maint'], names.at(-1), 0],
    );
    assert.match(await map.locator('meta[http-equiv]').getAttribute('content'), /^default-src 'none'/);

    await map.locator('#filter').fill('topic-59');
    await editor.reload();
    await map.locator('.topic').first().waitFor();
    assert.equal(await map.locator('#filter').inputValue(), 'topic-59');
    await map.locator('.topic').first().focus();
    await page.keyboard.press('ArrowRight');
    await page.keyboard.press('Enter');
    await page.locator('.quick-input-title', { hasText: 'Merge topic-597 into which branch?' }).waitFor();
    await page.keyboard.press('Escape');
    await map.getByRole('button', { name: '1 change waiting. Merge maint into master' }).click();
    await runPreview();
    await map.getByRole('button', { name: '0 changes waiting. Merge maint into master' }).waitFor();
    assert.ok(repo.contains('master', 'maint'), 'master lacks maint');
  });

  it('asks for credentials through the editor', async () => {
    const offered = [];
    const remote = createServer((request, response) => {
      offered.push(Buffer.from(request.headers.authorization?.split(' ')[1] ?? '', 'base64').toString());
      response.writeHead(401, { 'WWW-Authenticate': 'Basic' }).end();
    });
    await once(remote.listen(0, '127.0.0.1'), 'listening');
    try {
      const repo = Repo.classic();
      const { page } = await open(repo.path);
      await editor.show('Branchwise');
      await editor.row('maint').waitFor();
      await editor.more('Merge from URL');
      await editor.answer('Merge a topic from a URL', `http://127.0.0.1:${remote.address().port}/repo topic`);
      await editor.answer('Merge topic into which branch?');
      for (const [field, text] of [
        ['Username', 'me'],
        ['Password', 'secret'],
      ]) {
        await page.getByPlaceholder(field).fill(text);
        await page.keyboard.press('Enter');
      }
      await editor.toast('git fetch failed').waitFor();
      assert.ok(offered.includes('me:secret'), `the server was offered only: ${offered}`);
    } finally {
      remote.close();
    }
  });

  it('createDemo: opens a new demo in an empty window, at the walkthrough’s next step', async () => {
    editor = await openWindow(undefined);
    const { page } = editor;
    await editor.show('Branchwise');
    await page.locator('.sidebar').getByText('No Git repository is open').waitFor();
    await editor.run('Branchwise: Create Demo Repository');
    await page.locator('.getting-started-step.expanded[data-step-id$="#merge"]').waitFor();
    await page.locator('.getting-started-step[data-step-id$="#demo"] .codicon.complete').waitFor();
    await page.locator('.getting-started-step.expanded').getByText('Merge Upwards', { exact: true }).click();
    await editor.pick('All the way');
    await editor.pick('Run ');
    await editor.toast('Done: Merge maint upwards').waitFor();
    // The next step still has its fix to move.
    await editor.typeMessage('Fix the total of an empty cart');
    await editor.squiggle().waitFor();
  });

  it('edits a merge’s message of several lines, and stashes on request before a search', async () => {
    const repo = Repo.classic();
    repo.commitOn('maint', 'Bump the version');
    const { page } = await open(repo.path);
    await editor.show('Branchwise');
    await editor.row('1 change waiting').waitFor();
    await editor.more('Record as Merged');
    await editor.pick('Bump the version');
    await page.keyboard.press('Enter');
    await editor.pick('Check each merge');
    await editor.pick('Edit each message');
    await page.locator('.editor-instance .view-line', { hasText: /without.its.changes/ }).click();
    await page.keyboard.press('End');
    await page.keyboard.type(' It is for maint only.');
    await editor.toast('edit its message').getByRole('button', { name: 'Use This Message' }).click();
    await editor.answer('Merge master into next');
    await editor.pick('Run ');
    await editor.toast('Done: Merge').waitFor();
    assert.match(repo.git('log', '-1', '--format=%b', 'master'), /without its changes\. It is for maint only\.$/);

    repo.write({ 'notes.txt': 'mine\n' });
    await editor.run('Git: Refresh');
    await page.locator('.statusbar-item', { hasText: 'master*' }).waitFor();
    await editor.more('Bisect');
    await editor.toast('uncommitted changes').getByRole('button', { name: 'Stash and Try Again' }).click();
    await page.getByPlaceholder('Stash message').press('Enter');
    await page.locator('.quick-input-title', { hasText: 'Which commit has the fault?' }).waitFor();
    assert.equal(repo.show('stash:notes.txt'), 'mine\n');
  });

  it('explains a folder with no repository', async () => {
    editor = await openWindow(tempFolder());
    await editor.show('Branchwise');
    await editor.page.locator('.sidebar').getByText('No Git repository is open').waitFor();
  });

  for (const [situation, options, text] of [
    [
      'an untrusted workspace',
      { trustAll: false, settings: { 'security.workspace.trust.startupPrompt': 'never' } },
      'a workspace that you have not trusted',
    ],
    ['Git being unavailable', { settings: { 'git.enabled': false } }, 'Git is not available'],
  ]) {
    it(`explains ${situation}`, async () => {
      const own = await startServer({ profile: tempFolder(), vsix: vsixPath(), ...options });
      try {
        editor = await openWindow(Repo.classic().path, own);
        await editor.show('Branchwise');
        await editor.page.locator('.sidebar').getByText(text).waitFor();
      } finally {
        own.stop();
      }
    });
  }
});
