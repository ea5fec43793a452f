import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

export const PACKAGES = join(__dirname, '../../node_modules');

/** Runs the real husky, as every package install does. */
export function installHusky(repo) {
  execFileSync(process.execPath, [join(PACKAGES, 'husky/bin.js')], { cwd: repo.path });
  return repo;
}
