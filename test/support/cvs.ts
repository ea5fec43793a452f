import { execFileSync } from 'node:child_process';
import { Repo, tempFolder } from './repo';

export const cvs = (root, cwd, ...args) => execFileSync('cvs', ['-Q', '-d', root, ...args], { cwd, stdio: 'pipe' });

/** A CVS repository with these files in the module `tool`. */
export function cvsRoot(files) {
  const root = tempFolder();
  cvs(root, root, 'init');
  cvs(root, new Repo().write(files).path, 'import', '-m', 'Start', 'tool', 'vendor', 'start');
  return root;
}
