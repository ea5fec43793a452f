// The command line's npm package. The extension's id needs the name "branchwise" in package.json, and on npm that is taken.
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { npm, root } from './run.mjs';
import { manifest } from './vsix.mjs';

const NAME = 'git-branchwise';
/** .npmignore lets the same through, for an installation by git URL. */
const FILES = [
  'dist/cli.js',
  'dist/undici.js',
  'dist/parsers',
  'dist/THIRD-PARTY-NOTICES.txt',
  'action.yml',
  'schema',
  'skills',
  'README.md',
  'LICENSE',
];

/** Packs what is in dist/, and returns the tarball's path. */
export function packCommandLine(destination = root) {
  const { version, description, keywords, license, repository, engines, bin } = manifest();
  const own = {
    name: NAME,
    version,
    description,
    keywords,
    license,
    repository,
    engines: { node: engines.node },
    bin,
  };
  const folder = mkdtempSync(join(tmpdir(), `${NAME}-`));
  try {
    for (const file of FILES) cpSync(join(root, file), join(folder, file), { recursive: true });
    writeFileSync(join(folder, 'package.json'), `${JSON.stringify(own, null, 2)}\n`);
    npm(['pack', '--loglevel=error', '--pack-destination', destination], {
      cwd: folder,
      stdio: ['ignore', 'ignore', 'inherit'],
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
  return join(destination, `${NAME}-${version}.tgz`);
}
