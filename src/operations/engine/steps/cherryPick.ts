import { cleanUp, endsInTrailers, readAuthorship, writeCommit } from '../../../git/commit';
import type { GitResult, Oid } from '../../../git/git';
import { readNamedCommit, type Commit } from '../../../git/log';
import { treeOf } from '../../../git/objects';
import { continueAction } from '../../../git/sequencer';
import { trialPick } from '../../../git/trial';
import { actionAt, hasStagedChanges } from '../../../git/worktrees';
import type { CherryPickStep } from '../../plan';
import { branchStep, runGit, type Attempt, type Site } from '../branchStep';
import type { Clone } from '../checkoutReason';
import { requireParent } from '../shallow';

/** The only ones that git runs for a commit whose message nobody edits. */
export const PICK_HOOKS = ['prepare-commit-msg', 'post-commit'];

export function cherryPickArguments({ commit, isMerge, trailer }: CherryPickStep): string[] {
  return ['cherry-pick', ...(trailer ? ['-x'] : []), ...(isMerge ? ['-m', '1'] : []), '--cleanup=whitespace', commit];
}

export async function attemptPick(
  { git, config, repository }: Clone,
  picked: Commit,
  tip: Oid,
  trailer = false,
): Promise<Attempt> {
  requireParent(repository, picked);
  const { tree, conflicts, merged } = await trialPick(git, picked, tip);
  const attempt = { tree, conflicts, merged, hooks: PICK_HOOKS };
  if (!conflicts.length && tree === (await treeOf(git, tip))) return attempt;
  const commit = async (): Promise<Oid> => {
    const { author, message: original } = await readAuthorship(git, picked.oid);
    let message = original.endsWith('\n') ? original : `${original}\n`;
    if (trailer)
      message += `${(await endsInTrailers(git, message)) ? '' : '\n'}(cherry picked from commit ${picked.oid})\n`;
    return writeCommit(git, config, { tree, parents: [tip], author, message: await cleanUp(git, message) });
  };
  return { ...attempt, commit };
}

/** With the branch's own merge drivers, a pick or a revert may turn out to change nothing. Git then stops. */
export async function runUnlessEmpty(site: Site, args: string[]): Promise<GitResult> {
  const result = await runGit(site, args);
  const action = result.code ? await actionAt(site.git) : undefined;
  return action && !(await hasStagedChanges(site.git)) ? runGit(site, [action, '--skip']) : result;
}

export const cherryPick = branchStep<CherryPickStep>({
  action: 'cherry-pick',
  attempt: async (clone, step, tip) =>
    attemptPick(clone, await readNamedCommit(clone.git, step.commit), tip, step.trailer),
  start: (site, step) => runUnlessEmpty(site, cherryPickArguments(step)),
  continue: (site) => continueAction(site.git, 'cherry-pick', site),
});
