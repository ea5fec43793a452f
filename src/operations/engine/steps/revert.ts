import { cleanUp, readAuthorship, writeCommit } from '../../../git/commit';
import type { Git, Oid } from '../../../git/git';
import { isMerge, readCommit, type Commit } from '../../../git/log';
import { mergerFor } from '../../../git/merger';
import { isAtLeast } from '../../../git/repository';
import { continueAction } from '../../../git/sequencer';
import type { RevertStep } from '../../plan/plan';
import type { Attempt } from '../branchKind';
import { branchStep } from '../branchStep';
import type { StepContext } from '../operation';
import { requireParent } from '../shallow';
import { attemptOf, runUnlessEmpty } from './cherryPick';

/** With --reference the message would not say "This reverts commit <id>", by which reverts are recognised. */
export const revertArguments = ({ commit, isMerge }: RevertStep): string[] => [
  'revert',
  '--no-edit',
  '--no-reference',
  ...(isMerge ? ['-m', '1'] : []),
  commit,
];

export async function revertMessage(git: Git, reverted: Commit): Promise<string> {
  const [subject = ''] = (await readAuthorship(git, reverted.oid)).message.split('\n');
  // From 2.43, git words the revert of a revert as "Reapply".
  const undoesRevert = /^Revert "(?!Revert ")/.test(subject) && (await isAtLeast(git, 2, 43));
  const title = undoesRevert ? subject.replace('Revert', 'Reapply') : `Revert "${subject}"`;
  const side = isMerge(reverted) ? `, reversing\nchanges made to ${reverted.parents[0]}` : '';
  return `${title}\n\nThis reverts commit ${reverted.oid}${side}.\n`;
}

export async function attemptRevert(context: StepContext, reverted: Commit, tip: Oid): Promise<Attempt> {
  const { git, config, repository } = context;
  requireParent(repository, reverted);
  const trial = await mergerFor(context).revert(reverted, tip);
  return attemptOf(context, trial, tip, async () => {
    const message = await cleanUp(git, await revertMessage(git, reverted), config.get('commit.cleanup') ?? 'verbatim');
    return writeCommit(git, config, { tree: trial.tree, parents: [tip], message });
  });
}

export const revert = branchStep<RevertStep>({
  action: 'revert',
  attempt: async (context, step, tip) => attemptRevert(context, await readCommit(context.git, step.commit), tip),
  start: (checkout, step) => runUnlessEmpty(checkout, revertArguments(step)),
  continue: (checkout) => continueAction(checkout.git, 'revert', checkout),
});
