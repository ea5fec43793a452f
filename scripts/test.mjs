// Runs the named stages, or all that suit this platform.
import { rmSync } from 'node:fs';
import { requireBrowser } from './editor/browser.mjs';
import { installHost } from './editor/install-host.mjs';
import { runOnDesktop, runOnServer } from './editor/suite.mjs';
import { coreFiles, MOCHA, runCoreTests } from './lib/coreTests.mjs';
import { installDependencies } from './lib/dependencies.mjs';
import { requireGitea } from './lib/forgeTools.mjs';
import { requireGitTools } from './lib/prerequisites.mjs';
import { main, node, nodeInBackground } from './lib/run.mjs';
import { buildVsix } from './lib/vsix.mjs';

/** Files and folders from every layer that start few processes. Together they must end within a minute on two cores. */
const QUICK = [
  'test/operations/recovery.test.ts',
  'test/operations/forges.test.ts',
  'test/forge/labels.test.ts',
  'test/placement/warning.test.ts',
  'test/workflow/detect.test.ts',
  'test/workflow/policy.test.ts',
  'test/cli/check.test.ts',
  'test/git/simpleGit.test.ts',
  'test/docs/',
  'test/syntaxes/',
  'test/util/',
];

const BROWSER = ['--require=tsx/cjs', '--require=./test/support/browser.mjs', '--reporter=spec', '--exit'];

const STAGES = {
  async lint() {
    await nodeInBackground('eslint', ['node_modules/eslint/bin/eslint.js', '.']);
    await nodeInBackground('prettier', ['node_modules/prettier/bin/prettier.cjs', '--check', '--log-level=warn', '.']);
  },
  async types() {
    for (const project of ['.', 'src/webviews'])
      await nodeInBackground(`tsc in ${project}`, ['node_modules/typescript/bin/tsc', '--project', project]);
  },
  core() {
    requireGitTools();
    return runCoreTests(coreFiles());
  },
  browser() {
    requireBrowser();
    requireGitea();
    installHost();
    buildVsix();
    return nodeInBackground('browser', [MOCHA, ...BROWSER, 'test/browser/*.test.mjs']);
  },
  editor: process.platform === 'linux' ? runOnServer : runOnDesktop,
};

/** Each of these leaves a core idle, so a pair runs side by side. The first has built what it needs before it waits. */
const PAIRS = [
  ['lint', 'types'],
  ['browser', 'editor'],
];

/** These run only when they are named. */
const EXTRA_STAGES = {
  quick: () => runCoreTests(coreFiles().filter((file) => QUICK.some((start) => file.startsWith(start)))),
  coverage() {
    node(['node_modules/c8/bin/c8.js', process.execPath, 'scripts/test.mjs', 'core']);
    rmSync('coverage/tmp', { recursive: true });
    console.log('The report is in coverage/index.html.');
  },
  desktop: runOnDesktop,
};

await main(async () => {
  const all = { ...STAGES, ...EXTRA_STAGES };
  const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(STAGES);
  const unknown = names.find((name) => !(name in all));
  if (unknown) throw new Error(`"${unknown}" is not one of: ${Object.keys(all).join(', ')}.`);
  installDependencies();
  node(['scripts/build.mjs']);
  const groups = new Set(names.map((name) => PAIRS.find((pair) => pair.includes(name)) ?? [name]));
  for (const group of groups) {
    const chosen = group.filter((name) => names.includes(name));
    console.log(`\n== ${chosen.join(' and ')}`);
    const results = await Promise.allSettled(chosen.map(async (name) => all[name]()));
    const failures = results.filter(({ status }) => status === 'rejected');
    if (failures.length) throw new Error(failures.map(({ reason }) => reason?.message).join('\n'));
  }
});
