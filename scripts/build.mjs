import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { installDependencies } from './lib/dependencies.mjs';
import { main, root } from './lib/run.mjs';

const dist = join(root, 'dist');

const COMMON = {
  absWorkingDir: root,
  bundle: true,
  platform: 'node',
  target: 'node20',
  // The UMD build of jsonc-parser hides its imports from bundlers.
  mainFields: ['module', 'main'],
  alias: { debug: './scripts/lib/no-debug.cjs' },
  minifyWhitespace: true,
  minifySyntax: true,
  // The launcher compiles the program as a script, where `import()` has no loader.
  supported: { 'dynamic-import': false },
  logLevel: 'warning',
};

await main(async () => {
  installDependencies();
  const { build } = await import('esbuild');
  for (const name of existsSync(dist) ? readdirSync(dist) : []) if (name.includes('.cache')) rmSync(join(dist, name));
  await build({ ...COMMON, entryPoints: ['src/extension.ts'], outfile: 'dist/extension.js', external: ['vscode'] });

  const [{ text }] = (await build({ ...COMMON, entryPoints: ['src/cli/main.ts'], write: false })).outputFiles;
  const define = {
    PROGRAM: JSON.stringify(`(function (require, __filename) {${text}})`),
    PROGRAM_HASH: JSON.stringify(createHash('sha1').update(text).digest('hex').slice(0, 12)),
  };
  await build({
    ...COMMON,
    entryPoints: ['src/cli/launcher.ts'],
    outfile: 'dist/cli.js',
    define,
    banner: { js: '#!/usr/bin/env node' },
  });
  chmodSync(join(dist, 'cli.js'), 0o755);
});
