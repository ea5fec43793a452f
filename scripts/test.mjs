// Runs the named stages, or all that suit this platform.
import { rmSync } from 'node:fs';
import { requireBrowser } from './editor/browser.mjs';
import { installHost } from './editor/install-host.mjs';
import { runOnDesktop, runOnServer } from './editor/suite.mjs';
import { coreFiles, coreJobs, MOCHA } from './lib/coreTests.mjs';
import { installDependencies } from './lib/dependencies.mjs';
import { requireGitea } from './lib/forgeTools.mjs';
import { runInLanes } from './lib/lanes.mjs';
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

const BROWSER = [
  '--require=tsx/cjs',
  '--require=./test/support/browser.mjs',
  // The editor moves rows and the focus by itself, now and then just as a test clicks.
  '--retries=1',
  '--reporter=./test/support/retryReporter.cjs',
  '--exit',
];

const inBackground =
  (title, ...args) =>
  () =>
    nodeInBackground(title, args);

/** Each stage installs what it needs, and returns its jobs. These two come first, and a failure there ends the run. */
const CHECKS = {
  lint: () => [
    inBackground('eslint', 'node_modules/eslint/bin/eslint.js', '.'),
    inBackground('prettier', 'node_modules/prettier/bin/prettier.cjs', '--check', '--log-level=warn', '.'),
  ],
  types: () =>
    ['.', 'src/webviews'].map((project) =>
      inBackground(`tsc in ${project}`, 'node_modules/typescript/bin/tsc', '--project', project),
    ),
};

/** The long jobs lead, so that the short ones fill the time until the end. */
const SUITES = {
  browser() {
    requireBrowser();
    requireGitea();
    installHost();
    buildVsix();
    return [inBackground('browser', MOCHA, ...BROWSER, 'test/browser/*.test.mjs')];
  },
  editor: () => [process.platform === 'linux' ? runOnServer : runOnDesktop],
  core() {
    requireGitTools();
    return coreJobs(coreFiles());
  },
};

/** These run only when they are named. */
const EXTRAS = {
  quick: () => coreJobs(coreFiles().filter((file) => QUICK.some((start) => file.startsWith(start)))),
  coverage: () => [reportCoverage],
  desktop: () => [runOnDesktop],
};

async function reportCoverage() {
  node(['node_modules/c8/bin/c8.js', process.execPath, 'scripts/test.mjs', 'core']);
  rmSync('coverage/tmp', { recursive: true });
  console.log('The report is in coverage/index.html.');
}

await main(async () => {
  const all = Object.keys({ ...CHECKS, ...SUITES, ...EXTRAS });
  const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys({ ...CHECKS, ...SUITES });
  const unknown = names.find((name) => !all.includes(name));
  if (unknown) throw new Error(`"${unknown}" is not one of: ${all.join(', ')}.`);
  installDependencies();
  node(['scripts/build.mjs']);
  for (const stages of [CHECKS, SUITES, EXTRAS]) {
    const chosen = Object.keys(stages).filter((name) => names.includes(name));
    if (chosen.length) console.log(`\n== ${chosen.join(', ')}`);
    await runInLanes(chosen.flatMap((name) => stages[name]()));
  }
});
