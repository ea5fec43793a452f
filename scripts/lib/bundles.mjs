// How the files in dist/ are made. The dependencies must be installed before this is imported.
import { createHash } from 'node:crypto';
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { root } from './run.mjs';

const dist = join(root, 'dist');

/** Each gets a file of its own in dist/, which is loaded only when there is something to parse or to fetch. */
const LIBRARIES = {
  '@vscode/tree-sitter-wasm': 'parsers/tree-sitter',
  yaml: 'parsers/yaml',
  'smol-toml': 'parsers/toml',
  undici: 'undici',
};
const withoutLibraries = {
  name: 'libraries',
  setup: (bundler) =>
    bundler.onResolve({ filter: new RegExp(`^(${Object.keys(LIBRARIES).join('|')})$`) }, ({ path, kind }) =>
      kind === 'entry-point' ? undefined : { path: `./${LIBRARIES[path]}.js`, external: true },
    ),
};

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
  plugins: [withoutLibraries],
  metafile: true,
  logLevel: 'warning',
};

export const EXTENSION = {
  ...COMMON,
  entryPoints: ['src/extension.ts'],
  outfile: 'dist/extension.js',
  external: ['vscode'],
};

export const PAGES = {
  ...COMMON,
  platform: 'browser',
  target: 'es2023',
  entryPoints: { backports: 'src/webviews/backports/main.ts', flowMap: 'src/webviews/flowMap/main.ts' },
  outdir: 'dist',
};

export function buildLibraries() {
  const from = join(root, 'node_modules/@vscode/tree-sitter-wasm/wasm');
  const grammars = Object.keys(JSON.parse(readFileSync(join(root, 'src/syntax/grammars.json'), 'utf8')));
  for (const name of ['tree-sitter', ...grammars.map((grammar) => `tree-sitter-${grammar}`)])
    cpSync(join(from, `${name}.wasm`), join(dist, 'parsers', `${name}.wasm`));
  const entryPoints = Object.entries(LIBRARIES).map(([name, out]) => ({ in: name, out }));
  // tree-sitter exports nothing where it finds an AMD loader, and the extension host may have one.
  const asTheyAre = { format: 'cjs', mainFields: ['main'], supported: {}, define: { define: 'undefined' } };
  return build({ ...COMMON, ...asTheyAre, entryPoints, outdir: 'dist' });
}

/** Returns esbuild's result for the program that the launcher holds. */
export async function buildCli() {
  for (const name of existsSync(dist) ? readdirSync(dist) : []) if (name.includes('.cache')) rmSync(join(dist, name));
  const program = await build({ ...COMMON, entryPoints: ['src/cli/main.ts'], write: false });
  const [{ text }] = program.outputFiles;
  const define = {
    PROGRAM: JSON.stringify(`(function (require, __filename) {${text}})`),
    PROGRAM_HASH: JSON.stringify(createHash('sha1').update(text).digest('hex').slice(0, 12)),
  };
  const banner = { js: '#!/usr/bin/env node' };
  await build({ ...COMMON, entryPoints: ['src/cli/launcher.ts'], outfile: 'dist/cli.js', define, banner });
  chmodSync(join(dist, 'cli.js'), 0o755);
  return program;
}
