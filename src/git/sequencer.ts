// Continues whatever git has stopped in.
import { isUtf8 } from 'node:buffer';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { readConfig } from './config';
import { decodeMessage, encodeMessage } from './encoding';
import type { Git } from './git';
import { resolveRev } from './refs';
import type { GitResult } from './simpleGit';
import { readStateFile, type GitAction } from './state';
import { hasStagedChanges } from './status';
import { gitDirOf } from './worktrees';

export interface ContinueOptions {
  /** In place of the one that git has prepared. */
  message?: string;
  noVerify?: boolean;
  /** Commit a cherry-pick although it changes nothing. */
  keepEmpty?: boolean;
}

const HEAD_OF = { merge: 'MERGE_HEAD', 'cherry-pick': 'CHERRY_PICK_HEAD', revert: 'REVERT_HEAD' };

/** Cuts the list of conflicts that git appends. Its own clean-up would drop every line that starts with #. */
function withoutConflictNotes(message: string): string {
  return message.replace(/\n+(\S.*?) (-+ >8 -+\n(\1.*\n)*\1 )?Conflicts:(\n\1\t.*)+\s*$/, '').trimEnd();
}

/** The bytes of the message that git has prepared for the stopped merge, cherry-pick or revert. */
async function preparedBytes(git: Git): Promise<Buffer> {
  const text = await readFile(join(await gitDirOf(git), 'MERGE_MSG'), 'latin1').catch(() => '');
  // As Latin-1, some bytes of UTF-8 would count as white space.
  const bytes = Buffer.from(text, 'latin1');
  const encoding = isUtf8(bytes) ? 'utf8' : 'latin1';
  return Buffer.from(withoutConflictNotes(bytes.toString(encoding)), encoding);
}

export const preparedMessage = async (git: Git): Promise<string> =>
  decodeMessage(git, await readConfig(git), await preparedBytes(git));

const encoded = async (git: Git, message: string): Promise<Buffer> =>
  encodeMessage(git, await readConfig(git), message);

export const prepareMessage = async (git: Git, message: string): Promise<void> =>
  writeFile(join(await gitDirOf(git), 'MERGE_MSG'), await encoded(git, message));

/** A result with a non-zero code is a refusal, or a later commit's conflict. */
export async function continueAction(git: Git, action: GitAction, options: ContinueOptions = {}): Promise<GitResult> {
  const run = (args: string[], input?: string | Buffer): Promise<GitResult> =>
    git.run(args, { plain: true, ok: 'any', input });
  const staged = await hasStagedChanges(git);
  if (action === 'rebase') return run(['rebase', '--continue']);
  if (action === 'am') return run(['am', staged ? '--continue' : '--skip']);
  if (!(await resolveRev(git, HEAD_OF[action]))) return run([action, '--continue']);
  if (!staged && action !== 'merge' && !options.keepEmpty) return run([action, '--skip']);
  const flags = [...(options.noVerify ? ['--no-verify'] : []), ...(options.keepEmpty ? ['--allow-empty'] : [])];
  const message = await (options.message === undefined ? preparedBytes(git) : encoded(git, options.message));
  const committed = await run(['commit', ...flags, '--cleanup=whitespace', '--file=-'], message);
  const moreToDo = !committed.code && readStateFile(await gitDirOf(git), 'sequencer/todo');
  return moreToDo ? run([action, '--continue']) : committed;
}
