// Continue, Skip and Abort for an operation that git, and not Branchwise, is running.
import { BranchwiseError } from '../git/errors';
import { printed, type Git, type GitResult } from '../git/git';
import { abortAction, continueAction, dropConflicts, skipAction } from '../git/sequencer';
import { readUnmerged } from '../git/staging';
import { listed } from '../workflow/words';
import { saveWork, type SavedWork } from './saved';
import type { Situation } from './situation';

export const canContinue = ({ action }: Situation): boolean => action !== 'stash' && action !== 'other';
export const canSkip = (situation: Situation): boolean => canContinue(situation) && situation.action !== 'merge';

/** Stopping at the next commit's conflict is progress, not a failure. */
async function check(git: Git, result: GitResult): Promise<void> {
  if (!result.code || (await readUnmerged(git)).size) return;
  throw new BranchwiseError('git-failed', 'Git or one of its hooks refused to go on.', '', printed(result));
}

export async function continueSituation(git: Git, { action }: Situation): Promise<void> {
  const paths = [...(await readUnmerged(git)).keys()];
  if (paths.length)
    throw new BranchwiseError('refused', `There are still conflicts in ${listed(paths, 4)}.`, 'Resolve them first.');
  if (action !== 'stash' && action !== 'other') await check(git, await continueAction(git, action));
}

export async function skipSituation(git: Git, { action, title }: Situation): Promise<SavedWork | undefined> {
  if (action === 'merge' || action === 'stash' || action === 'other') {
    throw new BranchwiseError('refused', 'There is no commit to skip here.', 'Resolve the conflicts, or abort.');
  }
  const saved = await saveWork(git, `Before skipping a commit of “${title}”`);
  await check(git, await skipAction(git, action));
  return saved;
}

export async function abortSituation(git: Git, { action, title }: Situation): Promise<SavedWork | undefined> {
  const saved = await saveWork(git, `Before aborting “${title}”`);
  await (action === 'stash' || action === 'other' ? dropConflicts(git) : abortAction(git, action));
  return saved;
}
