// Continues, skips or aborts whatever git has stopped in.
import type { Git, GitResult } from './git';
import { refreshIndex } from './staging';
import { readStateFile, type GitAction } from './state';
import { gitDirOf, hasStagedChanges } from './worktrees';

/** Cuts the list of conflicts that git appends. Its own clean-up would drop every line that starts with #. */
function withoutConflictNotes(message: string): string {
  return message.replace(/\n+(\S) (-+ >8 -+\n(\1.*\n)*\1 )?Conflicts:(\n\1\t.*)+\s*$/, '');
}

/** A result with a non-zero code is a refusal, or a later commit's conflict. */
export async function continueAction(git: Git, action: GitAction): Promise<GitResult> {
  const run = (args: string[], input?: string): Promise<GitResult> => git.run(args, { plain: true, ok: 'any', input });
  const staged = await hasStagedChanges(git);
  if (action === 'rebase') return run(['rebase', '--continue']);
  if (action === 'am') return run(['am', staged ? '--continue' : '--skip']);
  const gitDir = await gitDirOf(git);
  const head = { merge: 'MERGE_HEAD', 'cherry-pick': 'CHERRY_PICK_HEAD', revert: 'REVERT_HEAD' }[action];
  if (!readStateFile(gitDir, head)) return run([action, '--continue']);
  if (!staged && action !== 'merge') return run([action, '--skip']);
  const message = withoutConflictNotes(readStateFile(gitDir, 'MERGE_MSG') ?? '');
  const committed = await run(['commit', '--cleanup=whitespace', '--file=-'], message);
  return !committed.code && readStateFile(gitDir, 'sequencer/todo') ? run([action, '--continue']) : committed;
}

export const skipAction = (git: Git, action: Exclude<GitAction, 'merge'>): Promise<GitResult> =>
  git.run([action, '--skip'], { plain: true, ok: 'any' });

export async function abortAction(git: Git, action: GitAction): Promise<void> {
  await refreshIndex(git);
  await git.run([action, '--abort'], { plain: true });
}

/** For conflicts that belong to no operation. Unstaged edits to other files stay. */
export async function dropConflicts(git: Git): Promise<void> {
  await refreshIndex(git);
  await git.run(['reset', '--merge'], { plain: true });
}
