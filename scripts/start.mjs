// Builds the VSIX, installs it into a profile of its own, and opens a folder or a fresh demo.
import { existsSync, mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { startServer } from './editor/server.mjs';
import { main, node, onPath, root, run } from './lib/run.mjs';
import { buildVsix } from './lib/vsix.mjs';

await main(async () => {
  const given = process.argv[2] && resolve(process.env.INIT_CWD ?? '.', process.argv[2]);
  if (given && !existsSync(given))
    throw new Error(`${given} does not exist. Name a repository, or nothing for the demo.`);
  const vsix = buildVsix();
  const folder = given || join(mkdtempSync(join(tmpdir(), 'branchwise-demo-')), 'corner-shop');
  if (!given) {
    node(['dist/cli.js', 'demo', folder]);
    // With this mark, the extension opens the walkthrough.
    writeFileSync(join(folder, '.git/branchwise-first-visit'), '');
  }

  const code = onPath('code');
  const profile = join(root, '.cache', code ? 'desktop-profile' : 'server-profile');
  if (code) {
    const own = ['--user-data-dir', profile, '--extensions-dir', join(profile, 'extensions')];
    run(code, [...own, '--force', '--install-extension', vsix]);
    run(code, [...own, '--new-window', ...(given ? [] : ['--disable-workspace-trust']), folder]);
  } else {
    const { url } = await startServer({ profile, vsix, trustAll: !given });
    console.log(`\nOpen this in a browser, and press Ctrl+C here to stop:\n\n  ${url(folder)}\n`);
  }
});
