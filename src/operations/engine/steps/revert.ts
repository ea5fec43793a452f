import { cleanUp, readAuthorship, writeCommit } from '../../../git/commit';
import type { Git, Oid } from '../../../git/git';
import { isMerge, readCommit, type Commit } from '../../../git/log';
import { trialRevert } from '../../../git/mergeTree';
import { treeOf } from '../../../git/objects';
import { isAtLeast } from '../../../git/repository';
import { continueAction } from '../../../git/sequencer';
import type { RevertStep } from '../../plan/plan';
import type { Attempt } from '../branchKind';
import { branchStep } from '../branchStep';
import type { StepContext } from '../operation';
import { requireParent } from '../shallow';
import { PICK_HOOKS, runUnlessEmpty } from './cherryPick';

/** With --reference the message would not say "This reverts commit <id>", by which reverts are recognised. */
export const revertArguments = ({ commit, isMerge }: RevertStep): string[] => [
  'revert',
  '--no-edit',
  '--no-reference',
  ...(isMerge ? ['-m', '1'] : []),
  commit,
];

async function revertMessage(git: Git, reverted: Commit): Promise<string> {
  const [subject = ''] = (await readAuthorship(git, reverted.oid)).message.split('\n');
  // From 2.43, git words the revert of a revert as "Reapply".
  const undoesRevert = /^Revert "(?!Revert ")/.test(subject) && (await isAtLeast(git, 2, 43));
  const title = undoesRevert ? subject.replace('Revert', 'Reapply') : `Revert "${subject}"`;
  const side = isMerge(reverted) ? `, reversing\nchanges made to ${reverted.parents[0]}` : '';
  return `${title}\n\nThis reverts commit ${reverted.oid}${side}.\n`;
}

export async function attemptRevert(
  { git, config, repository }: StepContext,
  reverted: Commit,
  tip: Oid,
): Promise<Attempt> {
  requireParent(repository, reverted);
  const { tree, conflicts, merged } = await trialRevert(git, reverted, tip);
  const attempt = { tree, conflicts, merged, hooks: PICK_HOOKS };
  if (!conflicts.length && tree === (await treeOf(git, tip))) return attempt;
  const commit = async (): Promise<Oid> => {
    const message = await cleanUp(git, await revertMessage(git, reverted), config.get('commit.cleanup') ?? 'verbatim');
    return writeCommit(git, config, { tree, parents: [tip], message });
  };
  return { ...attempt, commit };
}

export const revert = branchStep<RevertStep>({
  action: 'revert',
  attempt: async (context, step, tip) => attemptRevert(context, await readCommit(context.git, step.commit), tip),
  start: (checkout, step) => runUnlessEmpty(checkout, revertArguments(step)),
  continue: (checkout) => continueAction(checkout.git, 'revert', checkout),
});
