import { join } from 'node:path';
import { launchBrowser } from '../../scripts/editor/browser.mjs';
import { startServer } from '../../scripts/editor/server.mjs';
import { Workbench } from '../../scripts/editor/workbench.mjs';
import { node, root } from '../../scripts/lib/run.mjs';
import { vsixPath } from '../../scripts/lib/vsix.mjs';

function packaged(folder, out) {
  const flags = ['--no-dependencies', '--allow-missing-repository', '--skip-license', '--out', out];
  node([join(root, 'node_modules/@vscode/vsce/vsce'), 'package', ...flags], { cwd: folder, stdio: 'ignore' });
  return out;
}

/**
 * Gives a suite an editor with the VSIX installed, and the extension in the folder `other` if one is given. Returns a
 * function that opens a folder, in that or another server.
 */
export function useEditor(profile, settings, other) {
  let browser, server, editor;
  before(async () => {
    browser = await launchBrowser();
    const vsix = [vsixPath(), ...(other ? [packaged(other, join(profile, 'other.vsix'))] : [])];
    server = await startServer({ profile, vsix, settings });
  });
  afterEach(async function () {
    if (this.currentTest.state === 'failed') await editor?.page.screenshot({ path: join(root, '.cache/failure.png') });
    await editor?.close();
  });
  after(async () => {
    await browser?.close();
    server?.stop();
  });
  return async (folder, own = server) => (editor = await Workbench.open(browser, own.url(folder)));
}
