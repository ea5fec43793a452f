// Runs the named stages, or all that suit this platform.
import { runOnDesktop, runOnServer } from './editor/suite.mjs';
import { installDependencies } from './lib/dependencies.mjs';
import { requireGitTools } from './lib/prerequisites.mjs';
import { main, node } from './lib/run.mjs';
import { buildVsix } from './lib/vsix.mjs';

const mocha = (...args) => node(['node_modules/mocha/bin/mocha.js', ...args]);

const STAGES = {
  lint() {
    node(['node_modules/eslint/bin/eslint.js', '.']);
    node(['node_modules/prettier/bin/prettier.cjs', '--check', '--log-level=warn', '.']);
  },
  types: () => node(['node_modules/typescript/bin/tsc']),
  core() {
    requireGitTools();
    mocha('--parallel', '--jobs=2', '--ignore=test/{editor,browser}/**', 'test/**/*.test.ts');
  },
  editor: process.platform === 'linux' ? runOnServer : runOnDesktop,
  browser() {
    buildVsix();
    mocha('--reporter=spec', '--timeout=300000', '--exit', 'test/browser/*.test.mjs');
  },
};

await main(async () => {
  const all = { ...STAGES, desktop: runOnDesktop };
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
