// Continue, Skip and Abort for an operation that git, and not Branchwise, is running.
import { BranchwiseError } from '../git/errors';
import { printed, type Git } from '../git/git';
import { watchingHooks } from '../git/hooks';
import { continueAction, type ContinueOptions } from '../git/sequencer';
import type { GitResult } from '../git/simpleGit';
import { readUnmerged, unmergedPaths } from '../git/staging';
import { abortAction, discarding } from '../uncommitted/discard';
import type { SavedWork } from '../uncommitted/saved';
import { FEW, listed } from '../util/words';
import type { Situation } from './situation';

export const canContinue = ({ action }: Situation): boolean => action !== 'stash' && action !== 'other';
export const canSkip = (situation: Situation): boolean => canContinue(situation) && situation.action !== 'merge';

/** Stopping at the next commit's conflict is progress, not a failure. */
async function check(git: Git, result: GitResult, refusedBy?: string): Promise<void> {
  if (!result.code || (await readUnmerged(git)).size) return;
  if (refusedBy) throw new BranchwiseError('hook-refused', `The ${refusedBy} hook refused.`, '', printed(result));
  throw new BranchwiseError('git-failed', 'Git refused to go on.', '', printed(result));
}

export async function continueSituation(git: Git, { action }: Situation, options?: ContinueOptions): Promise<void> {
  const paths = await unmergedPaths(git);
  if (paths.length)
    throw new BranchwiseError(
      'refused',
      `There are still conflicts in ${listed(paths, FEW)}.`,
      'Resolve them first.',
    ).offering('showConflicts');
  if (action === 'stash' || action === 'other') return;
  const { result, refusedBy } = await watchingHooks(git, (watched) => continueAction(watched, action, options));
  await check(git, result, refusedBy);
}

export async function skipSituation(git: Git, { action, title }: Situation): Promise<SavedWork | undefined> {
  if (action === 'merge' || action === 'stash' || action === 'other') {
    throw new BranchwiseError(
      'refused',
      'There is no commit to skip here.',
      'Resolve the conflicts, or abort.',
    ).offering('showConflicts', 'abort');
  }
  const { saved, result } = await discarding(git, `Before skipping a commit of “${title}”`, [action, '--skip']);
  await check(git, result);
  return saved;
}

export function abortSituation(git: Git, { action, title }: Situation): Promise<SavedWork | undefined> {
  return abortAction(git, action === 'stash' || action === 'other' ? undefined : action, `Before aborting “${title}”`);
}
