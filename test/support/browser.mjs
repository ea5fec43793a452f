import { join } from 'node:path';
import { launchBrowser } from '../../scripts/editor/browser.mjs';
import { startServer } from '../../scripts/editor/server.mjs';
import { Workbench } from '../../scripts/editor/workbench.mjs';
import { root } from '../../scripts/lib/run.mjs';
import { vsixPath } from '../../scripts/lib/vsix.mjs';

/** Gives a suite an editor with the VSIX installed. Returns a function that opens a folder, in that or another server. */
export function useEditor(profile, settings, otherExtension) {
  let browser, server, editor;
  before(async () => {
    browser = await launchBrowser();
    server = await startServer({ profile, vsix: vsixPath(), settings });
  });
  afterEach(async function () {
    if (this.currentTest.state === 'failed') await editor?.page.screenshot({ path: join(root, '.cache/failure.png') });
    await editor?.close();
  });
  after(async () => {
    await browser?.close();
    server?.stop();
  });
  const payload = ({ port }) =>
    JSON.stringify([['extensionDevelopmentPath', `vscode-remote://127.0.0.1:${port}${otherExtension}`]]);
  const urlFor = (own, folder) =>
    own.url(folder) + (otherExtension ? `&payload=${encodeURIComponent(payload(own))}` : '');
  return async (folder, own = server) => (editor = await Workbench.open(browser, urlFor(own, folder)));
}
