// What the tests need from the system. Each check runs the program, since its file may be there without its libraries.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { requirePackages } from './debian.mjs';
import { requireGitea, requireGitHubDescriptions } from './forgeTools.mjs';
import { works } from './run.mjs';

/** These print their usage and exit with 1, once they have loaded. */
function printsUsage(program, ...args) {
  const { stdout, stderr } = spawnSync(program, [...args, '-h'], { env: { ...process.env, LC_ALL: 'C' } });
  return /usage:/i.test(`${stdout}${stderr}`);
}

/** Its address parser is loaded only when there is a mail to send. */
function canSendEmail() {
  const cwd = mkdtempSync(join(tmpdir(), 'branchwise-mail-'));
  try {
    writeFileSync(join(cwd, 'mail'), 'From: a@example.com\nSubject: Trial\n\nText\n');
    const flags = ['--dry-run', '--confirm=never', '--from=a@example.com', '--to=b@example.com'];
    return works('git', ['send-email', ...flags, 'mail'], { cwd });
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

export function requireGitTools() {
  requirePackages('Git LFS', ['git-lfs'], () => works('git', ['lfs', 'version']));
  requirePackages('OpenSSH', ['openssh-client'], () => works('ssh', ['-V']));
  requireGitHubDescriptions();
  // Git for Windows and Apple's Git come without these, so their tests run on Linux only.
  if (process.platform !== 'linux') return;
  requirePackages(
    'git cvsimport',
    ['git-cvs', 'cvs', 'cvsps'],
    () => printsUsage('git', 'cvsimport') && works('cvs', ['--version']) && printsUsage('cvsps'),
  );
  requirePackages('jq and script', ['jq', 'bsdutils'], () =>
    ['jq', 'script'].every((name) => works(name, ['--version'])),
  );
  requirePackages('GnuPG', ['gnupg'], () => ['gpg', 'gpg-agent'].every((name) => works(name, ['--version'])));
  requirePackages('git send-email', ['git-email', 'libmailtools-perl'], canSendEmail);
  requirePackages('OpenSSL', ['openssl'], () => works('openssl', ['version']));
  requireGitea();
}
