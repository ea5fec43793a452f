// The message that git has prepared for the commit that waits.
import { isUtf8 } from 'node:buffer';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { readConfig } from './config';
import { decodeMessage, encodeMessage } from './encoding';
import type { Git } from './git';
import { gitDirOf } from './worktrees';

/** Cuts the list of conflicts that git appends. Its own clean-up would drop every line that starts with #. */
function withoutConflictNotes(message: string): string {
  return message.replace(/\n(\S.*?) (-+ >8 -+\n(\1.*\n)*\1 )?Conflicts:(\n\1\t.*)+\s*$/, '').trimEnd();
}

/** `name` is a file of the git directory. */
export async function preparedBytes(git: Git, name = 'MERGE_MSG', tidy = (text: string) => text): Promise<Buffer> {
  const bytes = await readFile(join(await gitDirOf(git), name)).catch(() => Buffer.alloc(0));
  // As Latin-1, some bytes of UTF-8 would count as white space.
  const encoding = isUtf8(bytes) ? 'utf8' : 'latin1';
  return Buffer.from(tidy(withoutConflictNotes(bytes.toString(encoding))), encoding);
}

export const decoded = async (git: Git, message: Buffer): Promise<string> =>
  decodeMessage(git, await readConfig(git), message);

export const encoded = async (git: Git, message: string): Promise<Buffer> =>
  encodeMessage(git, await readConfig(git), message);

export const preparedMessage = async (git: Git): Promise<string> => decoded(git, await preparedBytes(git));

export const prepareMessage = async (git: Git, message: string): Promise<void> =>
  writeFile(join(await gitDirOf(git), 'MERGE_MSG'), await encoded(git, message));
