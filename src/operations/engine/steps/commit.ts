// Commits the user's own change on another branch. Unlike a cherry-pick, it goes through all the hooks of `git commit`,
// and through no merge driver.
import type { Git, Oid } from '../../../git/git';
import { COMMIT_HOOKS } from '../../../git/hooks';
import { readCommit, type Commit } from '../../../git/log';
import { withTextMerges } from '../../../git/mergeDrivers';
import { textMerger } from '../../../git/merger';
import { resolveRev } from '../../../git/refs';
import { continueAction } from '../../../git/sequencer';
import { indexTree, unmergedPaths } from '../../../git/staging';
import { hasStagedChanges } from '../../../git/status';
import { actionAt } from '../../../git/worktrees';
import type { CommitStep } from '../../plan/plan';
import { noVerifyFlag, runGit, type Attempt } from '../branchKind';
import { branchStep } from '../branchStep';
import type { StepContext } from '../operation';
import { attemptPick } from './cherryPick';

export const commitCommands = (commit: Oid): [string[], string[]] => [
  ['cherry-pick', '--no-commit', commit],
  ['commit', '--cleanup=whitespace', '-C', commit],
];

export const attemptCommit = async (context: StepContext, commit: Commit, tip: Oid): Promise<Attempt> => ({
  ...(await attemptPick(context, commit, tip, {}, 'text')),
  hooks: COMMIT_HOOKS,
});

/** `--no-commit` leaves no mark. With one, git and the Conflicts view see a stopped cherry-pick, with its author. */
async function markAsPick(git: Git, { commit }: CommitStep): Promise<void> {
  await git.run(['update-ref', '--no-deref', 'CHERRY_PICK_HEAD', commit]);
}

export const commit = branchStep<CommitStep>({
  action: 'cherry-pick',
  withDrivers: withTextMerges,
  attempt: async (context, step, tip) => attemptCommit(context, await readCommit(context.git, step.commit), tip),

  async start(checkout, step) {
    const [pick, record] = commitCommands(step.commit);
    const picked = await runGit(checkout, pick);
    const result = picked.code ? picked : await runGit(checkout, [...record, ...noVerifyFlag(checkout)]);
    // Also when a hook has changed the index before it refused.
    if (result.code && (await hasStagedChanges(checkout.git))) await markAsPick(checkout.git, step);
    return result;
  },

  continue: (checkout) => continueAction(checkout.git, 'cherry-pick', checkout),

  async markStopped(git, step, tip) {
    if ((await actionAt(git)) || (await resolveRev(git, 'HEAD')) !== tip || !(await hasStagedChanges(git))) return;
    const merger = await textMerger(git);
    const { tree, conflicts } = await merger.pick(await readCommit(git, step.commit), tip);
    const unmerged = await unmergedPaths(git);
    if (unmerged.length ? unmerged.join() === conflicts.join() : tree === (await indexTree(git)))
      await markAsPick(git, step);
  },
});
