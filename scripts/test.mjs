// Runs the named stages, or all that suit this platform.
import { rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { runOnDesktop, runOnServer } from './editor/suite.mjs';
import { installDependencies } from './lib/dependencies.mjs';
import { requireGitTools } from './lib/prerequisites.mjs';
import { main, node } from './lib/run.mjs';
import { buildVsix } from './lib/vsix.mjs';

const MOCHA = 'node_modules/mocha/bin/mocha.js';
const mocha = (...args) => node([MOCHA, ...args]);

const PARALLEL = ['--parallel', `--jobs=${availableParallelism()}`];
const CORE = ['--ignore=test/{editor,browser}/**', 'test/**/*.test.ts'];

/** Files from every layer that start few processes. Together they must end within a minute on two cores. */
const QUICK = [
  'test/operations/recovery.test.ts',
  'test/operations/forges.test.ts',
  'test/placement/warning.test.ts',
  'test/workflow/detect.test.ts',
  'test/workflow/policy.test.ts',
  'test/cli/check.test.ts',
  'test/git/simpleGit.test.ts',
  'test/{docs,syntaxes,util}/*.test.ts',
];

const STAGES = {
  lint() {
    node(['node_modules/eslint/bin/eslint.js', '.']);
    node(['node_modules/prettier/bin/prettier.cjs', '--check', '--log-level=warn', '.']);
  },
  types() {
    for (const project of ['.', 'src/webviews']) node(['node_modules/typescript/bin/tsc', '--project', project]);
  },
  core() {
    requireGitTools();
    mocha(...PARALLEL, ...CORE);
  },
  editor: process.platform === 'linux' ? runOnServer : runOnDesktop,
  browser() {
    buildVsix();
    mocha('--reporter=spec', '--timeout=300000', '--exit', 'test/browser/*.test.mjs');
  },
};

/** These run only when they are named. */
const EXTRA_STAGES = {
  quick: () => mocha(...PARALLEL, ...QUICK),
  coverage() {
    requireGitTools();
    const tests = [MOCHA, '--require=./test/support/coverage.ts', ...PARALLEL, ...CORE];
    node(['node_modules/c8/bin/c8.js', process.execPath, ...tests]);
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
  for (const name of names) {
    console.log(`\n== ${name}`);
    await all[name]();
  }
});
