// Switches a work tree to another branch for good, with the user's changes.
import { reportCaught } from '../../../git/caught';
import type { Git, Oid } from '../../../git/git';
import { headOf, requireCommit } from '../../../git/refs';
import { readTree } from '../../../uncommitted/moveFiles';
import type { SwitchStep } from '../../plan/plan';
import { leaveCheckout, switchTo } from '../checkout';
import { moveWorkTree } from '../keptWork';
import type { Operation, StepKind, StepResult } from '../operation';

/** Git refuses over a file that only looks modified. Once the files are in place, it has nothing to object to. */
async function switchFirmly(git: Git, to: string, fromTip: Oid, toTip: Oid): Promise<void> {
  try {
    return await switchTo(git, to);
  } catch (error) {
    reportCaught(error);
    await readTree(git, fromTip, toTip, true);
  }
  try {
    await switchTo(git, to);
  } catch (error) {
    await readTree(git, toTip, fromTip, true);
    throw error;
  }
}

async function run(operation: Operation, { worktree, to }: SwitchStep): Promise<StepResult> {
  await leaveCheckout(operation);
  const git = operation.git.at(worktree);
  const now = await headOf(git);
  const from = operation.entry.running?.before.HEAD ?? now;
  await operation.begin({ HEAD: from });
  if (now !== to) {
    const [fromTip, toTip] = [await requireCommit(git, 'HEAD'), await requireCommit(git, to)];
    await moveWorkTree(operation, git, fromTip, toTip, (force) =>
      force ? switchFirmly(git, to, fromTip, toTip) : switchTo(git, to),
    );
  }
  if (from !== to) operation.record({ kind: 'switch', worktree, from, to });
  return undefined;
}

export const switchBranch: StepKind<SwitchStep> = {
  run,
  continue: run,
  async abort(operation, step) {
    if ((await headOf(operation.git.at(step.worktree))) === step.to) await run(operation, step);
  },
};
