// Takes a change out of the index or the work tree, or puts it in.
import { reportCaught } from '../../../git/caught';
import { addWithIntent } from '../../../git/staging';
import { moveIndex } from '../../../uncommitted/moveFiles';
import { isFileAt } from '../../../uncommitted/workTree';
import type { FilesStep } from '../../plan/plan';
import { leaveCheckout } from '../checkout';
import { moveWorkTree } from '../keptWork';
import type { Operation, StepKind, StepResult } from '../operation';

async function run(
  operation: Operation,
  { worktree, from, to, indexOnly, intentToAdd }: FilesStep,
): Promise<StepResult> {
  await leaveCheckout(operation);
  await operation.begin();
  const git = operation.git.at(worktree);
  await (indexOnly ? moveIndex(git, from, to) : moveWorkTree(operation, git, from, to));
  for (const path of intentToAdd ?? []) if (await isFileAt(worktree, path)) await addWithIntent(git, [path]);
  operation.record({ kind: 'files', worktree, from, to, indexOnly, intentToAdd });
  return undefined;
}

export const files: StepKind<FilesStep> = {
  run,
  continue: run,
  // It is easier to finish and take back than to find half done.
  async abort(operation, step) {
    await run(operation, step).catch(reportCaught);
  },
};
