import { existsSync } from 'node:fs';
import { run } from './run.mjs';

/** Installs Debian packages when `isThere` says no and this is root on Debian. Otherwise names the command. */
export function requirePackages(what, packages, isThere) {
  if (isThere()) return;
  if (process.getuid?.() === 0 && existsSync('/etc/debian_version')) {
    const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
    run('apt-get', ['update', '-qq'], { env });
    run('apt-get', ['install', '-qq', '-y', '--no-install-recommends', ...packages], { env });
    if (isThere()) return;
  }
  throw new Error(
    `${what} is missing or does not work. On Debian or Ubuntu: sudo apt-get install ${packages.join(' ')}`,
  );
}
