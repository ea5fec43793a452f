import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Git } from './git';

/** One mail with its transfer encoding undone. The bytes may still be in any character set. */
export interface Mail {
  /** Lines of `Author:`, `Email:`, `Subject:` and `Date:`. */
  info: Buffer;
  message: Buffer;
  patch: Buffer;
}

export async function splitMails(git: Git, mailbox: Buffer): Promise<Mail[]> {
  const folder = mkdtempSync(join(tmpdir(), 'branchwise-'));
  try {
    await git.run(['mailsplit', '-b', '--keep-cr', `-o${folder}`], { input: mailbox });
    const mails: Mail[] = [];
    for (const name of readdirSync(folder).sort()) {
      const [message, patch] = [join(folder, 'message'), join(folder, 'patch')];
      const { stdout } = await git.run(['mailinfo', '--encoding=UTF-8', '--quoted-cr=nowarn', message, patch], {
        input: readFileSync(join(folder, name)),
      });
      mails.push({ info: stdout, message: readFileSync(message), patch: readFileSync(patch) });
    }
    return mails;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Applies a patch to the index alone. Returns git's complaint, or nothing when it applied without conflicts. */
export async function applyToIndex(git: Git, patch: Buffer, threeWay = false): Promise<string | undefined> {
  const { code, stderr } = await git.run(
    ['apply', '--cached', '--whitespace=nowarn', ...(threeWay ? ['--3way'] : [])],
    { input: patch, ok: 'any' },
  );
  return code ? stderr.trim() : undefined;
}
