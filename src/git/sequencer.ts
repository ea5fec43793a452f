// Continues whatever git has stopped in.
import { BranchwiseError, refusal } from './errors';
import type { Git } from './git';
import { encoded, preparedBytes } from './preparedMessage';
import { continueRebase } from './rebaseMessages';
import { resolveRev } from './refs';
import { unappliedPatch } from './series';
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

/** Where `git am` has stopped at a patch that it could not even merge. Undefined anywhere else. */
export async function unappliedError(git: Git): Promise<BranchwiseError | undefined> {
  const subject = await unappliedPatch(git);
  if (subject === undefined) return undefined;
  const hint = 'Make its change by hand and continue, or skip it.';
  return refusal(`“${subject}” does not apply.`, hint).offering('skip');
}

/** A result with a non-zero code is a refusal, or a later commit's conflict. */
export async function continueAction(git: Git, action: GitAction, options: ContinueOptions = {}): Promise<GitResult> {
  const run = (args: string[], input?: string | Buffer): Promise<GitResult> =>
    git.run(args, { plain: true, ok: 'any', input });
  const gitDir = await gitDirOf(git);
  if (action === 'rebase' && !readStateFile(gitDir, 'rebase-apply/next')) return continueRebase(git, options.message);
  const staged = await hasStagedChanges(git);
  if (action === 'am' || action === 'rebase') {
    const error = await unappliedError(git);
    if (error) throw error;
    return run([action, staged ? '--continue' : '--skip']);
  }
  if (!(await resolveRev(git, HEAD_OF[action]))) return run([action, '--continue']);
  if (!staged && action !== 'merge' && !options.keepEmpty) return run([action, '--skip']);
  const flags = [...(options.noVerify ? ['--no-verify'] : []), ...(options.keepEmpty ? ['--allow-empty'] : [])];
  const message = await (options.message === undefined ? preparedBytes(git) : encoded(git, options.message));
  const committed = await run(['commit', ...flags, '--cleanup=whitespace', '--file=-'], message);
  const moreToDo = !committed.code && readStateFile(gitDir, 'sequencer/todo');
  return moreToDo ? run([action, '--continue']) : committed;
}
