import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, STAY_SMALL } from '../lib/run.mjs';
import { installHost } from './install-host.mjs';

export const QUIET_SETTINGS = {
  'telemetry.telemetryLevel': 'off',
  'typescript.disableAutomaticTypeAcquisition': true,
  'js/ts.tsserver.automaticTypeAcquisition.enabled': false,
  'chat.disableAIFeatures': true,
  'workbench.startupEditor': 'none',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.tips.enabled': false,
  'extensions.ignoreRecommendations': true,
  'git.openRepositoryInParentFolders': 'never',
};

const TEST_SETTINGS = {
  // As on the desktop. In a browser it is on, and would save at a moment that no test has chosen.
  'files.autoSave': 'off',
  // Without a graphics card, a spinner or a blinking cursor keeps a core busy. So does a language server.
  'workbench.reduceMotion': 'on',
  'editor.cursorBlinking': 'solid',
  'editor.minimap.enabled': false,
  // These start git for each file and line on show.
  'git.decorations.enabled': false,
  'git.blame.statusBarItem.enabled': false,
  'scm.diffDecorations': 'none',
  'breadcrumbs.enabled': false,
  'files.associations': { '*.js': 'plaintext' },
};

/** No test needs these, and they would start in every window. */
const UNUSED = [
  'configuration-editing',
  'debug-auto-launch',
  'emmet',
  'extension-editing',
  'grunt',
  'gulp',
  'jake',
  'npm',
];

/** Options for `startServer`. The extension hosts inherit the server's flags for Node. */
export const FOR_TESTS = {
  settings: TEST_SETTINGS,
  env: { VSCODE_SKIP_BUILTIN_EXTENSIONS: UNUSED.map((name) => `vscode.${name}`).join() },
  nodeFlags: STAY_SMALL,
};

export function writeSettings(folder, settings) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'settings.json'), JSON.stringify({ ...QUIET_SETTINGS, ...settings }, null, 2));
}

/** Starts VS Code's server on loopback, with all its state in `profile`. Only holders of the token get in. */
export async function startServer({ profile, vsix, settings, flags = [], nodeFlags = [], env = {}, trustAll = true }) {
  const host = installHost();
  const token = randomUUID();
  const common = [
    host.server,
    '--accept-server-license-terms',
    '--disable-telemetry',
    '--server-data-dir',
    profile,
    '--extensions-dir',
    join(profile, 'extensions'),
  ];
  const options = { env: { ...process.env, EXTENSIONS_GALLERY: '{}', ...env } };
  for (const scope of ['User', 'Machine']) writeSettings(join(profile, 'data', scope), settings);
  for (const file of [vsix ?? []].flat())
    run(host.node, [...common, '--force', '--install-extension', file], {
      ...options,
      stdio: ['ignore', 'ignore', 'inherit'],
    });

  const tokenFile = join(profile, 'token');
  writeFileSync(tokenFile, token, { mode: 0o600 });
  const listen = ['--host', '127.0.0.1', '--port', '0', '--connection-token-file', tokenFile];
  const args = [...common, ...listen, ...(trustAll ? ['--disable-workspace-trust'] : []), ...flags];
  const child = spawn(host.node, [...nodeFlags, ...args], {
    ...options,
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const stop = () => {
    try {
      // The whole group, to take the extension hosts along.
      process.kill(-child.pid, 'SIGKILL');
    } catch {
      // It has ended already.
    }
  };
  process.on('exit', stop);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => process.exit(130));

  const port = await new Promise((resolve, reject) => {
    let output = '';
    const read = (chunk) => {
      output = (output + chunk).slice(-4000);
      const found = /bound to 127\.0\.0\.1:(\d+)/.exec(output);
      if (found) resolve(found[1]);
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    child.on('exit', () => reject(new Error(`The editor's server ended:\n${output}`)));
  });
  const opening = (path) => `${path.endsWith('.code-workspace') ? 'workspace' : 'folder'}=${encodeURIComponent(path)}`;
  const url = (path) => `http://127.0.0.1:${port}/?tkn=${token}&${path ? opening(path) : 'ew=true'}`;
  return { port, url, stop };
}
