// The browser tests share one server with the VSIX installed, and most of them one window, which takes seconds to load.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { launchBrowser } from '../../scripts/editor/browser.mjs';
import { FOR_TESTS, startServer } from '../../scripts/editor/server.mjs';
import { LONGEST_WAIT_MS, Workbench } from '../../scripts/editor/workbench.mjs';
import { node, root } from '../../scripts/lib/run.mjs';
import { vsixPath } from '../../scripts/lib/vsix.mjs';

const { tempFolder } = createRequire(import.meta.url)('./repo.ts');

let browser, server;
/** The shared window, and the folder through which its driver is reached. */
let shared;
/** The window of the running test. */
let current;

function packageDriver() {
  const out = join(tempFolder(), 'driver.vsix');
  const flags = ['--no-dependencies', '--allow-missing-repository', '--skip-license', '--out', out];
  const cwd = join(root, 'test/support/driver');
  node([join(root, 'node_modules/@vscode/vsce/vsce'), 'package', ...flags], { cwd, stdio: 'ignore' });
  return out;
}

/** Sends a request to test/support/driver. `meanwhile` answers a dialog that it brings up. */
export async function drive(request, argument, meanwhile) {
  const file = (name) => join(shared.folder, name);
  writeFileSync(file('call.new'), JSON.stringify({ request, argument }));
  renameSync(file('call.new'), file('call.json'));
  await meanwhile?.();
  for (const end = Date.now() + LONGEST_WAIT_MS; !existsSync(file('answer.json')); await setTimeout(20))
    assert.ok(Date.now() < end, `the driver gave no answer to ${request}`);
  const { value, failure } = JSON.parse(readFileSync(file('answer.json'), 'utf8'));
  rmSync(file('answer.json'));
  if (failure) throw new Error(failure);
  return value;
}

/** Now and then the editor opens a workspace file without its folders, until it is loaded again. */
async function openPath(path, own) {
  const editor = await Workbench.open(browser, own.url(path));
  if (!path?.endsWith('.code-workspace')) return editor;
  const folder = editor.page.locator('.explorer-folders-view .monaco-list-row').first();
  await folder.waitFor({ timeout: LONGEST_WAIT_MS / 3 }).catch(() => editor.page.reload());
  await folder.waitFor();
  return editor;
}

/** Adds a repository to the shared window, for the length of one test. */
export async function openRepository(path) {
  if (!shared) {
    const folder = tempFolder();
    const workspace = join(tempFolder(), 'shared.code-workspace');
    writeFileSync(workspace, JSON.stringify({ folders: [{ path: folder }] }));
    shared = { folder, editor: await openPath(workspace, server) };
  }
  current = shared.editor;
  await drive('open', path);
  return current;
}

/** For a test of how a window starts, or of what it has opened. */
export async function openWindow(path, own = server) {
  current = await openPath(path, own);
  return current;
}

export const mochaHooks = {
  async beforeAll() {
    browser = await launchBrowser();
    server = await startServer({ ...FOR_TESTS, profile: tempFolder(), vsix: [vsixPath(), packageDriver()] });
  },

  async afterEach() {
    const editor = current;
    // A test that will be tried again has no state.
    const hasFailed = (this.currentTest.state ?? 'failed') === 'failed';
    current = undefined;
    const picture = join(root, `.cache/failed-${this.currentTest.title.replace(/\W+/g, '-')}.png`);
    if (hasFailed) await editor?.page.screenshot({ path: picture });
    if (!editor || editor !== shared?.editor) return editor?.close();
    if (!hasFailed) {
      await editor.page.context().unrouteAll();
      return assert.deepEqual(await drive('reset'), []);
    }
    // Whatever it has left open would fail the next test too.
    shared = undefined;
    await editor.close();
  },

  async afterAll() {
    await browser?.close();
    server?.stop();
  },
};
