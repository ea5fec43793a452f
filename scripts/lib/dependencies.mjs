import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { npm, root } from './run.mjs';

/** Installs the locked dependencies unless they are there already. */
export function installDependencies() {
  const stamp = join(root, 'node_modules/.branchwise-lock');
  const wanted = createHash('sha256')
    .update(readFileSync(join(root, 'package-lock.json')))
    .digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return;
  // Inside `npm install`, as for a git URL, npm has just put them in place.
  if (process.env.npm_lifecycle_event === 'prepare' && existsSync(join(root, 'node_modules/esbuild'))) return;
  npm(['ci', '--ignore-scripts', '--include=dev', '--no-global', '--no-dry-run', '--loglevel=error'], {
    stdio: ['ignore', 2, 2],
  });
  writeFileSync(stamp, wanted);
}
