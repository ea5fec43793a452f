import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { node, root } from './run.mjs';

const MOST_BYTES = 4e6;

export const manifest = () => JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

export function vsixPath() {
  return join(root, `branchwise-${manifest().version}.vsix`);
}

export function buildVsix() {
  node(['scripts/build.mjs']);
  // Without the repository's address, the links in the README have to stay relative.
  const withoutAddress = manifest().repository ? [] : ['--allow-missing-repository', '--no-rewrite-relative-links'];
  const flags = ['--no-dependencies', ...withoutAddress];
  node(['node_modules/@vscode/vsce/vsce', 'package', ...flags, '--out', vsixPath()], {
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const { size } = statSync(vsixPath());
  if (size > MOST_BYTES) throw new Error(`The VSIX has ${size} bytes; the limit is ${MOST_BYTES}.`);
  console.log(`Packaged ${vsixPath()} (${Math.round(size / 1024)} KB)`);
  return vsixPath();
}
