import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { withTemporaryFolder } from '../util/files';
import { refusal } from './errors';
import { printed, type Git } from './git';

/** One mail with its transfer encoding undone. The bytes may still be in any character set. */
export interface Mail {
  /** Lines of `Author:`, `Email:`, `Subject:` and `Date:`. */
  info: Buffer;
  message: Buffer;
  patch: Buffer;
}

/** Takes a mailbox's bytes, or the paths of mailboxes and Maildirs. `keepSubject` leaves `[PATCH]` and the like in. */
export function splitMails(git: Git, mailbox: Buffer | string[], keepSubject = false): Promise<Mail[]> {
  return withTemporaryFolder(async (folder) => {
    const split = ['mailsplit', '-b', '--keep-cr', '-d8', `-o${folder}`];
    if (Array.isArray(mailbox)) await git.run([...split, '--', ...mailbox]);
    else await git.run(split, { input: mailbox });
    const mails: Mail[] = [];
    for (const name of (await readdir(folder)).sort()) {
      const [message, patch] = [join(folder, 'message'), join(folder, 'patch')];
      const options = ['--encoding=UTF-8', '--quoted-cr=nowarn', ...(keepSubject ? ['-k'] : [])];
      const { stdout } = await git.run(['mailinfo', ...options, message, patch], {
        input: await readFile(join(folder, name)),
      });
      mails.push({ info: stdout, message: await readFile(message), patch: await readFile(patch) });
    }
    return mails;
  });
}

export const mailField = ({ info }: Mail, name: string): string =>
  new RegExp(`^${name}: (.*)$`, 'm').exec(info.toString())?.[1] ?? '';

export function readMails(git: Git, mails: readonly Buffer[]): Promise<Mail[]> {
  return withTemporaryFolder(async (folder) => {
    await writeMaildir(folder, mails);
    return splitMails(git, [folder]);
  });
}

/** Writes mails as a Maildir, which `git am` takes as one argument however many there are. */
export async function writeMaildir(folder: string, mails: readonly Buffer[]): Promise<void> {
  await mkdir(join(folder, 'cur'), { recursive: true });
  for (const [i, mail] of mails.entries()) await writeFile(join(folder, 'cur', String(i + 1).padStart(6, '0')), mail);
}

/** The paths that a patch leaves changed, without applying it. */
export async function patchedPaths(git: Git, patch: Buffer): Promise<string[]> {
  const records = await git.records(['apply', '--numstat', '-z'], { input: patch, ok: 'any' });
  return records.map((record) => record.replace(/^[\d-]+\t[\d-]+\t/, '')).filter(Boolean);
}

/** Applies a patch to the index alone. Returns git's complaint, or nothing when it applied without conflicts. */
export async function applyToIndex(git: Git, patch: Buffer, threeWay = false): Promise<string | undefined> {
  const { code, stderr } = await git.run(
    ['apply', '--cached', '--whitespace=nowarn', ...(threeWay ? ['--3way'] : [])],
    { input: patch, ok: 'any' },
  );
  return code ? stderr.trim() : undefined;
}

/** Tries a dry run, since the program can be installed without the Perl modules that it loads for a mail. */
export function requireSendEmail(git: Git): Promise<void> {
  return withTemporaryFolder(async (folder) => {
    await writeFile(join(folder, 'mail'), 'From: a@example.com\nSubject: Trial\n\nText\n');
    const args = ['send-email', '--dry-run', '--confirm=never', '--from=a@example.com', '--to=b@example.com', 'mail'];
    // The user's own settings may ask questions, or need a repository.
    const env = { GIT_CONFIG_GLOBAL: join(folder, 'none') };
    const result = await git.at(folder).run(args, { ok: 'any', plain: true, env });
    if (!result.code) return;
    const hint = 'On Debian or Ubuntu: sudo apt-get install git-email libmailtools-perl.';
    throw refusal('git send-email is not installed, or does not work.', hint, printed(result));
  });
}
