// Runs the suite of test/editor inside a real extension host.
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { root } from '../lib/run.mjs';
import { launchBrowser } from './browser.mjs';
import { FOR_TESTS, startServer, writeSettings } from './server.mjs';

const SETTINGS = {
  'git.openRepositoryInParentFolders': 'always',
  'files.simpleDialog.enable': true,
  ...FOR_TESTS.settings,
};
const LONGEST_MS = 40 * 60_000;

async function bundle() {
  const { build } = await import('esbuild');
  const tests = readdirSync(join(root, 'test/editor')).filter((name) => name.endsWith('.test.ts'));
  const contents = `exports.run = () => require('./runner').run(() => { ${tests.map((name) => `require('./${name}');`).join(' ')} });`;
  const outfile = join(root, '.cache/editor-suite.js');
  const stdin = { contents, resolveDir: join(root, 'test/editor') };
  await build({
    stdin,
    outfile,
    bundle: true,
    platform: 'node',
    packages: 'external',
    sourcemap: 'inline',
    logLevel: 'warning',
  });
  return outfile;
}

async function inTemporaryProfile(work) {
  const folder = mkdtempSync(join(tmpdir(), 'branchwise-host-'));
  const workspace = join(folder, 'workspace');
  mkdirSync(workspace);
  try {
    await work({ profile: join(folder, 'profile'), workspace, suite: await bundle() });
  } finally {
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

export function runOnServer() {
  return inTemporaryProfile(async ({ profile, workspace, suite }) => {
    const browser = await launchBrowser();
    const server = await startServer({
      ...FOR_TESTS,
      profile,
      settings: SETTINGS,
      flags: ['--enable-smoke-test-driver'],
    });
    let timer;
    try {
      const page = await browser.newPage();
      const ended = new Promise((resolve) => {
        timer = setTimeout(() => resolve('a time-out'), LONGEST_MS);
        void page.exposeFunction('codeAutomationExit', resolve);
      });
      await page.exposeFunction('codeAutomationLog', (_type, args) => {
        const line = args.join(' ');
        if (line.startsWith('suite: ')) console.log(line.slice('suite: '.length));
      });
      const uri = (path) => `vscode-remote://127.0.0.1:${server.port}${path}`;
      const payload = JSON.stringify([
        ['extensionDevelopmentPath', uri(root)],
        ['extensionTestsPath', uri(suite)],
      ]);
      await page.goto(`${server.url(workspace)}&payload=${encodeURIComponent(payload)}`);
      const code = await ended;
      if (code !== 0) throw new Error(`The suite in the extension host ended with ${code}.`);
    } finally {
      clearTimeout(timer);
      await browser.close();
      server.stop();
    }
  });
}

export function runOnDesktop() {
  return inTemporaryProfile(async ({ profile, workspace, suite }) => {
    const { runTests } = await import('@vscode/test-electron');
    writeSettings(join(profile, 'User'), SETTINGS);
    const launchArgs = [workspace, '--user-data-dir', profile, '--disable-workspace-trust'];
    await runTests({
      extensionDevelopmentPath: root,
      extensionTestsPath: suite,
      launchArgs,
      vscodeExecutablePath: process.env.VSCODE_PATH,
    });
  });
}
